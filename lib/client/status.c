#include "client/status.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "client/message.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/answer.h"
#include "client/steps/indicators.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/media_change.h"
#include "procedure/status_not_taken.h"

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
    if (is_ambient(call)) { /* which has no state */
        enter(step, "11.1.6.2.1.2");
        accept_media_change(step, leg);
        return;
    }
    struct group_state *state = group_state_of(step, call);
    const struct sdp *offer = step->message->sdp;
    enter(step, call->type == MCPTT_CALL_CHAT ? "10.1.2.2.1.2"
                : call_is_private(call->type) ? "11.1.1.2.1.3"
                                              : "10.1.1.2.1.6");
    if (refuse(step, check_indicators_readable(step, step->info)))
        return;
    show_resource_priority(step, state->is_private ? NO_TEXT : call->target);
    take_indicators(step, state);
    if (has_indicator(step->info))
        call->emergency_by_message = call->peril_by_message = false;
    call->priority = priority_after(step->info, (mcptt_priority)call->priority);
    if (state->is_private)
        follow_call(step, call_with(step->store, call->target));
    group_state_tidy(step, state);
    if (!has_indicator(step->info) || call->stage != ESTABLISHED) {
        accept_media_change(step, leg);
        return;
    }
    if (refuse(step, offer ? check_own_offer(step, leg, offer) : R_NONE))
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
        refuse(step, call && !is_ambient(call) ? R_NONE : R_NO_CALL_IN_SESSION))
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
        if (state->machines[MCPTT_MIGC] == CALL_REQUESTED)
            indicate(step, MCPTT_INDICATE_REQUEST_FAILED, call->target, NO_TEXT)->text =
                reasons[R_IN_EMERGENCY].sentence;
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
    return slice_or(message->calling_group_id,
                    slice_or(call && !is_ambient(call) ? call->target : NO_TEXT, requested));
}

/* Should the call end without a word of its own on that, the MESSAGE's holds again. */
static void remember_message(const struct info *info, struct client_call *call)
{
    if (call->stage == RINGING) /* the state that it was offered with may have changed */
        call->priority = priority_after(info, (mcptt_priority)call->priority);
    mcptt_priority of_call =
        call->stage == ESTABLISHED ? (mcptt_priority)call->priority : MCPTT_PRIORITY_NORMAL;
    if (info_has(info, I_EMERGENCY))
        call->emergency_by_message =
            info_is(info, I_EMERGENCY, true) && of_call != MCPTT_PRIORITY_EMERGENCY;
    if (has_indicator(info))
        call->peril_by_message =
            info_is(info, I_IMMINENT_PERIL, true) && of_call != MCPTT_PRIORITY_IMMINENT_PERIL;
}

/* MESSAGEs have no order, so in a call the call's word holds. Returns whether the two agree. */
static bool take_state_in_call(struct step *step, struct client_call *call,
                               struct group_state *state)
{
    const struct info *info = step->info;
    mcptt_priority said = info_priority(info)
                              ? info_priority(info)
                              : priority_after(info, (mcptt_priority)call->priority);
    if (said != call->priority)
        return false;
    if (info_priority(info) && !is_receipt(step)) /* a further user's, or a new position */
        indicate_status(step,
                        said == MCPTT_PRIORITY_EMERGENCY ? MCPTT_INDICATE_EMERGENCY
                                                         : MCPTT_INDICATE_IMMINENT_PERIL,
                        state);
    return true;
}

/* What the user has raised or cancelled may come back to them, and is shown once. */
static bool is_own_echo(const struct step *step, const struct group_state *state)
{
    const struct info *info = step->info;
    if (!slice_equal(step->message->calling_user_id, step->user_id))
        return false;
    if (info_is(info, I_EMERGENCY, true))
        return state->machines[MCPTT_MEG] == STATE_IN_PROGRESS &&
               state->machines[MCPTT_MIG] == STATE_NONE;
    if (info_has(info, I_EMERGENCY) && state->machines[MCPTT_MEG] != STATE_NONE)
        return false;
    return info_has(info, I_IMMINENT_PERIL) &&
           state->machines[MCPTT_MIG] ==
               (info_is(info, I_IMMINENT_PERIL, true) ? STATE_IN_PROGRESS : STATE_NONE);
}

/* Whether the response to a request of the user's is about to say the opposite of that alert. */
static bool crosses_own_request(struct step *step, const struct client_call *call,
                                const struct group_state *state)
{
    slice named = alert_named(step);
    bool stands = info_is(step->info, I_ALERT, true);
    if (stands && slice_equal(named, step->user_id) &&
        state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING)
        return !state->cancel_accepted;
    return call && call->sent.with_alert && stands == is_cancellation(call->sent.kind) &&
           slice_equal(slice_or(call->sent.alert_of, step->user_id), named);
}

/* 12.1.1.3: an alert, its receipt, or the group's status. */
void take_message(struct step *step)
{
    const struct info *info = step->info;
    slice group = group_of_message(step);
    enter(step, is_receipt(step) && info_is(info, I_ALERT, false) ? "12.1.1.2" : "12.1.1.3");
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
    bool in_call = call && call->stage == ESTABLISHED;
    bool is_overruled = in_call && !take_state_in_call(step, call, state);
    if (is_overruled)
        check_call_is_alive(step, call);
    bool crosses = crosses_own_request(step, call, state);
    if (call && !state->is_private)
        remember_message(info, call);
    if (is_receipt(step)) {
        take_receipt(step, state);
    } else {
        if (!in_call && !is_own_echo(step, state))
            take_priority_indicators(step, state);
        take_alert_indicator(step, state);
    }
    group_state_tidy(step, state);
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    if (is_overruled || crosses)
        add_not_taken(&ok);
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             is_overruled && !alert_named(step).size ? R_OVERRULED : reason_in(info));
}
