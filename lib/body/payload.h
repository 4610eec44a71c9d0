/* Payload numbers across descriptions: what an answer has taken of an offer (RFC 3264 6.1), and
 * which numbers a later offer may still use (8.3.2). */
#ifndef MCPTT_BODY_PAYLOAD_H
#define MCPTT_BODY_PAYLOAD_H

#include "body/sdp.h"

/* The answer, with an offered speech codec first and named. It has no speech if there is none, or
 * if its transport or IP family is not the offer's. */
const struct sdp *sdp_settle_answer(struct arena *arena, const struct sdp *offer,
                                    const struct sdp *answer);
/* A dynamic payload number that the speech stream of neither description uses. */
slice sdp_fresh_payload(struct arena *arena, const struct sdp *one, const struct sdp *other);

#endif
