/* What takes a session from one version to the next; docs/sessions.md describes it as bytes. */
#ifndef MCPTT_SESSION_CHANGES_H
#define MCPTT_SESSION_CHANGES_H

#include "session/session.h"

struct changes {
    struct change *records;
    size_t count;
    struct table table;
    uint32_t last_id;
    uint64_t stamp_before;
    uint64_t stamp_after;
};

/* The session takes the nodes and the table over. It cannot fail. */
void changes_commit(const struct changes *changes, mcptt_session *session);
/* For those that are not committed. */
void changes_release(const struct changes *changes, const mcptt_allocator *allocator);
/* As mcptt_session_save(). The session is yet to take them. */
size_t changes_write(const struct changes *changes, const mcptt_session *session, void *buffer,
                     size_t capacity);

#endif
