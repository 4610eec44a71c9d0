/* Session descriptions (RFC 4566), as far as MCPTT uses them: one speech stream, and perhaps one
 * for floor control. osip2's reader refuses much of what MCPTT peers send. */
#ifndef MCPTT_BODY_SDP_H
#define MCPTT_BODY_SDP_H

#include "base/buffer.h"
#include "base/reading.h"
#include "body/codec.h"

#include <mcptt/action.h>

struct sdp_stream {
    mcptt_stream media;
    slice lines;          /* those after the m= line */
    struct codec first;   /* if it was read */
    uint32_t frame_bytes; /* of a stream that is made here, to write its bandwidth from */
};

struct sdp {
    slice text;
    slice origin;
    slice lines; /* of the session level */
    struct list streams;
    const struct sdp_stream *speech; /* NULL if there is none, or its port is 0 */
    const struct sdp_stream *floor;  /* likewise */
};

/* NULL after a defect. The result points into `text`. */
const struct sdp *sdp_read(const struct reading *in, slice text);

/* A description that was read or written before; one without streams for an empty text. */
const struct sdp *sdp_recall(struct arena *arena, slice text);

struct codec sdp_codec(const struct sdp_stream *stream, slice payload);

/* The value of the speech stream's first attribute that starts so, as "a=rtcp:" does, or else of
 * the session's. Nothing if there is none. */
slice sdp_attribute(const struct sdp *sdp, slice start);
#define KEY_MANAGEMENT S("a=key-mgmt:")
/* Of the speech, as the description's writer sees it. */
mcptt_direction sdp_direction(const struct sdp *sdp);
/* Whether the line is a direction attribute. `direction` may be NULL. */
bool sdp_is_direction(slice line, mcptt_direction *direction);

/* What to write, and for which end. */
struct sdp_plan {
    const struct sdp *content;  /* its speech and floor-control streams are written */
    const struct sdp *layout;   /* whose media sections must be kept, in order; may be NULL */
    const struct sdp *previous; /* what was last sent in this dialog */
    bool is_answer;             /* then no section is added to the layout */
    bool may_keep_version;      /* if nothing else differs from the previous one */
    bool drops_direction;
    slice address; /* if empty, the content keeps its addresses and ports */
    uint32_t first_port;
    uint32_t session_id;
};

enum {
    FLOOR_PORT_OFFSET = 2
};

slice sdp_write(struct arena *arena, const struct sdp_plan *plan);
/* A description that was written here, with the next version in its origin. */
slice sdp_next_version(struct arena *arena, slice text);

/* Whether it is an IPv4 or IPv6 address, or a host name. */
bool sdp_is_address(slice text);

static inline bool sdp_is_ipv6(slice address)
{
    return slice_find_char(address, ':') != NULL;
}

/* Of a stream of a description that was read: by its address, or for a name by its c= line. */
bool sdp_stream_is_ipv6(const struct sdp *sdp, const struct sdp_stream *stream);

#endif
