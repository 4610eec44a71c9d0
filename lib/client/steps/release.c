#include "client/steps/release.h"

#include "agent/media.h"
#include "agent/release.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/records/pre_established.h"
#include "client/steps/answer.h"
#include "client/steps/deferral.h"
#include "client/steps/follow_up.h"
#include "client/steps/indication.h"
#include "client/steps/priority.h"
#include "client/steps/refer.h"
#include "client/steps/service_message.h"
#include "decision/timer.h"
#include "procedure/release_reason.h"
#include "procedure/subscription.h"

void await_last_notify(struct step *step, struct leg *leg)
{
    client_leg(leg)->unsubscribing = true;
    record_index(step->store, leg, BY_NAME, NO_TEXT);
    plan_renewal(step, leg, 0);
}

static void end_subscription(struct step *step, slice group)
{
    struct leg *leg = subscription_to(step->store, group);
    if (leg)
        await_last_notify(step, leg);
}

/* The user's pending request moves to another call with the same target. If that call is ringing it
 * is answered, since nothing else would end the request's wait. */
static void pass_request_on(struct step *step, struct client_call *call, struct client_call *heir)
{
    struct leg *leg = step->leg;
    merge_requests(step, call);
    heir->wanted = call->wanted;
    call->wanted = (struct priority_request){ASK_NOTHING};
    if (heir->wanted.kind && heir->stage == RINGING)
        answer_call(step, heir);
    step->leg = leg;
    send_wanted(step, heir);
}

/* 6.2.8.1.17 and 6.2.8.1.18: a request that is pending fails with its call. It is then made again
 * in another way, where there is one. */
static void end_pending_requests(struct step *step, struct client_call *call,
                                 struct group_state *state)
{
    if (call->stage == ESTABLISHED && (call->sent.kind || call->wanted.kind || call->is_changing))
        indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call);
    if (call->sent.kind && call->wanted.kind)
        merge_requests(step, call);
    if (call->stage == CALLING && call->flags & MCPTT_WITH_OWN_DIALOG && call->sent.kind)
        follow_up_alert(step, call, call->sent); /* another INVITE would fail in the same way */
    else
        follow_up_request(step, call, call->sent.kind ? call->sent : call->wanted);
    requests_end_with_call(state, call);
}

/* 11.1.1.2.1.2, CANCEL step 2 and BYE step 1a: the first-to-answer call has not been this user's.
 */
static bool was_not_selected(const struct step *step, const struct client_call *call)
{
    slice reason = received_release_reason(step);
    return call->stage == RINGING || slice_equal(reason, NOT_SELECTED) ||
           slice_starts(reason, S("authentication"));
}

/* The emergency of a group, or of a pair of users, outlives the call (G.3, G.10). That of an ad hoc
 * group does not, and neither does a state whose other user is unknown. */
static bool state_ends_with_call(const struct step *step, const struct client_call *call)
{
    return call->type == MCPTT_CALL_ADHOC || call->callee_is_unknown ||
           (call->restores_state && was_not_selected(step, call));
}

static void end_last_call(struct step *step, struct client_call *call, struct group_state *state)
{
    /* G.12 lets a private alert end with its call. If the emergency was cancelled earlier, the
     * alert was all that kept the user in the emergency state. */
    if (state->is_private && state->machines[MCPTT_MEA] == ALERT_INITIATED &&
        state->machines[MCPTT_MEG] == STATE_NONE) {
        indicate(step, MCPTT_INDICATE_ALERT_CANCELLED, NO_TEXT, step->user_id);
        own_alert_ended(step, state);
    }
    if (call_is_transient(call->type))
        feed_alert(state, ON_STATUS_OFF);
    feed_emergency(state, ON_CALL_ENDED);
    feed_peril(state, ON_CALL_ENDED);
    if (state_ends_with_call(step, call)) {
        feed_emergency(state, ON_STATUS_OFF);
        feed_peril(state, ON_STATUS_OFF);
    } else if (call->is_cancelled_by_message && call->priority == group_state_priority(state)) {
        /* 12.1.1.3 steps 4 and 6. A MESSAGE may have raised an imminent peril since. */
        bool peril_remains = call->priority == MCPTT_PRIORITY_EMERGENCY &&
                             state->machines[MCPTT_MIG] == STATE_IN_PROGRESS;
        change_group_priority(
            step, state, peril_remains ? MCPTT_PRIORITY_IMMINENT_PERIL : MCPTT_PRIORITY_NORMAL);
    }
    end_subscription(step, call->target);
}

static void settle_states(struct step *step, struct client_call *call, struct group_state *state)
{
    struct client_call *heir = call_with(step->store, call->target);
    /* The call without a Resource-Priority has failed too, so the 403 had another cause. */
    if (call->stage == CALLING && !call->sent.kind && call->doubted_priority)
        (call->doubted_priority == MCPTT_PRIORITY_EMERGENCY ? feed_emergency
                                                            : feed_peril)(state, ON_STATUS_ON);
    if (heir && !heir->wanted.kind && !heir->sent.kind)
        pass_request_on(step, call, heir);
    end_pending_requests(step, call, state);
    if (!heir) {
        end_last_call(step, call, state);
        return;
    }
    /* If an invitation has arrived twice, the last copy to end restores the state. */
    if (call->restores_state && was_not_selected(step, call)) {
        if (!heir->priority)
            feed_emergency(state, ON_STATUS_OFF);
        else if (heir->type == MCPTT_CALL_FIRST_TO_ANSWER && !heir->originated)
            heir->restores_state = true;
        if (heir->sent.kind == ASK_EMERGENCY)
            feed_emergency(state, ON_REQUEST);
    }
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER && was_not_selected(step, call) &&
        (heir->sent.kind == ASK_CANCEL_EMERGENCY || heir->wanted.kind == ASK_CANCEL_EMERGENCY))
        feed_emergency(state, ON_CANCEL); /* the saved value was MEPP 3 */
    if (heir->stage == ESTABLISHED)
        follow_call(step, heir);
}

void call_end(struct step *step, struct client_call *call)
{
    struct client_session *session = session_of_call(step, call);
    struct leg *leg = record_get(step->store, &call_leg, call->leg);
    if (session && leg)
        media_hand_over(leg, session_leg(step, session)); /* the session was not replaced */
    if (session)
        session->call = 0;
    leg_release(step, leg);
    give_refer_up(step, call);
    timer_stop(step, &call->timer);
    record_drop(step->store, call);

    if (!is_ambient(call))
        settle_states(step, call, group_state_of(step, call));
    report_call_outcome(step, call);
    group_state_prune(step, group_state_of(step, call));
    indicate_call(step, MCPTT_INDICATE_CALL_ENDED, call);
}

void hang_up(struct step *step, struct client_call *call)
{
    struct client_session *session = call->leg ? NULL : session_of_call(step, call);
    if (session)
        refer_leave(step, session, call->originated ? NO_TEXT : call->target, call->identity,
                    priority_of_call(call));
    call_end(step, call);
}

enum reason make_room_for_call(struct step *step)
{
    const char *subject = step->decision->subject;
    EACH_RECORD (client_call, call, step->store, &client_call_type)
        if (call->is_listened_to && call->leg && check_room_for_calls(step, 1))
            call_end(step, call);
    step->decision->subject = subject;
    return check_room_for_calls(step, 1);
}
