/* A session as an item: a log, whose first piece is a saved session and whose others are changes.
 * Each piece is its size, its bytes, and the version that it leads to. */
#ifndef MCPTT_HOST_SESSIONS_H
#define MCPTT_HOST_SESSIONS_H

#include "host/batch.h"

uint64_t id_of_session(const mcptt_session *session);

/* Its `item->session` is NULL if there is none. */
struct touch *session_read(struct batch *batch, uint64_t id, enum belief belief);
/* The same, but it is made if need be. */
struct touch *session_open(struct batch *batch, mcptt_role role, const char *owner,
                           enum belief belief);

/* Many hosts are likely to want a large one at once, and it costs much to load again. So it is
 * always read first, is never ahead of the store, and under contention is written by itself. */
bool is_large(const mcptt_session *session);

/* With the batch's earlier decisions committed. */
const mcptt_session *session_now(struct batch *batch, struct touch *touch);
void session_note(struct batch *batch, struct touch *touch, mcptt_decision *decision);
/* Puts a loaded session in the place of the one that is there. */
void session_replace(struct batch *batch, struct touch *touch, mcptt_session *loaded);

/* Before the write, and after it. */
void session_seal(struct batch *batch, struct touch *touch);
void session_settle(struct batch *batch, struct touch *touch);

#endif
