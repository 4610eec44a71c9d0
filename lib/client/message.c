#include "client/message.h"

#include "agent/challenge.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/call_request.h"
#include "client/steps/confirmation.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/service.h"

static void enter_message_clause(struct step *step, const struct client_leg *request)
{
    if (request->alert_request != LEAVING_ALERTS)
        enter(step, request->alert_request == RAISING ? "12.1.1.1" : "12.1.1.2");
    else /* 10.1.6 is from a later release */
        enter(step, request->cancellation == ASK_CANCEL_PERIL ? "10.1.6.2.1" : "12.1.1.5");
}

/* 12.1.1.1 steps 1 to 3, 4a, 4c, 5, 8 and 9. The cancellations have the same steps. */
static void send_alert_message(struct step *step, struct client_leg request, struct info *info,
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

static bool has_room_for_message(struct step *step)
{
    enum reason reason = check_room(step, &standalone_leg, 1);
    if (reason)
        conclude(step, MCPTT_VERDICT_REJECT, reason);
    return !reason;
}

void send_alert(struct step *step, slice group, slice location, struct user_choices choices)
{
    struct client_leg request = {FOR_MESSAGE, .group = group, .alert_request = RAISING};
    enter_message_clause(step, &request);
    if (!has_room_for_message(step))
        return;
    /* A request that is waiting must not follow the alert with an older position. */
    struct client_call *call = call_with(step->store, group);
    if (call && location.size && call->wanted.location.size)
        call->wanted.location = location;

    struct info info = {0};
    info_set_flag(&info, I_ALERT, true);      /* step 4b */
    write_user_choices(step, &info, choices); /* steps 4d and 4e */
    set_user_emergency(step, true);           /* step 6 */
    struct group_state *state = group_state_for(step, group, false);
    alert_request_begins(step, state, true); /* step 7 */
    state->awaits_alert_receipt = true;
    note(step, "6-7", "The user is in the emergency state, and the alert is pending (MEA 2).");
    send_alert_message(step, request, &info, location);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_ALERT);
}

/* The step numbers are those of 12.1.1.2. */
void send_cancellation(struct step *step, slice group, struct priority_request request, slice alias)
{
    enum alert_request of_alert = request.alert_of.size ? CANCELLING_OTHER : CANCELLING_OWN;
    struct client_leg asked = {FOR_MESSAGE, .group = group,
                               .alert_request = request.with_alert ? of_alert : LEAVING_ALERTS,
                               .cancellation = request.kind};
    enter_message_clause(step, &asked);
    if (!has_room_for_message(step))
        return;

    struct info info = {0};
    write_indicators(&info, &request); /* steps 4b, 4e and 5 */
    info_set(&info, I_ALIAS, alias);   /* step 4d */
    struct group_state *state = group_state_for(step, group, false);
    bool was_in_emergency = user_in_emergency(step->store);
    request_begins(step, state, &request);
    if (is_about_own_alert(&request)) {
        alert_request_begins(step, state, false);   /* step 7 */
        set_user_emergency(step, was_in_emergency); /* only the receipt clears it */
    }
    group_state_prune(step, state);
    send_alert_message(step, asked, &info, NO_TEXT);
    conclude(step, MCPTT_VERDICT_ORIGINATE, request.kind ? reason_for(&request) : R_ALERT_ENDED);
}

void supersede_messages(struct step *step, slice group, uint32_t last_id)
{
    mcptt_command command = step->event.command;
    const struct group_state *state = find_group_state(step->store, group);
    if (!state)
        return;
    /* The states show how much of the command was authorised. */
    bool with_alert = step->event.flags & MCPTT_WITH_ALERT;
    bool raises =
        state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING &&
        (command == MCPTT_COMMAND_ALERT || (with_alert && command == MCPTT_COMMAND_EMERGENCY));
    bool cancels = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING && !step->event.user &&
                   (command == MCPTT_COMMAND_CANCEL_ALERT ||
                    (with_alert && command == MCPTT_COMMAND_CANCEL_EMERGENCY));
    bool declares =
        command == MCPTT_COMMAND_EMERGENCY && state->machines[MCPTT_MEGC] != CALL_CAPABLE;
    bool warns =
        command == MCPTT_COMMAND_IMMINENT_PERIL && state->machines[MCPTT_MIGC] != CALL_CAPABLE;
    EACH_RECORD (leg, leg, step->store, &standalone_leg) {
        const struct client_leg *asked = client_leg(leg);
        if (!leg->open_requests || id_of(leg) > last_id || asked->purpose != FOR_MESSAGE ||
            !slice_equal(asked->group, group))
            continue;
        if ((cancels && asked->alert_request == RAISING) ||
            (raises && asked->alert_request == CANCELLING_OWN) ||
            (declares && asked->cancellation == ASK_CANCEL_EMERGENCY) ||
            (warns && asked->cancellation == ASK_CANCEL_PERIL))
            forget_requests(step, leg);
    }
}

static void settle_alert(struct step *step, struct group_state *state, enum alert_request request,
                         bool accepted)
{
    uint32_t alert = state->machines[MCPTT_MEA];
    if (request == RAISING) { /* 12.1.1.1: MEA 3, or MEA 1 */
        feed_alert(state, accepted ? ON_GRANTED : ON_REFUSED);
    } else if (request == CANCELLING_OWN && !accepted) { /* 12.1.1.2, failure steps 1 and 2 */
        feed_alert(state, ON_CANCEL_REFUSED);
    } else if (request == CANCELLING_OWN && alert == ALERT_NONE) {
        /* The alert had failed, which left the user in the emergency state. */
        own_alert_ended(step, state);
    } else if (request == CANCELLING_OWN) { /* only the receipt ends MEA 4 */
        state->cancel_accepted = alert == ALERT_CANCEL_PENDING;
        await_confirmation(step, state);
    }
}

static void settle_cancellation(struct step *step, struct group_state *state,
                                enum request_kind kind, bool accepted)
{
    if (!accepted) {
        request_failed(state, &(struct priority_request){kind});
    } else if (kind == ASK_CANCEL_PERIL) { /* this cancellation has no receipt */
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
    enter_message_clause(step, request);
    if (request->cancellation)
        settle_cancellation(step, state, (enum request_kind)request->cancellation, accepted);
    settle_alert(step, state, (enum alert_request)request->alert_request, accepted);
    if (!accepted)
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, request->group, NO_TEXT));
    group_state_prune(step, state);
    conclude(step, MCPTT_VERDICT_ACCEPT, accepted ? R_NOTED : R_FAILED);
}
