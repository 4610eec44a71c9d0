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
#include "client/user_request/originating.h"
#include "client/user_request/terminating.h"

static void raise_or_cancel_alert(struct step *step, slice group, bool raise)
{
    bool is_unusable = raise && check_group_usable(step, group);
    enter(step, raise ? "12.1.1.1" : "12.1.1.2");
    if (refuse_command(step, is_unusable ? R_PRECONFIGURED_ALERT : R_NONE, group) ||
        refuse_command(step, check_may_alert(step, group, MCPTT_CALL_PREARRANGED, raise), group))
        return;
    if (raise)
        send_alert(step, group, location_of_command(step, true), choices_of_command(step));
    else
        send_cancellation(
            step, group,
            (struct priority_request){.with_alert = true, .alert_of = other_user_named(step)},
            slice_of(step->event.alias));
}

/* If the user may not raise or cancel the emergency, the command's alert still goes by MESSAGE. */
static void send_alert_alone(struct step *step, slice target, mcptt_call_type type,
                             enum request_kind kind)
{
    bool has_alert = step->event.flags & MCPTT_WITH_ALERT &&
                     (kind == ASK_EMERGENCY || kind == ASK_CANCEL_EMERGENCY);
    if (has_alert && !call_is_transient(type) &&
        !check_may_alert(step, target, type, kind == ASK_EMERGENCY))
        raise_or_cancel_alert(step, target, kind == ASK_EMERGENCY);
}

/* The originating clauses go on after an unauthorised priority request, so the user gets an
 * ordinary call: 10.1.1.2.1.1 steps 1 and 2, 10.1.2.2.2.1 steps 4b and 6b, and 11.1.1.2.1.1 step
 * 3b. */
static bool goes_on_as_ordinary_call(mcptt_call_type type, enum request_kind kind)
{
    if (type == MCPTT_CALL_PREARRANGED || type == MCPTT_CALL_CHAT)
        return !is_cancellation(kind);
    return call_is_private(type) && kind == ASK_EMERGENCY;
}

static enum reason check_applies_now(const struct group_state *state,
                                     const struct client_call *call, enum request_kind kind)
{
    /* 11.1.1.2.1.4 cancels a private emergency by re-INVITE, so it needs a call. */
    if (state->is_private && is_cancellation(kind) && (!call || call->stage != ESTABLISHED)) {
        if (state->machines[MCPTT_MEG] == STATE_NONE)
            return R_NOTHING_TO_CANCEL;
        return call && call->stage == CALLING ? R_NONE : R_NO_CALL;
    }
    return check_request_applies(state, call, kind);
}

/* What this command chooses is added to the choices of the call that is still unanswered. */
static void call_again_as_commanded(struct step *step, struct client_call *call,
                                    struct priority_request request)
{
    const uint32_t modes = MCPTT_WITH_AUTO_ANSWER | MCPTT_WITH_MANUAL_ANSWER |
                           MCPTT_WITH_FORCED_ANSWER | MCPTT_WITH_REQUIRED_MODE;
    uint32_t flags = flags_of_call(step, (mcptt_call_type)call->type, call->target);
    if (step->event.flags & flags & modes)
        call->flags = (call->flags & ~modes) | (flags & modes);
    call->flags |= flags & (MCPTT_WITH_FLOOR_REQUEST | MCPTT_WITH_FULL_DUPLEX |
                            MCPTT_WITH_END_TO_END_SECURITY);
    call->broadcast |= may_be_broadcast(call) && flags & MCPTT_WITH_BROADCAST;
    call_again_with_priority(step, call, request);
}

static void ask_in_call(struct step *step, struct client_call *call,
                        struct priority_request request)
{
    struct user_choices choices = choices_of_command(step);
    call->choices.alias = slice_or(choices.alias, call->choices.alias);
    call->choices.priority = slice_or(choices.priority, call->choices.priority);
    call->key = slice_or(slice_of(step->event.key_management), call->key);
    if (call->stage == CALLING && !shown_target(call->target).size)
        name_callees(step, call);
    bool is_unanswered = call->stage == CALLING && !is_cancellation(request.kind);
    bool is_repeat = request.kind == call->sent.kind && !call->wanted.kind;
    if (is_unanswered && is_repeat && request.with_alert && !call_is_transient(call->type))
        send_alert(step, call->target, request.location, call->choices);
    else if (is_unanswered && (!is_repeat || request.with_alert || request.location.size))
        call_again_as_commanded(step, call, request);
    else
        request_in_call(step, call, request);
}

/* A private alert has no MESSAGE. It is cancelled by the re-INVITE that cancels an emergency, even
 * though that emergency is over. */
static void cancel_private_alert(struct step *step, struct client_call *call)
{
    const struct group_state *state = find_group_state(step->store, call->target);
    bool has_emergency = call->priority || (state && state->machines[MCPTT_MEG] != STATE_NONE);
    enum reason not_allowed = check_may_request(step, ASK_CANCEL_EMERGENCY, call->target,
                                                MCPTT_CALL_PRIVATE); /* step 1 */
    if (!not_allowed)
        not_allowed = check_may_alert(step, call->target, MCPTT_CALL_PRIVATE, false);
    enter(step, "11.1.1.2.1.4");
    if (!refuse_command(step, not_allowed, call->target) &&
        !refuse(step, has_emergency || call->stage != ESTABLISHED ? R_IN_EMERGENCY : R_NONE))
        request_in_call(
            step, call,
            (struct priority_request){ASK_CANCEL_EMERGENCY, true,
                                      .with_floor = step->event.flags & MCPTT_WITH_FLOOR_REQUEST,
                                      .location = location_of_command(step, false),
                                      .alert_of = other_user_named(step)});
}

static void change_priority(struct step *step, slice target, enum request_kind kind)
{
    mcptt_call_type type = type_of_target(step, target);
    bool is_private = call_is_private(type);
    struct client_call *call = call_with(step->store, target);
    /* 10.1.1.2.1.4: a user who has not joined the group's call cancels by MESSAGE. */
    if (call && call->stage == RINGING && is_cancellation(kind) && !call_is_transient(type))
        call = NULL;
    struct group_state *state = group_state_for(step, target, is_private);
    state->is_adhoc = type == MCPTT_CALL_ADHOC;
    enum reason not_allowed = check_may_request(step, kind, target, type);
    enum reason not_applicable = check_applies_now(state, call, kind);
    variant_of(step)->enter_request(step, call ? type : MCPTT_CALL_NONE, kind);
    /* G.1: a user who has nothing that they could cancel still clears their own state. */
    bool has_nothing_to_send =
        (not_allowed || not_applicable) &&
        (state->machines[MCPTT_MEG] == STATE_NONE ? !has_own_emergency_call(step) : !call);
    bool leaves_own_state = kind == ASK_CANCEL_EMERGENCY && user_in_emergency(step->store) &&
                            state->machines[MCPTT_MEA] == ALERT_NONE && !step->event.user &&
                            has_nothing_to_send;

    if (leaves_own_state) {
        if (not_allowed && (call || state->machines[MCPTT_MEG] != STATE_NONE))
            show_not_authorised(step, not_allowed, target);
        set_user_emergency(step, false);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_OWN_EMERGENCY_ENDED);
    } else if (not_allowed && !call && goes_on_as_ordinary_call(type, kind)) {
        new_call(step, target, kind, NO_TEXT);
        send_alert_alone(step, target, type, kind);
    } else if (not_allowed || not_applicable) {
        if (!refuse_command(step, not_allowed, target))
            refuse(step, not_applicable);
        send_alert_alone(step, target, type, kind);
    } else if (call) {
        ask_in_call(step, call, request_of_command(step, kind, target, type));
        /* 6.2.8.3.6, last step 5, holds even if the user may not cancel their alert. */
        if (is_private && kind == ASK_CANCEL_EMERGENCY && step->event.flags & MCPTT_WITH_ALERT &&
            !other_user_named(step).size && !state->raised_by_others)
            set_user_emergency(step, false);
    } else if (is_cancellation(kind)) {
        send_cancellation(step, target, request_of_command(step, kind, target, type),
                          slice_of(step->event.alias));
    } else {
        new_call(step, target, kind, NO_TEXT);
    }
    group_state_prune(step, group_state_for(step, target, is_private));
}

/* An ad hoc call cannot carry an alert, so that goes by MESSAGE to the profile's group. */
static void declare_emergency(struct step *step, slice target)
{
    const mcptt_user *user = &step->user;
    slice for_alerts = slice_or(slice_of(user->alert_group), slice_of(user->default_alert_group));
    slice for_calls =
        slice_or(slice_of(user->emergency_group), slice_of(user->default_emergency_group));
    slice group = identity_of(step, slice_or(for_alerts, for_calls));
    bool has_separate_alert = step->event.flags & MCPTT_WITH_ALERT && group.size &&
                              type_of_target(step, target) == MCPTT_CALL_ADHOC;
    if (has_separate_alert)
        step->event.flags &= ~(uint32_t)MCPTT_WITH_ALERT;
    change_priority(step, target, ASK_EMERGENCY);
    if (!has_separate_alert)
        return;
    mcptt_decision of_call = *step->decision;
    uint32_t last_id = step->store->last_id;
    step->event.flags |= MCPTT_WITH_ALERT;
    raise_or_cancel_alert(step, group, true);
    supersede_messages(step, group, last_id);
    if (of_call.verdict != MCPTT_VERDICT_REJECT)
        restore_conclusion(step, &of_call);
}

static void answer_or_decline(struct step *step, struct client_call *call, bool answer)
{
    const char *clause = call && call_is_private(call->type) ? "6.2.3.2.1" : "6.2.3.2.2";
    enter(step, clause);
    if (refuse(step, call ? R_NONE : R_NO_CALL))
        return;
    if (!answer) {
        /* An invitation that has arrived more than once is declined each time. */
        for (slice target = call->target; call; call = ringing_call(step->store, target))
            decline_call(step, call);
        return;
    }
    answer_call(step, call);
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
    if (!call_is_private(call->type))
        refuse_further_invitations(step, call);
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
            enter(step, call_is_private(call->type) ? "6.2.3.2.1" : "6.2.3.2.2");
            decline_call(step, call);
            continue;
        }
        /* A pending emergency or imminent peril is given up with the call (6.2.8.1.17). An alert or
         * a cancellation needs no call, and goes on by MESSAGE. */
        if (call->sent.kind && call->wanted.kind)
            merge_requests(step, call);
        struct priority_request pending = call->sent.kind ? call->sent : call->wanted;
        if (is_cancellation(pending.kind))
            follow_up_request(step, call, pending);
        else
            follow_up_alert(step, call, pending);
        requests_end_with_call(group_state_of(step, call), call);
        static const char *const clauses[][2] = {{"6.2.4.1", "6.2.4.2"},
                                                 {"6.2.5.1", "6.2.5.2"},
                                                 {"17.2.3.1.1", "17.2.3.2.1"},
                                                 {"17.2.4.1.1", "17.2.4.2.1"}};
        const char *clause = clauses[call_is_private(call->type)][!call->leg];
        if (call->type == MCPTT_CALL_ADHOC)
            clause = clauses[step->event.flags & MCPTT_WITH_RELEASE_FOR_ALL ? 2 : 3][!call->leg];
        hang_up(step, call);
        enter(step, clause);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
    }
}

/* Only a group has a MESSAGE for alerts. A private alert has ended with its call. */
static enum reason check_has_alert_message(mcptt_command command, mcptt_call_type type)
{
    if (command == MCPTT_COMMAND_CANCEL_ALERT && call_is_private(type))
        return R_NOTHING_TO_CANCEL;
    return call_is_transient(type) ? R_UNSUPPORTED_CALL : R_NONE;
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
        declare_emergency(step, target);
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
        else if (!refuse(step, check_has_alert_message(command, type_of_target(step, target))))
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
    give_remote_requests_up(step);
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
    require(step, !step->event.position || !step->event.location.size,
            "event.position and event.location exclude each other");
    enter(step, "6.2");
    if (command == MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED) {
        modify_sessions(step);
    } else if (command > MCPTT_COMMAND_REPORT_LOCATION) {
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
        slice target = target_of_command(step);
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
