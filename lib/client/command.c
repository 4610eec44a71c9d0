#include "client/command.h"

#include "agent/refusal.h"
#include "client/adhoc.h"
#include "client/ambient_listening.h"
#include "client/conference.h"
#include "client/incoming.h"
#include "client/location.h"
#include "client/message.h"
#include "client/new_call.h"
#include "client/outgoing_call.h"
#include "client/pre_established.h"
#include "client/records/call.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/records/machines.h"
#include "client/steps/answer.h"
#include "client/steps/authorisation.h"
#include "client/steps/deferral.h"
#include "client/steps/follow_up.h"
#include "client/steps/indication.h"
#include "client/steps/priority.h"
#include "client/steps/release.h"
#include "client/steps/target.h"
#include "client/steps/variant.h"
#include "client/user_request/asked.h"
#include "client/user_request/asking.h"

static void raise_or_cancel_alert(struct step *step, slice group, bool raise)
{
    enter(step, raise ? "12.1.1.1" : "12.1.1.2");
    if (refuse_command(step, check_may_alert(step, group, MCPTT_CALL_PREARRANGED, raise), group) ||
        refuse(step, raise ? check_group_usable(step, group) : R_NONE))
        return;
    if (raise)
        send_alert(step, group, step->event.location);
    else
        send_cancellation(step, group,
                          (struct priority_request){.with_alert = true,
                                                    .alert_of = other_user_named(step),
                                                    .location = step->event.location});
}

/* The alert of an emergency command needs only its own permission, and no emergency. */
static void refuse_all_but_alert(struct step *step, slice target, mcptt_call_type type,
                                 enum request_kind kind, enum reason not_allowed,
                                 enum reason not_applicable)
{
    if (!refuse_command(step, not_allowed, target))
        refuse(step, not_applicable);
    bool has_alert = step->event.flags & MCPTT_WITH_ALERT &&
                     (kind == ASK_EMERGENCY || kind == ASK_CANCEL_EMERGENCY);
    if (has_alert && !call_is_transient(type) &&
        !check_may_alert(step, target, type, kind == ASK_EMERGENCY))
        raise_or_cancel_alert(step, target, kind == ASK_EMERGENCY);
}

/* With no call, what the client believes of a group may be out of date, or lost in a restart. So
 * the controlling function is asked. */
static enum reason check_applies_now(const struct group_state *state,
                                     const struct client_call *call, enum request_kind kind,
                                     uint32_t flags)
{
    struct priority_request request = {kind, .with_alert = call && flags & MCPTT_WITH_ALERT};
    return call || state->is_private || state->is_adhoc ? check_request_applies(state, &request)
                                                        : R_NONE;
}

static void ask_in_call(struct step *step, struct client_call *call,
                        struct priority_request request)
{
    call->key = slice_or(slice_of(step->event.key_management), call->key);
    if (call->stage == CALLING && !shown_target(call->target).size)
        name_callees(step, call);
    bool is_unanswered = call->stage == CALLING && !is_cancellation(request.kind);
    bool is_repeat = request.kind == call->sent.kind && !call->wanted.kind;
    if (is_unanswered && is_repeat && request.with_alert && !call_is_transient(call->type))
        send_alert(step, call->target, request.location);
    else if (is_unanswered && (!is_repeat || request.with_alert || request.location.size))
        call_again_with_priority(step, call, request);
    else
        request_in_call(step, call, request);
}

/* It has no MESSAGE, so it goes as the cancellation of an emergency that is over already. */
static void cancel_private_alert(struct step *step, struct client_call *call)
{
    enter(step, "11.1.1.2.1.4");
    if (!refuse_command(step, check_may_alert(step, call->target, MCPTT_CALL_PRIVATE, false),
                        call->target) &&
        !refuse(step, call->priority || call->stage != ESTABLISHED ? R_IN_EMERGENCY : R_NONE))
        request_in_call(step, call,
                        (struct priority_request){ASK_CANCEL_EMERGENCY, true,
                                                  .alert_of = other_user_named(step)});
}

static void change_priority(struct step *step, slice target, enum request_kind kind)
{
    mcptt_call_type type = type_of_target(step, target);
    bool is_private = call_is_private(type);
    struct client_call *call = call_with(step->store, target);
    struct group_state *state = group_state_for(step, target, is_private);
    state->is_adhoc = type == MCPTT_CALL_ADHOC;
    enum reason not_allowed = check_may_request(step, kind, target, type);
    enum reason not_applicable = check_applies_now(state, call, kind, step->event.flags);
    variant_of(step)->enter_request(step, call ? type : MCPTT_CALL_NONE, kind);
    /* With nothing that they could cancel for the group, a user still leaves their own state. */
    bool leaves_own_state = kind == ASK_CANCEL_EMERGENCY && user_in_emergency(step->store) &&
                            state->machines[MCPTT_MEA] == ALERT_NONE && !step->event.user &&
                            (state->machines[MCPTT_MEG] == STATE_NONE || (!call && not_allowed));

    if (leaves_own_state) {
        set_user_emergency(step, false);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_OWN_EMERGENCY_ENDED);
    } else if (not_allowed || not_applicable) {
        refuse_all_but_alert(step, target, type, kind, not_allowed, not_applicable);
    } else if (call) {
        ask_in_call(step, call, request_of_command(step, kind, target, type));
    } else if (is_cancellation(kind)) {
        send_cancellation(step, target, request_of_command(step, kind, target, type));
    } else {
        new_call(step, target, kind, NO_TEXT);
    }
    group_state_tidy(step, group_state_for(step, target, is_private));
}

static void answer_or_decline(struct step *step, struct client_call *call, bool answer)
{
    const char *clause = call && call_is_private(call->type) ? "6.2.3.2.1" : "6.2.3.2.2";
    enter(step, clause);
    if (refuse(step, call ? R_NONE : R_NO_CALL))
        return;
    if (!answer) {
        decline_call(step, call);
        return;
    }
    answer_call(step, call);
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
}

static void leave(struct step *step, slice target)
{
    enter(step, "6.2.4.1");
    refuse(step, R_NO_CALL);
    stop_listening(step, target);
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (!slice_equal(call->target, target) || is_ambient(call))
            continue;
        if (call->stage == RINGING) {
            answer_or_decline(step, call, false);
            continue;
        }
        /* What the user has given up must not pass to another call with the group. An alert or a
         * cancellation needs no call, and goes on. */
        if (call->sent.kind && call->wanted.kind)
            merge_requests(step, call);
        struct priority_request pending = call->sent.kind ? call->sent : call->wanted;
        if (is_cancellation(pending.kind))
            follow_up_request(step, call, pending);
        else
            follow_up_alert(step, call, pending);
        request_failed(group_state_of(step, call), &call->wanted);
        request_failed(group_state_of(step, call), &call->sent);
        static const char *const clauses[][2] = {{"6.2.4.1", "6.2.4.2"}, {"6.2.5.1", "6.2.5.2"}};
        const char *clause = clauses[call_is_private(call->type)][!call->leg];
        if (call->type == MCPTT_CALL_ADHOC)
            clause = step->event.flags & MCPTT_WITH_RELEASE_FOR_ALL ? "17.2.3.1.1" : "17.2.4.1.1";
        hang_up(step, call);
        enter(step, clause);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
    }
}

static void run_on_target(struct step *step, mcptt_command command, slice target)
{
    struct client_call *call = call_with(step->store, target);
    set_subject(step, target);
    if (step->event.call_type == MCPTT_CALL_AMBIENT_LISTENING) {
        run_listening_command(step, target);
        return;
    }
    switch (command) {
    case MCPTT_COMMAND_CALL:
    case MCPTT_COMMAND_REJOIN:
        call_or_rejoin(step, target, command == MCPTT_COMMAND_REJOIN);
        break;
    case MCPTT_COMMAND_ANSWER:
    case MCPTT_COMMAND_DECLINE:
        answer_or_decline(step, ringing_call(step->store, target), command == MCPTT_COMMAND_ANSWER);
        break;
    case MCPTT_COMMAND_HANGUP:
        leave(step, target);
        break;
    case MCPTT_COMMAND_EMERGENCY:
        change_priority(step, target, ASK_EMERGENCY);
        break;
    case MCPTT_COMMAND_IMMINENT_PERIL:
        change_priority(step, target, ASK_PERIL);
        break;
    case MCPTT_COMMAND_CANCEL_EMERGENCY:
        change_priority(step, target, ASK_CANCEL_EMERGENCY);
        break;
    case MCPTT_COMMAND_CANCEL_IMMINENT_PERIL:
        change_priority(step, target, ASK_CANCEL_PERIL);
        break;
    case MCPTT_COMMAND_ALERT:
    case MCPTT_COMMAND_CANCEL_ALERT:
        if (command == MCPTT_COMMAND_CANCEL_ALERT && call && call_is_private(call->type))
            cancel_private_alert(step, call);
        else if (!refuse(step, call_is_transient(type_of_target(step, target)) ? R_UNSUPPORTED_CALL
                                                                               : R_NONE))
            raise_or_cancel_alert(step, target, command == MCPTT_COMMAND_ALERT);
        break;
    case MCPTT_COMMAND_UNSUBSCRIBE:
        unsubscribe(step, subscription_to(step->store, target));
        break;
    default:
        enter(step, "10.1.3.2");
        if (!refuse(step, call ? R_NONE : R_NO_CALL))
            subscribe(step, call, command == MCPTT_COMMAND_FETCH_ROSTER);
        break;
    }
}

static void leave_everything(struct step *step)
{
    mcptt_decision undecided = *step->decision;
    EACH_RECORD (leg, leg, step->store, &subscription_leg)
        if (leg->confirmed && !client_leg(leg)->unsubscribing)
            unsubscribe(step, leg);
    give_errands_up(step);
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (is_ambient(call))
            call_end(step, call);
        else
            leave(step, call->target);
    }
    release_sessions(step);
    forget_reporting(step);
    restore_conclusion(step, &undecided);
}

void run_command(struct step *step)
{
    mcptt_command command = step->event.command;
    require(step, mcptt_command_name(command), "event.command is unknown");
    require(step, step->user_id.size, "context.user is required");
    take_position(step);
    enter(step, "6.2");
    if (command > MCPTT_COMMAND_REPORT_LOCATION) {
        require(step, false, "event.command is for a participating function");
    } else if (command == MCPTT_COMMAND_REPORT_LOCATION) {
        report_location(step);
    } else if (command >= MCPTT_COMMAND_REQUEST_PRIVATE_CALL) {
        ask_user(step);
    } else if (command >= MCPTT_COMMAND_ADD_PARTICIPANTS) {
        change_adhoc_participants(step);
    } else if (command >= MCPTT_COMMAND_REGISTER) {
        require(step, is_client_id(slice_of(step->user.client_id)),
                "user.client_id is required, as one word");
        if (command == MCPTT_COMMAND_SIGN_OFF && step->role->role == MCPTT_ROLE_CLIENT)
            leave_everything(step);
        variant_of(step)->sign_on_command(step);
    } else if (command == MCPTT_COMMAND_PRE_ESTABLISH) {
        if (!refuse(step, step->role->role == MCPTT_ROLE_CLIENT ? R_NONE : R_NO_PRE_ESTABLISHED))
            set_up_session(step);
    } else if (command == MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED) {
        release_sessions(step);
    } else {
        slice target = target_of_command(step, command == MCPTT_COMMAND_ANSWER ||
                                                   command == MCPTT_COMMAND_DECLINE);
        if (!target.size)
            return;
        uint32_t last_id = step->store->last_id;
        run_on_target(step, command, target);
        if (step->decision->verdict == MCPTT_VERDICT_REJECT)
            return;
        supersede_messages(step, target, last_id);
        hasten_waiting_report(step);
    }
}
