#include "client/message.h"

#include "agent/challenge.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/confirmation.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/service.h"

static void enter_clause_of(struct step *step, const struct client_leg *request)
{
    if (request->alert_request != LEAVING_ALERTS)
        enter(step, request->alert_request == RAISING ? "12.1.1.1" : "12.1.1.2");
    else
        enter(step, request->cancellation == ASK_CANCEL_PERIL ? "10.1.6.2.1" : "12.1.1.5");
}

static void send_request(struct step *step, struct client_leg request, struct info *info,
                         slice location)
{
    slice server = server_for(step, MCPTT_CALL_PREARRANGED, request.group);
    struct leg *leg = leg_open(step, &standalone_leg, own_identity(step), server, NO_TEXT);
    *client_leg(leg) = request;
    step->leg = step->leg ? step->leg : leg;
    struct outgoing message;
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES));
    variant_of(step)->identify(&message, info);
    info_set(info, I_REQUEST_URI, request.group);
    add_info(&message, info);
    add_body(&message.draft, BODY_LOCATION, location);
    send_message(&message);
}

static bool has_room(struct step *step)
{
    enum reason reason = check_room(step, &standalone_leg, 1);
    if (reason)
        conclude(step, MCPTT_VERDICT_REJECT, reason);
    return !reason;
}

void send_alert(struct step *step, slice group, slice location)
{
    struct client_leg request = {FOR_MESSAGE, .group = group, .alert_request = RAISING};
    struct info info = {0};
    enter_clause_of(step, &request);
    if (!has_room(step))
        return;
    struct client_call *call = call_with(step->store, group);
    if (call && location.size && call->wanted.location.size) /* which would be the older one */
        call->wanted.location = location;
    set_user_emergency(step, true);
    alert_request_begins(step, group_state_for(step, group, false), true);
    info_set_flag(&info, I_ALERT, true);
    send_request(step, request, &info, location);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_ALERT);
}

void send_cancellation(struct step *step, slice group, struct priority_request request)
{
    enum alert_request of_alert = request.alert_of.size ? CANCELLING_OTHER : CANCELLING_OWN;
    struct client_leg asked = {FOR_MESSAGE, .group = group,
                               .alert_request = request.with_alert ? of_alert : LEAVING_ALERTS,
                               .cancellation = request.kind};
    struct info info = {0};
    enter_clause_of(step, &asked);
    if (!has_room(step))
        return;
    struct group_state *state = group_state_for(step, group, false);
    if (request.kind)
        request_begins(step, state, &request);
    else if (is_about_own_alert(&request))
        alert_request_begins(step, state, false);
    write_indicators(&info, state, &request);
    if (request.with_alert)
        info_set_flag(&info, I_ALERT, false);
    info_set(&info, I_ORIGINATED_BY, request.alert_of);
    group_state_tidy(step, state);
    send_request(step, asked, &info, request.location);
    conclude(step, MCPTT_VERDICT_ORIGINATE, request.kind ? reason_for(&request) : R_ALERT_ENDED);
}

void supersede_messages(struct step *step, slice group, uint32_t last_id)
{
    mcptt_command command = step->event.command;
    bool with_alert = step->event.flags & MCPTT_WITH_ALERT;
    bool raises =
        command == MCPTT_COMMAND_ALERT || (with_alert && command == MCPTT_COMMAND_EMERGENCY);
    bool cancels = !step->event.user && (command == MCPTT_COMMAND_CANCEL_ALERT ||
                                         (with_alert && command == MCPTT_COMMAND_CANCEL_EMERGENCY));
    EACH_RECORD (leg, leg, step->store, &standalone_leg) {
        const struct client_leg *asked = client_leg(leg);
        if (!leg->open_requests || id_of(leg) > last_id || asked->purpose != FOR_MESSAGE ||
            !slice_equal(asked->group, group))
            continue;
        if ((cancels && asked->alert_request == RAISING) ||
            (raises && asked->alert_request == CANCELLING_OWN) ||
            (command == MCPTT_COMMAND_EMERGENCY && asked->cancellation == ASK_CANCEL_EMERGENCY) ||
            (command == MCPTT_COMMAND_IMMINENT_PERIL && asked->cancellation == ASK_CANCEL_PERIL))
            forget_requests(step, leg);
    }
}

/* A response settles only what is still pending: a MESSAGE that has overtaken it knows better. */
static void settle_alert(struct step *step, struct group_state *state, enum alert_request request,
                         bool accepted)
{
    uint32_t alert = state->machines[MCPTT_MEA];
    if (request == RAISING && alert != ALERT_NONE) {
        feed_alert(state, accepted ? ON_GRANTED : ON_REFUSED);
    } else if (request == CANCELLING_OWN && !accepted) {
        feed_alert(state, ON_CANCEL_REFUSED);
    } else if (request == CANCELLING_OWN && alert == ALERT_NONE) {
        own_alert_ended(step, state);       /* it had failed, which left the user's own state set */
    } else if (request == CANCELLING_OWN) { /* the receipt has the last word */
        state->cancel_accepted = alert == ALERT_CANCEL_PENDING;
        await_confirmation(step, state);
    }
}

static void settle_cancellation(struct step *step, struct group_state *state,
                                enum request_kind kind, bool accepted)
{
    if (!accepted) {
        request_failed(state, &(struct priority_request){kind});
    } else if (kind == ASK_CANCEL_PERIL) { /* it has no receipt */
        cancellation_confirmed(step, state, kind);
    } else if (state->machines[MCPTT_MEG] == STATE_CANCEL_PENDING) {
        state->awaits_emergency_receipt = true;
        await_confirmation(step, state);
    }
}

void on_message_response(struct step *step, struct leg *leg)
{
    const struct client_leg *request = client_leg(leg);
    struct group_state *state = group_state_for(step, request->group, false);
    bool accepted = is_success(step->sip->status);
    enter_clause_of(step, request);
    if (request->cancellation)
        settle_cancellation(step, state, (enum request_kind)request->cancellation, accepted);
    settle_alert(step, state, (enum alert_request)request->alert_request, accepted);
    if (!accepted)
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, request->group, NO_TEXT));
    group_state_tidy(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, accepted ? R_NOTED : R_FAILED);
}

static bool has_emergency_receipt(const struct step *step)
{
    const mcptt_value *value = mcptt_message_info(step->message, "emergency-ind-rcvd");
    return value && xml_is_true(slice_of(value->text));
}

bool is_receipt(const struct step *step)
{
    return info_is(step->info, I_ALERT_RECEIVED, true) || has_emergency_receipt(step);
}

static void take_alert_receipt(struct step *step, struct group_state *state)
{
    slice group = text_of(state, BY_NAME);
    slice originator =
        slice_or(identity_of(step, info_text(step->info, I_ORIGINATED_BY)), step->user_id);
    bool stands = info_is(step->info, I_ALERT, true);
    bool is_cancelling = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
    /* Some servers do not say whose alert a receipt is about. */
    bool ends_standing_alert =
        state->machines[MCPTT_MEA] == ALERT_INITIATED && info_has(step->info, I_ORIGINATED_BY);
    indicate(step, MCPTT_INDICATE_ALERT_RECEIPT, group, step->user_id)->alert = stands;
    if (!slice_equal(originator, step->user_id)) {
        if (info_is(step->info, I_ALERT, false))
            indicate(step, MCPTT_INDICATE_ALERT_CANCELLED, group, originator);
    } else if (!stands && (is_cancelling || ends_standing_alert)) {
        own_alert_ended(step, state);
    } else if (is_cancelling && (state->cancel_accepted || has_emergency_receipt(step))) {
        feed_alert(state, ON_STATUS_ON);
    } else if (stands && (user_in_emergency(step->store) ||
                          slice_equal(step->message->calling_user_id, step->user_id))) {
        if (state->machines[MCPTT_MEA] == ALERT_NONE &&
            !user_in_emergency(step->store)) /* it was raised elsewhere */
            indicate(step, MCPTT_INDICATE_ALERT, group, step->user_id)->alert = true;
        own_alert_stands(step,
                         state); /* while a cancellation has had no 2xx, this changes nothing */
    }
}

void take_receipt(struct step *step, struct group_state *state)
{
    slice client = info_text(step->info, I_CLIENT_ID);
    if (client.size && step->user.client_id && !slice_same(client, slice_of(step->user.client_id)))
        return; /* it is for another device of the user's */
    if (info_is(step->info, I_EMERGENCY, false)) {
        const struct client_call *call = call_with(step->store, text_of(state, BY_NAME));
        if (state->machines[MCPTT_MEG] == STATE_CANCEL_PENDING)
            cancellation_confirmed(step, state, ASK_CANCEL_EMERGENCY);
        else if (!call || call->stage != ESTABLISHED)
            feed_emergency(state, ON_STATUS_OFF);
    } else if (info_is(step->info, I_EMERGENCY, true) ||
               (state->awaits_emergency_receipt && info_is(step->info, I_ALERT, false))) {
        if (state->machines[MCPTT_MEG] == STATE_CANCEL_PENDING)
            indicate(step, MCPTT_INDICATE_REQUEST_FAILED, text_of(state, BY_NAME), NO_TEXT)
                ->status = 403;
        feed_emergency(state, ON_CANCEL_REFUSED);
    }
    if (info_has(step->info, I_ALERT))
        take_alert_receipt(step, state);
}
