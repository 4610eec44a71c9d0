/* What a saved session and its changes share: a mark, the format's version, records and a checksum.
 */
#ifndef MCPTT_SESSION_FRAME_H
#define MCPTT_SESSION_FRAME_H

#include "base/pack.h"
#include "session/session.h"

struct frame_kind {
    slice mark;
    const char *what; /* for errors */
};

/* Counts what is written, and stores it unless `at` is NULL. */
struct frame_writer {
    char *at;
    size_t size;
};

/* As mcptt_session_save(). `write` gives the content, and may be called twice. */
size_t frame_write(const struct frame_kind *kind,
                   void (*write)(struct frame_writer *, const void *), const void *source,
                   void *buffer, size_t capacity);
void write_bytes(struct frame_writer *file, slice bytes);
void write_number(struct frame_writer *file, uint64_t number);
void write_text(struct frame_writer *file, slice text);
/* NULL stands for the removal of that record. */
void write_node(struct frame_writer *file, uint32_t id, const struct node *node);

struct frame {
    const struct frame_kind *kind;
    uint64_t version;
    struct unpacker in; /* on the content */
};

mcptt_result frame_open(struct frame *frame, const struct frame_kind *kind, slice file,
                        mcptt_error *error);
/* The caller owns the node. */
mcptt_result read_node(struct frame *frame, mcptt_session *session, struct change *read,
                       mcptt_error *error);
/* The same, from the pieces that have been read. */
mcptt_result make_node(const struct frame *frame, mcptt_session *session, uint64_t kind,
                       uint64_t id, slice bytes, struct change *read, mcptt_error *error);
/* Fails unless all of the content has been read. */
mcptt_result frame_close(const struct frame *frame, mcptt_error *error);
mcptt_result frame_damaged(const struct frame *frame, const char *how, mcptt_error *error);

#endif
