/* Offers and answers between the two legs of a call (6.3.2.1.1, 6.3.2.2.2). */
#ifndef MCPTT_PARTICIPATING_STEPS_MEDIA_H
#define MCPTT_PARTICIPATING_STEPS_MEDIA_H

#include "participating/records/call.h"

bool can_take_offer(const struct leg *leg);

/* 6.3.2.2.2.2: the answer to the offer on `to`, from what is negotiated on `from`. */
const struct sdp *answer_from(struct step *step, const struct leg *to, const struct leg *from);

/* Answers an offer in a pre-established session, or in a call that runs in one; `call` may be NULL.
 */
void answer_offer_here(struct step *step, struct call *call, struct leg *from);

#endif
