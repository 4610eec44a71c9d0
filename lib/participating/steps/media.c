#include "participating/steps/media.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "body/negotiate.h"
#include "participating/records/leg.h"
#include "procedure/media_change.h"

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
    if (other.priority < floor.priority) /* step 4a: no more than the other leg has negotiated */
        floor.priority = other.priority;
    const struct sdp *answer = own_answer(step, to, sdp_first_codec(agreed), floor);
    return step->sip->status
               ? sdp_with_attributes(step->arena, answer, step->message->sdp, KEY_MANAGEMENT)
               : answer;
}

void answer_offer_here(struct step *step, struct call *call, struct leg *from)
{
    struct leg *to = call ? other_leg(step, call, from) : NULL;
    if (to && refuse(step, check_keeps_codec(step, agreed_media(step, to))))
        return;
    accept_media_change(step, from);
    if (to && call->established && step->decision->verdict != MCPTT_VERDICT_REJECT)
        pass_change_on(step, to, leads_to_client(to) ? call->key : NO_TEXT);
}
