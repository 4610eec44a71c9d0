/* A record as the items in which it differs from its last version. */
#ifndef MCPTT_SESSION_PATCH_H
#define MCPTT_SESSION_PATCH_H

#include "session/frame.h"

/* In the place of a record's kind. */
enum {
    PATCH_MARK = 63
};

/* Writes `node` as a patch of `old`, or whole if it cannot be one. Either may be NULL. */
void write_change(struct frame_writer *file, uint32_t id, const struct node *old,
                  const struct node *node);

/* As read_node(), for what write_change() has written. */
mcptt_result read_change(struct frame *frame, mcptt_session *session, struct change *read,
                         mcptt_error *error);

#endif
