#include "client/steps/priority.h"

#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/confirmation.h"
#include "client/steps/follow_up.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

enum reason check_request_applies(const struct group_state *state,
                                  const struct priority_request *request)
{
    uint32_t kind = request->kind;
    if (state->is_private &&
        request->with_alert) /* a private alert has no other way to be cancelled */
        return R_NONE;
    if (kind == ASK_PERIL && state->machines[MCPTT_MEG] != STATE_NONE)
        return R_IN_EMERGENCY; /* 6.2.8.1.9 */
    if (kind == ASK_CANCEL_PERIL && state->machines[MCPTT_MEGC] == CALL_REQUESTED)
        return R_IN_EMERGENCY; /* it must not take the place of an emergency that waits */
    if ((kind == ASK_CANCEL_EMERGENCY && state->machines[MCPTT_MEG] == STATE_NONE) ||
        (kind == ASK_CANCEL_PERIL && state->machines[MCPTT_MIG] == STATE_NONE))
        return R_NOTHING_TO_CANCEL; /* 6.2.8.1.11 */
    return R_NONE;
}

bool is_about_own_alert(const struct priority_request *request)
{
    return request->with_alert && !request->alert_of.size;
}

/* 6.2.8.1.1, .3, .9 and .11. */
void request_begins(struct step *step, struct group_state *state,
                    const struct priority_request *request)
{
    switch (request->kind) {
    case ASK_EMERGENCY:
        set_user_emergency(step, true);
        state->ends_user_emergency = false;
        feed_emergency(state, ON_REQUEST);
        if (request->with_alert)
            alert_request_begins(step, state, true);
        break;
    case ASK_CANCEL_EMERGENCY:
        if (state->machines[MCPTT_MEA] == ALERT_NONE || is_about_own_alert(request))
            set_user_emergency(step, false);
        feed_emergency(state, ON_CANCEL);
        if (is_about_own_alert(request))
            alert_request_begins(step, state, false);
        break;
    case ASK_PERIL:
    case ASK_CANCEL_PERIL:
        feed_peril(state, request->kind == ASK_PERIL ? ON_REQUEST : ON_CANCEL);
        break;
    default:
        break;
    }
}

/* The same clauses, and 6.2.8.1.14. */
void write_indicators(struct info *info, const struct group_state *state,
                      const struct priority_request *request)
{
    if (request->kind == ASK_PERIL || request->kind == ASK_CANCEL_PERIL)
        info_set_flag(info, I_IMMINENT_PERIL, request->kind == ASK_PERIL);
    if (request->kind != ASK_EMERGENCY && request->kind != ASK_CANCEL_EMERGENCY)
        return;
    bool raising = request->kind == ASK_EMERGENCY;
    info_set_flag(info, I_EMERGENCY, raising);
    if (request->with_alert || (raising && state->machines[MCPTT_MEA] == ALERT_NONE))
        info_set_flag(info, I_ALERT, raising && request->with_alert);
    info_set(info, I_ORIGINATED_BY, request->alert_of);
}

void add_alert_location(struct outgoing *out, const struct priority_request *request)
{
    if (!is_cancellation(request->kind))
        add_body(&out->draft, BODY_LOCATION, request->location);
}

/* 6.2.8.1.2 and 6.2.8.1.12, with the values of 6.2.8.1.15. */
void add_call_priority(struct outgoing *out, const struct group_state *state,
                       const struct priority_request *request)
{
    mcptt_priority priority = group_state_priority(state);
    if (is_cancellation(request->kind))
        add_priority(out, MCPTT_PRIORITY_NORMAL);
    else if (request->kind)
        add_priority(out, request->kind == ASK_EMERGENCY ? MCPTT_PRIORITY_EMERGENCY
                                                         : MCPTT_PRIORITY_IMMINENT_PERIL);
    else if (priority != MCPTT_PRIORITY_NORMAL && !state->is_private)
        add_priority(out, priority);
}

/* 6.2.8.1.4, and the 2xx of 10.1.1.2.1.4 and .5. With warning 149 an INFO settles the rest. */
void request_granted(struct step *step, struct client_call *call, bool info_pending)
{
    struct group_state *state = group_state_of(step, call);
    struct priority_request request = call->sent;
    struct info granted = {0};
    call->sent = (struct priority_request){ASK_NOTHING};
    if (request.kind != ASK_PERIL || !info_pending)
        write_indicators(&granted, state, &request);
    call->emergency_by_message &= !info_has(&granted, I_EMERGENCY);
    call->peril_by_message &= !has_indicator(&granted);
    call->priority = priority_after(&granted, (mcptt_priority)call->priority);
    if (request.kind == ASK_EMERGENCY || request.kind == ASK_CANCEL_EMERGENCY) {
        enum machine_input input = request.kind == ASK_EMERGENCY ? ON_GRANTED : ON_CANCELLED;
        feed_emergency(state, input);
        if (is_about_own_alert(&request) && !info_pending)
            feed_alert(state, input);
        if (request.alert_of.size && !info_pending)
            indicate(step, MCPTT_INDICATE_ALERT_CANCELLED, group_of(call), request.alert_of);
    } else if (request.kind == ASK_CANCEL_PERIL) {
        feed_peril(state, ON_CANCELLED);
    } else if (request.kind == ASK_PERIL && !info_pending) {
        bool is_outranked = call->priority == MCPTT_PRIORITY_EMERGENCY;
        if (!is_outranked && state->machines[MCPTT_MEG] == STATE_IN_PROGRESS)
            change_group_priority(
                step, state,
                MCPTT_PRIORITY_NORMAL); /* an emergency that the client has held on to is over */
        feed_peril(state, is_outranked ? ON_STATUS_OFF : ON_GRANTED);
    }
    if (state->is_private && call->stage == ESTABLISHED)
        follow_call(step, call_with(step->store, call->target));
    if (info_pending)
        await_confirmation(step, state);
    group_state_tidy(step, state);
}

/* 6.2.8.1.5, and the failures of 10.1.1.2.1.4 and .5. A cancellation that fails leaves the state in
 * progress whatever the body says, since 10.1.1.4.8 step 2b has it say "false". */
void request_failed(struct group_state *state, struct priority_request *request)
{
    enum machine_input input = is_cancellation(request->kind) ? ON_CANCEL_REFUSED : ON_REFUSED;
    if (request->kind == ASK_PERIL || request->kind == ASK_CANCEL_PERIL)
        feed_peril(state, input);
    else if (request->kind)
        feed_emergency(state, input);
    if (request->kind && is_about_own_alert(request))
        feed_alert(state, input);
    *request = (struct priority_request){ASK_NOTHING};
}

enum reason reason_for(const struct priority_request *request)
{
    static const enum reason of_kind[ASK_KINDS] = {R_NOTED, R_EMERGENCY, R_IMMINENT_PERIL,
                                                   R_EMERGENCY_ENDED, R_IMMINENT_PERIL_ENDED};
    return of_kind[request->kind];
}

void take_refusal(struct step *step, struct client_call *call)
{
    struct group_state *state = group_state_of(step, call);
    struct priority_request *request = &call->sent;
    bool raises = request->kind == ASK_EMERGENCY && request->with_alert;
    if (raises && info_is(step->info, I_ALERT, true) && !state->is_private) {
        request->with_alert = false; /* it has gone on, and its receipt is to come */
        await_confirmation(step, state);
    } else if (step->sip->status != 403 &&
               !(raises && state->machines[MCPTT_MEA] == ALERT_INITIATED)) {
        follow_up_alert(step, call, *request);
    }
    request_failed(state, request);
}
