/* Taking a written message apart, and writing it again with other parts. */
#ifndef MCPTT_PROTECT_REFRAME_H
#define MCPTT_PROTECT_REFRAME_H

#include "protect/parts.h"

/* These leave room for two more parts. */
struct parts parts_of_body(struct arena *arena, slice content_type, slice body);
struct parts parts_of_send(struct arena *arena, const mcptt_send *send);

/* The only part, or a multipart whose boundary is drawn from `source`. */
mcptt_part as_one_part(struct arena *arena, struct parts parts, struct identifiers *source);

/* A copy in the arena with those parts; with NULL, one with the same body. A multipart's boundary
 * is drawn from `source`. */
mcptt_send *send_reframed(struct arena *arena, const mcptt_send *send, const struct parts *parts,
                          struct identifiers *source);

#endif
