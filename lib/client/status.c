#include "client/status.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "client/alert.h"
#include "client/records/group_state.h"
#include "client/records/machines.h"
#include "client/steps/indicators.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/media_change.h"

static enum reason reason_in(const struct info *info)
{
    if (info_priority(info) != MCPTT_PRIORITY_NORMAL)
        return info_priority(info) == MCPTT_PRIORITY_EMERGENCY ? R_EMERGENCY : R_IMMINENT_PERIL;
    if (info_has(info, I_IMMINENT_PERIL))
        return R_IMMINENT_PERIL_ENDED;
    if (info_has(info, I_EMERGENCY))
        return R_EMERGENCY_ENDED;
    return info_is(info, I_ALERT, true) ? R_ALERT : R_ALERT_ENDED;
}

bool continues_call(struct step *step, const struct client_call *call)
{
    slice group = step->message->calling_group_id;
    return (!group.size || slice_equal(group, call->target)) &&
           (has_indicator(step->info) || !info_has(step->info, I_SESSION_TYPE));
}

/* 10.1.1.2.1.6, 10.1.2.2.1.2: accepted without alerting. The state counts even if the media does
 * not. */
void take_reinvite(struct step *step, struct client_call *call, struct leg *leg)
{
    struct group_state *state = group_state_of(step, call);
    const struct sdp *offer = step->message->sdp;
    enter(step, call->type == MCPTT_CALL_CHAT      ? "10.1.2.2.1.2"
                : call->type == MCPTT_CALL_PRIVATE ? "11.1.1.2.1.3"
                                                   : "10.1.1.2.1.6");
    if (refuse(step, check_indicators_readable(step, step->info)))
        return;
    show_resource_priority(step, state->is_private ? NO_TEXT : call->target);
    take_indicators(step, state);
    call->emergency_by_message &= !has_indicator(step->info);
    call->priority = priority_after(step->info, (mcptt_priority)call->priority);
    if (state->is_private)
        follow_call(step, call_with(step->store, call->target));
    group_state_tidy(step, state);
    if (!has_indicator(step->info) || call->stage != ESTABLISHED) {
        accept_media_change(step, leg);
        return;
    }
    if (refuse(step, offer ? check_offer(step, offer) : R_NONE))
        return;
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_answer(&ok, usual_answer(step, leg));
    send_message(&ok);
    media_negotiated(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, reason_in(step->info));
}

/* 6.2.8.1.13: the INFO that warning 149 has announced. It may overtake that response. */
void take_info(struct step *step, struct client_call *call)
{
    const struct info *info = step->info;
    enter(step, "6.2.8.1.13");
    if (refuse(step, header_has(step->sip, H_INFO_PACKAGE, S(MCPTT_INFO_PACKAGE))
                         ? R_NONE
                         : R_BAD_PACKAGE) ||
        refuse(step, info->root ? check_indicators_readable(step, info) : R_BAD_BODY) ||
        refuse(step, call ? R_NONE : R_NO_CALL_IN_SESSION))
        return;
    struct group_state *state = group_state_of(step, call);
    uint32_t alert = state->machines[MCPTT_MEA];
    bool alert_pending = alert == ALERT_CONFIRM_PENDING || alert == ALERT_CANCEL_PENDING;
    if (alert_pending && info_is(info, I_ALERT, true))
        feed_alert(state, ON_STATUS_ON);
    else if (alert_pending && info_is(info, I_ALERT, false))
        feed_alert(state, ON_STATUS_OFF);
    if (alert_pending && info_has(info, I_ALERT))
        indicate_status(step, MCPTT_INDICATE_ALERT_RECEIPT, state);
    if (info_is(info, I_EMERGENCY, true) && info_is(info, I_IMMINENT_PERIL, false)) {
        indicate_status(step, MCPTT_INDICATE_EMERGENCY, state);
        feed_emergency(state, ON_STATUS_ON); /* MEG 2, MIG 1, MIGC 1 */
        call->priority = MCPTT_PRIORITY_EMERGENCY;
    }
    group_state_tidy(step, state);
    reply_plainly(step, 200);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
}

/* Some servers name the group where the user should stand. */
static slice group_of_message(struct step *step)
{
    const mcptt_message *message = step->message;
    const struct client_call *call = step->leg ? client_call_of(step, step->leg) : NULL;
    slice requested =
        slice_equal(message->requested_id, step->user_id) ? NO_TEXT : message->requested_id;
    return slice_or(message->calling_group_id, slice_or(call ? call->target : NO_TEXT, requested));
}

/* 12.1.1.3: an alert, its receipt, or the group's status. */
void take_message(struct step *step)
{
    const struct info *info = step->info;
    slice group = group_of_message(step);
    enter(step, "12.1.1.3");
    if (refuse(step, info->root ? check_indicators_readable(step, info) : R_BAD_BODY) ||
        refuse(step, check_readable(step, info, I_CALLING_GROUP)) ||
        refuse(step, has_indicator(info) ? R_NONE : check_readable(step, info, I_ALERT)) ||
        refuse(step, group.size && (has_indicator(info) || info_has(info, I_ALERT))
                         ? R_NONE
                         : R_UNSUPPORTED_CALL))
        return;
    struct client_call *call = call_with(step->store, group);
    struct group_state *state =
        call ? group_state_of(step, call) : group_state_for(step, group, false);
    struct group_state before = *state;
    if (info_is(info, I_ALERT_RECEIVED, true))
        take_receipt(step, state);
    else
        take_indicators(step, state);
    if (call && call->stage == ESTABLISHED &&
        has_option(step, MCPTT_OPTION_CALL_OUTRANKS_MESSAGE)) {
        if (info_has(info, I_EMERGENCY))
            call->emergency_by_message =
                info_is(info, I_EMERGENCY, true) && call->priority != MCPTT_PRIORITY_EMERGENCY;
        before.machines[MCPTT_MEA] = state->machines[MCPTT_MEA];
        memcpy(state->machines, before.machines, sizeof before.machines);
    }
    group_state_tidy(step, state);
    reply_plainly(step, 200);
    conclude(step, MCPTT_VERDICT_ACCEPT, reason_in(info));
}
