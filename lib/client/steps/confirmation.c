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
    if (state->timer) /* the wait for an earlier request must not cut this one short */
        await_confirmation(step, state);
}

void own_alert_ended(struct step *step, struct group_state *state)
{
    feed_alert(state, ON_STATUS_OFF);
    if (state->machines[MCPTT_MEGC] == CALL_CAPABLE)
        set_user_emergency(step, false);
}

/* The INFO that warning 149 has promised, or the receipt of a cancellation, never came. */
void on_no_confirmation(struct step *step, struct group_state *state)
{
    const struct client_call *call = call_with(step->store, text_of(state, BY_NAME));
    bool asks_again = call && (call->sent.kind == ASK_PERIL || call->wanted.kind == ASK_PERIL);
    enter(step, "6.2.8.1.13");
    set_subject(step, text_of(state, BY_NAME));
    state->timer = 0;
    if (state->machines[MCPTT_MIGC] == CALL_REQUESTED && !asks_again)
        feed_peril(state, ON_REFUSED);
    if (state->cancel_accepted) {
        own_alert_ended(step, state);
    } else {
        feed_alert(state, ON_CANCEL_REFUSED);
        feed_alert(state, ON_REFUSED);
        indicate(step, MCPTT_INDICATE_REQUEST_FAILED, text_of(state, BY_NAME), NO_TEXT)->status =
            408;
    }
    group_state_tidy(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}
