#include "participating/steps/media.h"

#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "participating/records/leg.h"

bool can_take_offer(const struct leg *leg)
{
    return leg->confirmed && !leg->sent.stage && !leg_awaits_answer(leg) && !leg->media.offering &&
           !leg->media.peer_offer.size;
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
    const struct sdp *answer = own_answer(step, to, sdp_first_codec(agreed), floor);
    return step->sip->status
               ? sdp_with_attributes(step->arena, answer, step->message->sdp, KEY_MANAGEMENT)
               : answer;
}

enum reason check_keeps_codec(struct step *step, const struct leg *other)
{
    const struct sdp *in_use = agreed_media(step, other);
    struct codec found;
    return !step->message->sdp || !in_use->speech ||
                   sdp_find_codec(step->message->sdp, sdp_first_codec(in_use), &found)
               ? R_NONE
               : R_CODEC_IN_USE;
}
