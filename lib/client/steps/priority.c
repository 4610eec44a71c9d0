#include "client/steps/priority.h"

#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/confirmation.h"
#include "client/steps/follow_up.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

/* The client's states may be out of date: a MESSAGE can be lost, and a user who joins a running
 * call is told nothing. So a request is refused here only if the client is sure. */
enum reason check_request_applies(const struct group_state *state, const struct client_call *call,
                                  enum request_kind kind)
{
    bool is_emergency_call =
        call && call->priority == MCPTT_PRIORITY_EMERGENCY && !call->is_cancelled_by_message;
    bool asks_for_emergency = state->machines[MCPTT_MEGC] == CALL_REQUESTED;
    bool has_peril = state->machines[MCPTT_MIG] != STATE_NONE;
    if (kind == ASK_PERIL && call && (is_emergency_call || asks_for_emergency))
        return R_IN_EMERGENCY; /* 6.2.8.1.9 step 1 */
    if (kind == ASK_CANCEL_PERIL && asks_for_emergency)
        return R_IN_EMERGENCY; /* it must not replace an emergency request that is waiting */
    if (kind == ASK_CANCEL_PERIL && !has_peril && (is_emergency_call || state->is_adhoc))
        return R_NOTHING_TO_CANCEL; /* 6.2.8.1.11 */
    if (kind == ASK_CANCEL_EMERGENCY && state->is_adhoc && state->machines[MCPTT_MEG] == STATE_NONE)
        return R_NOTHING_TO_CANCEL;
    return R_NONE;
}

bool is_about_own_alert(const struct priority_request *request)
{
    return request->with_alert && !request->alert_of.size;
}

enum reason reason_for(const struct priority_request *request)
{
    static const enum reason of_kind[ASK_KINDS] = {R_NOTED, R_EMERGENCY, R_IMMINENT_PERIL,
                                                   R_EMERGENCY_ENDED, R_IMMINENT_PERIL_ENDED};
    return of_kind[request->kind];
}

/* 6.2.8.1.3 and 6.2.8.3.6 for an initiator of the emergency; 6.2.8.1.14 and 6.2.8.3.8 for a third
 * party, whose own emergency state stays as it is. */
static void cancellation_begins(struct step *step, struct group_state *state,
                                const struct priority_request *request)
{
    bool is_third_party = state->machines[MCPTT_MEG] == STATE_NONE ? has_own_emergency_call(step)
                                                                   : state->raised_by_others;
    if (is_about_own_alert(request))
        alert_request_begins(step, state, false); /* MEA 4 */
    if (is_about_own_alert(request) ||
        (!is_third_party && state->machines[MCPTT_MEA] == ALERT_NONE))
        set_user_emergency(step, false);
    feed_emergency(state, ON_CANCEL); /* MEG 3 */
}

void request_begins(struct step *step, struct group_state *state,
                    const struct priority_request *request)
{
    switch (request->kind) {
    case ASK_EMERGENCY:                    /* 6.2.8.1.1 and 6.2.8.3.2 */
        set_user_emergency(step, true);    /* step 1 */
        feed_emergency(state, ON_REQUEST); /* steps 2 and 5 */
        if (request->with_alert)           /* step 3a */
            alert_request_begins(step, state, true);
        break;
    case ASK_CANCEL_EMERGENCY:
        cancellation_begins(step, state, request);
        break;
    case ASK_PERIL: /* 6.2.8.1.9 steps 1a and 1b */
        feed_peril(state, ON_REQUEST);
        break;
    case ASK_CANCEL_PERIL: /* 6.2.8.1.11 step 2 */
        feed_peril(state, ON_CANCEL);
        break;
    default:
        break;
    }
}

void write_indicators(struct info *info, const struct priority_request *request)
{
    bool raises = request->kind == ASK_EMERGENCY || request->kind == ASK_PERIL;
    if (request->kind == ASK_PERIL || request->kind == ASK_CANCEL_PERIL)
        info_set_flag(info, I_IMMINENT_PERIL, raises);
    else if (request->kind)
        info_set_flag(info, I_EMERGENCY, raises);
    if (request->with_alert)
        info_set_flag(info, I_ALERT, raises);
    info_set(info, I_ORIGINATED_BY, request->alert_of);
}

void write_request_indicators(struct step *step, struct info *info, struct client_call *call)
{
    const struct group_state *state = group_state_of(step, call);
    write_indicators(info, &call->sent);
    call->sent_originated_by = call->sent.alert_of.size > 0;
    if (call->sent.kind == ASK_PERIL && state->machines[MCPTT_MEG] == STATE_IN_PROGRESS)
        call->doubted_priority = MCPTT_PRIORITY_EMERGENCY;
    else if (call->sent.kind)
        call->doubted_priority = MCPTT_PRIORITY_NORMAL;
    /* Step 4 of 6.2.8.1.1 and 6.2.8.3.2: an emergency without an alert says so. Only a group's
     * request leaves the element out, while a user in the emergency state has an alert there. */
    bool is_without_alert = call->sent.kind == ASK_EMERGENCY && !call->sent.with_alert;
    call->omitted_alert_ind = is_without_alert && !call_is_private(call->type) &&
                              !call->needs_alert_ind && state->machines[MCPTT_MEA] != ALERT_NONE;
    if (is_without_alert && !call->omitted_alert_ind)
        info_set_flag(info, I_ALERT, false);
}

/* 6.3.3.1.17 refuses the request that 6.2.8.1.1 builds during an alert. An MCPC Disconnect need not
 * give its cause. */
bool learn_that_alert_ind_is_needed(struct step *step, struct client_call *call)
{
    enum {
        INVALID_COMBINATION = 150
    };
    slice cause = slice_of(step->event.warning_text);
    bool is_refused =
        step->event.type == MCPTT_EVENT_MEDIA_DISCONNECT
            ? !cause.size || slice_starts(cause, S("150"))
            : step->sip->status == 403 && view_has_warning(step->sip, INVALID_COMBINATION);
    if (!is_refused || call->sent.kind != ASK_EMERGENCY || !call->omitted_alert_ind)
        return false;
    call->needs_alert_ind = true;
    note(step, "", "The emergency request is sent again, with <alert-ind>.");
    return true;
}

/* A call for help always carries the position that the host has given. Any other request carries it
 * with an implicit floor request, if the profile has <allow-location-info-when-talking>. Of the
 * cancellations, only that of a private emergency has such a step (11.1.1.2.1.4 step 6a). */
void add_request_location(struct outgoing *out, const struct client_call *call)
{
    const struct priority_request *request = &call->sent;
    bool is_for_help = request->kind == ASK_EMERGENCY || request->kind == ASK_PERIL;
    bool is_talking = request->with_floor && !(call->flags & MCPTT_WITH_FULL_DUPLEX) &&
                      (!request->kind || call_is_private(call->type));
    if (is_for_help || (is_talking && out->step->user.may & MCPTT_MAY_SEND_LOCATION_WHEN_TALKING))
        add_body(&out->draft, BODY_LOCATION, request->location);
}

mcptt_priority priority_for_new_call(struct step *step, const struct client_call *call)
{
    const struct group_state *state = group_state_of(step, call);
    mcptt_priority priority = MCPTT_PRIORITY_NORMAL;
    if (call->sent.kind || is_ambient(call))
        return priority;
    if (state->machines[MCPTT_MEG] == STATE_IN_PROGRESS)
        priority = MCPTT_PRIORITY_EMERGENCY;
    else if (state->machines[MCPTT_MIG] == STATE_IN_PROGRESS)
        priority = MCPTT_PRIORITY_IMMINENT_PERIL;
    return step->settings.priority[priority].size ? priority : MCPTT_PRIORITY_NORMAL;
}

/* 6.2.8.1.2, 6.2.8.1.12 and 6.2.8.3.3, with the values of 6.2.8.1.15. */
void add_call_priority(struct outgoing *out, const struct client_call *call)
{
    if (is_cancellation(call->sent.kind))
        add_priority(out, MCPTT_PRIORITY_NORMAL);
    else if (call->sent.kind == ASK_EMERGENCY)
        add_priority(out, MCPTT_PRIORITY_EMERGENCY);
    else if (call->sent.kind == ASK_PERIL)
        add_priority(out, MCPTT_PRIORITY_IMMINENT_PERIL);
    else if (call->priority)
        add_priority(out, (mcptt_priority)call->priority);
}

/* 6.2.8.1.4 step 2. */
static void peril_granted(struct step *step, struct client_call *call, struct group_state *state)
{
    /* During an emergency the response would have had warning 149. So an emergency from before the
     * request is over, and a newer emergency has ended the imminent peril. */
    if (call->doubted_priority == MCPTT_PRIORITY_EMERGENCY) {
        change_group_priority(step, state, MCPTT_PRIORITY_NORMAL);
        call->priority = MCPTT_PRIORITY_IMMINENT_PERIL;
    }
    bool is_outranked = call->priority == MCPTT_PRIORITY_EMERGENCY ||
                        state->machines[MCPTT_MEG] == STATE_IN_PROGRESS;
    feed_peril(state, is_outranked ? ON_STATUS_OFF : ON_GRANTED);
}

void request_granted(struct step *step, struct client_call *call, bool info_pending)
{
    struct group_state *state = group_state_of(step, call);
    struct priority_request request = call->sent;
    struct info granted = {0};
    call->sent = (struct priority_request){ASK_NOTHING};
    if (request.kind != ASK_PERIL || !info_pending)
        write_indicators(&granted, &request);
    take_priority_of_call(step, call, &granted);

    /* The alert may also have been raised or cancelled by a MESSAGE. */
    uint32_t alert = info_pending ? ALERT_NONE : state->machines[MCPTT_MEA];
    if (request.kind == ASK_EMERGENCY) { /* 6.2.8.1.4 step 1, and 6.2.8.3.4 */
        feed_emergency(state, ON_GRANTED);
        if (alert == ALERT_CONFIRM_PENDING && request.with_alert)
            feed_alert(state, ON_GRANTED);
        else if (alert == ALERT_CONFIRM_PENDING) /* its own request can still fail */
            state->machines[MCPTT_MEA] = ALERT_INITIATED;
    } else if (request.kind == ASK_CANCEL_EMERGENCY) {
        /* 2xx steps 2 to 4 of 10.1.1.2.1.4 and 11.1.1.2.1.4. */
        feed_emergency(state, ON_CANCELLED);
        if (alert == ALERT_CANCEL_PENDING && !call->sent_originated_by)
            own_alert_ended(step, state);
        if (request.alert_of.size && !info_pending)
            indicate(step, MCPTT_INDICATE_ALERT_CANCELLED, group_of(call), request.alert_of);
    } else if (request.kind == ASK_CANCEL_PERIL) { /* 10.1.1.2.1.5, 2xx steps 2 and 3 */
        feed_peril(state, ON_CANCELLED);
    } else if (request.kind == ASK_PERIL && !info_pending) {
        peril_granted(step, call, state);
    }
    if (request.kind)
        call->doubted_priority = MCPTT_PRIORITY_NORMAL;
    if (info_pending)
        await_confirmation(step, state);
    group_state_prune(step, state);
}

/* 6.2.8.1.5 and 6.2.8.3.5, and the failure steps of the cancellation clauses. A failed cancellation
 * leaves the state in progress whatever the response's body says, since 10.1.1.4.8 step 2b has that
 * body say "false". */
void request_failed(struct group_state *state, struct priority_request *request)
{
    enum machine_input input = is_cancellation(request->kind) ? ON_CANCEL_REFUSED : ON_REFUSED;
    if (request->kind == ASK_PERIL || request->kind == ASK_CANCEL_PERIL)
        feed_peril(state, input); /* step 2 */
    else if (request->kind)
        feed_emergency(state, input); /* steps 1a and 1b */
    if (request->kind && is_about_own_alert(request))
        feed_alert(state, input); /* step 1c */
    *request = (struct priority_request){ASK_NOTHING};
}

void take_refusal(struct step *step, struct client_call *call)
{
    struct group_state *state = group_state_of(step, call);
    struct priority_request *request = &call->sent;
    bool raises = request->kind == ASK_EMERGENCY && request->with_alert;
    /* The server may have passed the alert on without the call, and then says so by MESSAGE. */
    bool has_gone_on = raises && (info_is(step->info, I_ALERT, true) ||
                                  state->machines[MCPTT_MEA] == ALERT_INITIATED);
    if (step->sip->status != 403 && !has_gone_on) {
        follow_up_alert(step, call, *request);
    }
    bool is_for_help = request->kind == ASK_EMERGENCY || request->kind == ASK_PERIL;
    if (is_for_help && state->machines[MCPTT_MIGC] != CALL_CAPABLE)
        feed_peril(state, ON_REFUSED); /* 6.2.8.1.5 step 2, but MIG 2 stays */
    request_failed(state, request);
}

void requests_end_with_call(struct group_state *state, struct client_call *call)
{
    if (state->machines[MCPTT_MEGC] == CALL_REQUESTED &&
        state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING &&
        (call->sent.kind == ASK_EMERGENCY || call->wanted.kind == ASK_EMERGENCY))
        feed_alert(state, ON_REFUSED); /* step 1c */
    request_failed(state, &call->wanted);
    request_failed(state, &call->sent);
}
