/* Offers and answers between the two legs of a call (6.3.2.1.1, 6.3.2.2.2). */
#ifndef MCPTT_PARTICIPATING_STEPS_MEDIA_H
#define MCPTT_PARTICIPATING_STEPS_MEDIA_H

#include "agent/leg.h"

bool can_take_offer(const struct leg *leg);

/* 6.3.2.2.2.2: the answer to the offer on `to`, from what is negotiated on `from`. */
const struct sdp *answer_from(struct step *step, const struct leg *to, const struct leg *from);

/* For a received offer that goes no further, and so cannot change the codec on the other leg. */
enum reason check_keeps_codec(struct step *step, const struct leg *other);

#endif
