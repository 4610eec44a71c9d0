#include "client/steps/confirmation.h"

#include "client/records/call.h"
#include "client/records/machines.h"
#include "decision/timer.h"

void await_confirmation(struct step *step, struct group_state *state)
{
    if (awaits_confirmation(state))
        timer_start(step, &state->timer, TIMER_CONFIRMATION, state, TRANSACTION_MS);
}

void alert_request_begins(struct step *step, struct group_state *state, bool raise)
{
    feed_alert(state, raise ? ON_REQUEST : ON_CANCEL);
    if (state->timer) /* the wait for an earlier request must not shorten the wait for this request
                       */
        await_confirmation(step, state);
}

void cancellation_confirmed(struct step *step, struct group_state *state, enum request_kind kind)
{
    slice group = text_of(state, BY_NAME);
    struct client_call *call = call_with(step->store, group);
    bool of_emergency = kind == ASK_CANCEL_EMERGENCY;
    enum machine_input input = ON_CANCELLED;
    if (state->machines[of_emergency ? MCPTT_MEG : MCPTT_MIG] != STATE_CANCEL_PENDING ||
        (call && (call->sent.kind == kind || call->wanted.kind == kind)))
        return;
    bool call_has_state = call && call->priority == (of_emergency ? MCPTT_PRIORITY_EMERGENCY
                                                                  : MCPTT_PRIORITY_IMMINENT_PERIL);
    if (call_has_state && call->stage == RINGING)
        call->priority = MCPTT_PRIORITY_NORMAL;
    if (call_has_state && call->stage == ESTABLISHED)
        input = ON_CANCEL_REFUSED;
    else
        indicate(step,
                 of_emergency ? MCPTT_INDICATE_EMERGENCY_CANCELLED
                              : MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED,
                 group, step->user_id);
    if (of_emergency)
        feed_emergency(state, input);
    else
        feed_peril(state, input);
}

void alert_settled(struct step *step, struct group_state *state, bool stands)
{
    feed_alert(state, stands ? ON_STATUS_ON : ON_STATUS_OFF);
    slice target = text_of(state, BY_NAME);
    mcptt_indication *receipt =
        indicate(step, MCPTT_INDICATE_ALERT_RECEIPT, state->is_private ? NO_TEXT : target,
                 state->is_private ? other_user_of(step, state) : step->user_id);
    receipt->call_type = state->is_private ? MCPTT_CALL_PRIVATE : MCPTT_CALL_NONE;
    receipt->alert = stands;
}

void peril_is_outranked(struct step *step, struct client_call *call, bool was_requested)
{
    if (was_requested)
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, call->target, NO_TEXT)->text =
            reasons[R_IN_EMERGENCY].sentence;
    indicate(step, MCPTT_INDICATE_EMERGENCY, call->target, step->message->calling_user_id);
    feed_emergency(group_state_of(step, call), ON_STATUS_ON); /* MEG 2, MIG 1 and MIGC 1 */
    call->priority = MCPTT_PRIORITY_EMERGENCY;
    call->is_cancelled_by_message = false;
}

/* The INFO that warning 149 has announced, or the receipt of a cancellation, never came. */
void on_no_confirmation(struct step *step, struct group_state *state)
{
    const struct client_call *call = call_with(step->store, text_of(state, BY_NAME));
    bool asks_again = call && (call->sent.kind == ASK_PERIL || call->wanted.kind == ASK_PERIL);
    enter(step, "6.2.8.1.13");
    set_subject(step, text_of(state, BY_NAME));
    state->timer = 0;
    bool only_receipt_is_due = state->awaits_emergency_receipt && !is_alert_pending(state);
    if (state->awaits_emergency_receipt)
        cancellation_confirmed(step, state, ASK_CANCEL_EMERGENCY);
    state->awaits_emergency_receipt = false;
    if (state->machines[MCPTT_MIGC] == CALL_REQUESTED && !asks_again)
        feed_peril(state, ON_REFUSED);
    if (state->cancel_accepted) {
        own_alert_ended(step, state);
    } else if (!only_receipt_is_due) {
        feed_alert(state, ON_CANCEL_REFUSED);
        feed_alert(state, ON_REFUSED);
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, text_of(state, BY_NAME), NO_TEXT)->status =
            408;
    }
    group_state_prune(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}
