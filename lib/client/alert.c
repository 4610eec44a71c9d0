#include "client/alert.h"

#include "agent/refusal.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/authorisation.h"
#include "client/steps/confirmation.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/service.h"

slice other_user_named(struct step *step)
{
    slice user = identity_of(step, slice_of(step->event.user));
    return slice_equal(user, step->user_id) ? NO_TEXT : user;
}

static void enter_alert_clause(struct step *step, enum alert_request request)
{
    enter(step, request == RAISING ? "12.1.1.1" : "12.1.1.2");
}

void send_alert(struct step *step, slice group, bool raise)
{
    slice alert_of = raise ? NO_TEXT : other_user_named(step);
    enum alert_request request = raise           ? RAISING
                                 : alert_of.size ? CANCELLING_OTHER
                                                 : CANCELLING_OWN;
    enter_alert_clause(step, request);
    if (refuse_command(step, check_may_alert(step, group, false, raise), group) ||
        refuse(step, raise ? check_group_usable(step, group) : R_NONE) ||
        refuse(step, check_room(step, &standalone_leg, 1)))
        return;
    struct group_state *state = group_state_for(step, group, false);
    if (raise)
        set_user_emergency(step, true);
    if (request != CANCELLING_OTHER)
        alert_request_begins(step, state, raise);
    group_state_tidy(step, state);

    slice server = variant_of(step)->server(step, MCPTT_CALL_PREARRANGED, known_group(step, group));
    struct leg *leg = step->leg =
        leg_open(step, &standalone_leg, own_identity(step), server, NO_TEXT);
    *client_leg(leg) = (struct client_leg){FOR_ALERT, .alert_request = request, .group = group};
    struct outgoing message;
    struct info info = {0};
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES));
    variant_of(step)->identify(&message, &info);
    info_set(&info, I_REQUEST_URI, group);
    info_set_flag(&info, I_ALERT, raise);
    info_set(&info, I_ORIGINATED_BY, alert_of);
    add_info(&message, &info);
    add_body(&message.draft, BODY_LOCATION, step->event.location);
    send_message(&message);
    conclude(step, MCPTT_VERDICT_ORIGINATE, raise ? R_ALERT : R_ALERT_ENDED);
}

void on_alert_response(struct step *step, struct leg *leg)
{
    enum alert_request request = (enum alert_request)client_leg(leg)->alert_request;
    struct group_state *state = group_state_for(step, client_leg(leg)->group, false);
    bool accepted = is_success(step->sip->status);
    enter_alert_clause(step, request);
    if (request == RAISING) {
        feed_alert(state, accepted ? ON_GRANTED : ON_REFUSED);
    } else if (request == CANCELLING_OWN && !accepted) {
        feed_alert(state, ON_CANCEL_REFUSED);
    } else if (request == CANCELLING_OWN && state->machines[MCPTT_MEA] == ALERT_NONE) {
        own_alert_ended(step, state);       /* it had failed, which left the user's own state set */
    } else if (request == CANCELLING_OWN) { /* the receipt has the last word */
        state->cancel_accepted = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
        await_confirmation(step, state);
    }
    if (!accepted)
        show_outcome(
            step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, client_leg(leg)->group, NO_TEXT));
    group_state_tidy(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, accepted ? R_NOTED : R_FAILED);
}

/* 6.3.3.1.20. */
void take_receipt(struct step *step, struct group_state *state)
{
    slice client = info_text(step->info, I_CLIENT_ID);
    bool stands = info_is(step->info, I_ALERT, true);
    if (client.size && step->user.client_id && !slice_same(client, slice_of(step->user.client_id)))
        return; /* it is for another device of the user's */
    indicate(step, MCPTT_INDICATE_ALERT_RECEIPT, text_of(state, BY_NAME), step->user_id)->alert =
        stands;
    /* While a cancellation has had no 2xx, "true" is the late receipt of the alert itself. */
    if (stands && (state->cancel_accepted || state->machines[MCPTT_MEA] != ALERT_CANCEL_PENDING))
        feed_alert(state, ON_STATUS_ON);
    else if (info_is(step->info, I_ALERT, false) &&
             state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING)
        own_alert_ended(step, state);
}
