/* The top Via: where a request came from, and where its responses go (RFC 3261 18.2, RFC 3581). */
#ifndef MCPTT_HOST_VIA_H
#define MCPTT_HOST_VIA_H

#include "base/buffer.h"

#include <mcptt/host.h>

#define BRANCH_COOKIE "z9hG4bK"

/* The message with `received` and `rport` as `source` has them, and with none of the sender's own.
 * It is `bytes` itself where nothing changes. */
slice via_note_source(struct arena *arena, slice bytes, slice source);

/* "sip:address:port", and the transport unless that is UDP. */
slice via_way_back(struct arena *arena, slice response);

/* The value for a request of ours, from "host[:port][;parameters]". */
slice via_of(struct arena *arena, slice contact, slice branch);

/* The value of a message's first such header, or no text. */
slice value_in(const mcptt_message *message, const char *name);

/* Whether it is a numeric "address:port", with an IPv6 address in brackets. */
bool is_source(slice text);

#endif
