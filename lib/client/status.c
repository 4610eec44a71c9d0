#include "client/status.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "client/records/group_state.h"
#include "client/steps/confirmation.h"
#include "client/steps/indicators.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/media_change.h"
#include "procedure/resource_priority.h"

/* 6.3.3.1.8: the focus tells a caller the group's state by an UPDATE that has only the right
 * Resource-Priority. In a pre-established session the header just repeats that of the REFER. */
static void take_resource_priority(struct step *step, struct client_call *call)
{
    if (has_indicator(step->info) || !call->leg || call->sent.kind)
        return;
    mcptt_priority given = offered_priority(step, call_is_private(call->type));
    if (given <= call->priority)
        return;
    call->priority = given;
    call->doubted_priority = MCPTT_PRIORITY_NORMAL;
    call->is_cancelled_by_message = false;
    follow_call(step, call);
}

/* The step numbers are those of 10.1.1.2.1.6. The state counts even if the media is refused. */
void take_reinvite(struct step *step, struct client_call *call, struct leg *leg)
{
    if (is_ambient(call)) { /* it has no emergency state */
        enter(step, "11.1.6.2.1.2");
        accept_media_change(step, leg);
        return;
    }
    enter(step, call->type == MCPTT_CALL_CHAT ? "10.1.2.2.1.2"
                : call_is_private(call->type) ? "11.1.1.2.1.3"
                                              : "10.1.1.2.1.6");
    if (refuse(step, check_indicators_readable(step, step->info)))
        return;
    struct group_state *state = group_state_of(step, call);
    show_resource_priority(step, group_of(call)); /* step 5 */
    take_priority_indicators(step, state);        /* steps 1 to 4 */
    take_alert_indicator(step, state);            /* steps 1b and 3b */
    group_state_prune(step, state);
    if (has_indicator(step->info))
        call->doubted_priority = MCPTT_PRIORITY_NORMAL;
    take_priority_of_call(step, call, step->info);
    take_resource_priority(step, call); /* step 5 */

    /* Step 5A of 11.1.1.2.1.3 needs call transfer, which is not built. */
    if (!has_indicator(step->info) && extension_is(step->message, "transfer-announced-ind", true)) {
        refuse(step, R_UNSUPPORTED_CALL);
        return;
    }
    if (!has_indicator(step->info) || call->stage != ESTABLISHED) {
        accept_media_change(step, leg);
        return;
    }
    const struct sdp *offer = step->message->sdp;
    if (refuse(step, offer ? check_own_offer(step, leg, offer) : R_NONE))
        return;
    struct outgoing ok;
    begin_reply(&ok, step, 200);              /* steps 6 to 8 */
    add_answer(&ok, usual_answer(step, leg)); /* steps 9 and 10 */
    send_message(&ok);                        /* step 11 */
    media_negotiated(step, leg);              /* step 12 */
    conclude(step, MCPTT_VERDICT_ACCEPT, reason_of_indicators(step->info));
}

/* The INFO that warning 149 announces. It may overtake the response that has the warning. The step
 * numbers are those of 6.2.8.1.13. */
void take_info(struct step *step, struct client_call *call)
{
    const struct info *info = step->info;
    bool is_of_package = header_has(step->sip, H_INFO_PACKAGE, S(MCPTT_INFO_PACKAGE));
    enter(step, call && call_is_private(call->type) ? "6.2.8.3.7" : "6.2.8.1.13");
    if (refuse(step, is_of_package ? R_NONE : R_BAD_PACKAGE) ||
        refuse(step, info->root ? check_indicators_readable(step, info) : R_BAD_BODY) ||
        refuse(step, call && !is_ambient(call) ? R_NONE : R_NO_CALL_IN_SESSION))
        return;
    reply_plainly(step, 200); /* step 1 */

    struct group_state *state = group_state_of(step, call);
    bool stands = info_is(info, I_ALERT, true);
    bool is_raising =
        state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING &&
        (state->is_private || state->machines[MCPTT_MEGC] != CALL_CAPABLE); /* step 2 */
    bool is_cancelling = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING &&
                         (state->is_private || !call->sent_originated_by); /* step 4 */
    if ((is_raising || is_cancelling) && (stands || info_is(info, I_ALERT, false)))
        alert_settled(step, state, stands);
    if (info_is(info, I_EMERGENCY, true) && info_is(info, I_IMMINENT_PERIL, false) &&
        !state->is_private) /* step 3 */
        peril_is_outranked(step, call, state->machines[MCPTT_MIGC] == CALL_REQUESTED);
    group_state_prune(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
}
