#include "participating/in_call.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "participating/records/leg.h"
#include "participating/steps/call_priority.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/relay.h"
#include "procedure/resource_priority.h"

/* An UPDATE with an offer. Before the call is answered it can only go to a caller who has had a
 * reliable answer, as in 6.3.3.1.8. */
static bool can_take_update(const struct leg *to)
{
    return can_take_offer(to) ||
           (!to->we_began && !to->confirmed && !to->media.offering && !to->media.peer_offer.size);
}

/* INFO, MESSAGE and UPDATE within a call. */
void relay_in_call(struct step *step, struct call *call, struct leg *from)
{
    struct leg *to = other_leg(step, call, from);
    const struct sdp *offer = step->request.has_offer ? step->message->sdp : NULL;
    bool is_update = step->sip->method == M_UPDATE;
    enter_relay_clause(step, to);
    if (leads_to_client(to) && step->sip->method != M_MESSAGE)
        change_priority(step, call,
                        higher_priority((mcptt_priority)call->priority,
                                        is_update ? priority_if_granted(step, call, true)
                                                  : info_priority(step->info)));
    if (is_update && (is_in_pre_established(call) || (!to->confirmed && !can_take_update(to)))) {
        answer_offer_here(step, call, from);
        return;
    }
    if (refuse(step, check_relay(step)) ||
        refuse(step, offer ? check_offer(step, offer) : R_NONE) ||
        refuse(step, (offer && !can_take_update(to)) || (to->we_began && !to->confirmed) ? R_GLARE
                                                                                         : R_NONE))
        return;
    struct outgoing request;
    begin_relay(&request, step, to);
    copy_bodies(&request, step->message, leads_to_client(to));
    if (offer)
        add_offer(&request, offer);
    send_relay(&request, false);
}
