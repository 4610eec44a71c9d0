#include "client/steps/release.h"

#include "agent/media.h"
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

/* A request of the user's passes to the call that takes this one's place. Like a command, it
 * answers a call that rings, since nothing else would end its wait. */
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

/* Nothing stays pending. A group's emergency outlives the call; a private one does not. */
static void settle_states(struct step *step, struct client_call *call, struct group_state *state)
{
    struct client_call *heir = call_with(step->store, call->target);
    if (heir && !heir->wanted.kind && !heir->sent.kind)
        pass_request_on(step, call, heir);
    if (call->stage == ESTABLISHED && (call->sent.kind || call->wanted.kind || call->is_changing))
        indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call);
    if (call->sent.kind && call->wanted.kind)
        merge_requests(step, call);
    if (call->stage == CALLING && call->flags & MCPTT_WITH_OWN_DIALOG && call->sent.kind)
        follow_up_alert(step, call, call->sent); /* another call would fare no better */
    else
        follow_up_request(step, call, call->sent.kind ? call->sent : call->wanted);
    request_failed(state, &call->sent);
    request_failed(state, &call->wanted);
    if (heir) {
        if (heir->stage == ESTABLISHED) /* what the ended call has said may have been out of date */
            follow_call(step, heir);
        return;
    }
    /* A private alert that has outlasted its emergency ends here, and the user's own state with it.
     */
    if (state->is_private && state->machines[MCPTT_MEA] == ALERT_INITIATED &&
        state->machines[MCPTT_MEG] == STATE_NONE) {
        indicate(step, MCPTT_INDICATE_ALERT_CANCELLED, NO_TEXT, step->user_id);
        own_alert_ended(step, state);
    }
    feed_emergency(state, ON_CALL_ENDED);
    feed_peril(state, ON_CALL_ENDED);
    if (call->emergency_by_message)
        feed_emergency(state, ON_STATUS_ON);
    else if (call->peril_by_message && state->machines[MCPTT_MEG] == STATE_NONE)
        feed_peril(state, ON_STATUS_ON);
    if (call_is_transient(call->type)) {
        feed_emergency(state, ON_STATUS_OFF);
        feed_peril(state, ON_STATUS_OFF);
        feed_alert(state, ON_STATUS_OFF);
    }
    end_subscription(step, call->target);
}

void call_end(struct step *step, struct client_call *call)
{
    struct client_session *session = session_of_call(step, call);
    struct leg *leg = record_get(step->store, &call_leg, call->leg);
    if (session && leg)
        media_hand_over(leg, session_leg(step, session)); /* it was not replaced after all */
    if (session)
        session->call = 0;
    leg_release(step, leg);
    give_refer_up(step, call);
    timer_stop(step, &call->timer);
    record_drop(step->store, call);

    if (!is_ambient(call))
        settle_states(step, call, group_state_of(step, call));
    report_call_outcome(step, call);
    group_state_tidy(step, group_state_of(step, call));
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
