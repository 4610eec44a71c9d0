/* Offer and answer (RFC 3264) for an end that terminates the media. The descriptions made here
 * are content for sdp_write(), and have no addresses of their own. */
#ifndef MCPTT_BODY_NEGOTIATE_H
#define MCPTT_BODY_NEGOTIATE_H

#include "body/floor.h"
#include "body/sdp.h"

/* The first codec of the speech stream that is in `acceptable`, a comma list. */
bool sdp_choose_codec(const struct sdp *sdp, slice acceptable, struct codec *chosen);

/* The first codec of the speech stream. */
struct codec sdp_first_codec(const struct sdp *sdp);

/* The codec of the speech stream that has the format of `wanted`, under any payload number. */
bool sdp_find_codec(const struct sdp *sdp, struct codec wanted, struct codec *found);

/* 6.3.2.2.5.1: whether an offer's media sections are the same as those agreed in `agreed`. */
bool sdp_same_media(const struct sdp *offer, const struct sdp *agreed);

/* An offer of the codecs in a comma list. `floor` is NULL for no floor control. */
const struct sdp *sdp_offer_of(struct arena *arena, slice codecs, slice parameters,
                               const struct floor_options *floor);

/* An answer that takes that codec of the offer, and its floor control if it has any. */
const struct sdp *sdp_answer_with(struct arena *arena, const struct sdp *offer, struct codec codec,
                                  struct floor_options floor);

/* An offer to others of just that codec, with no key and no hold. */
const struct sdp *sdp_offer_with(struct arena *arena, const struct sdp *offer, struct codec codec);

/* The same description, in which speech goes one way: from its writer, or to them. */
const struct sdp *sdp_one_way(struct arena *arena, const struct sdp *sdp, bool sends);

/* The same description with other floor-control values. */
const struct sdp *sdp_with_floor(struct arena *arena, const struct sdp *sdp,
                                 struct floor_options floor);

/* The same description with those attributes of `from` that start so, each at its level. */
const struct sdp *sdp_with_attributes(struct arena *arena, const struct sdp *sdp,
                                      const struct sdp *from, slice start);
/* The a=key-mgmt values of the speech, with LF between them; and the description with those added.
 * Both take NULL. */
slice sdp_keys(struct arena *arena, const struct sdp *sdp);
const struct sdp *sdp_with_key(struct arena *arena, const struct sdp *sdp, slice keys);

#endif
