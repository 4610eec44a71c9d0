#include "participating/steps/media.h"

#include "agent/offer_answer.h"
#include "participating/records/leg.h"

bool can_take_offer(const struct leg *leg)
{
    return leg->confirmed && !leg->sent.stage && !leg_awaits_answer(leg) && !leg->media.offering &&
           !leg->media.peer_offer.size;
}

const struct sdp *media_in_use(struct step *step, const struct leg *leg)
{
    const struct sdp *agreed = agreed_media(step, leg);
    /* Our own last description was then an offer, with codecs that the peer has not taken. */
    if (leg->media.we_offered && agreed->speech)
        return sdp_answer_with(step->arena, agreed, sdp_first_codec(agreed),
                               floor_options_of(agreed->floor));
    return agreed;
}

const struct sdp *answer_from(struct step *step, const struct leg *to, const struct leg *from)
{
    const struct sdp *offer = pending_offer(step, to);
    const struct sdp *agreed = agreed_media(step, from);
    struct floor_options floor = floor_options_of(offer ? offer->floor : NULL);
    struct floor_options other = floor_options_of(agreed->floor);
    floor.queueing &= other.queueing;
    floor.implicit_request &= other.implicit_request && purpose_of(from) == TO_FOCUS;
    if (purpose_of(from) == TO_FOCUS && other.priority < floor.priority)
        floor.priority = other.priority; /* no more than the focus has granted */
    return own_answer(step, to, sdp_first_codec(agreed), floor);
}
