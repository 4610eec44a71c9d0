#include "client/command.h"

#include "agent/refusal.h"
#include "client/conference.h"
#include "client/incoming.h"
#include "client/message.h"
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
#include "client/steps/variant.h"
#include "procedure/identity.h"

static slice dedicated_group(const struct step *step, mcptt_command command)
{
    if (command == MCPTT_COMMAND_ALERT || command == MCPTT_COMMAND_CANCEL_ALERT)
        return slice_of(step->user.alert_group);
    bool of_peril =
        command == MCPTT_COMMAND_IMMINENT_PERIL || command == MCPTT_COMMAND_CANCEL_IMMINENT_PERIL;
    return slice_of(of_peril ? step->user.imminent_peril_group : step->user.emergency_group);
}

/* The target that is named, or else that of the only call. Empty after a refusal. */
static slice target_of_command(struct step *step, bool ringing_only)
{
    slice target = identity_of(step, slice_of(step->event.target));
    if (target.size)
        return target;
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (ringing_only && call->stage != RINGING)
            continue;
        if (target.size && !slice_equal(target, call->target)) {
            refuse(step, R_WHICH_CALL);
            return NO_TEXT;
        }
        target = call->target;
    }
    mcptt_command command = step->event.command;
    if (!target.size && command >= MCPTT_COMMAND_EMERGENCY && command <= MCPTT_COMMAND_CANCEL_ALERT)
        target = identity_of(step, dedicated_group(step, command));
    refuse(step, target.size ? R_NONE : R_NO_CALL);
    return target;
}

static mcptt_call_type type_of_target(struct step *step, slice target)
{
    const struct client_call *call = call_with(step->store, target);
    const mcptt_group *group = known_group(step, target);
    if (call)
        return (mcptt_call_type)call->type;
    if (step->event.flags & MCPTT_WITH_CALLED_ALIAS || group_is_alias(group))
        return MCPTT_CALL_PRIVATE;
    return step->event.call_type || !group ? step->event.call_type : group->config.type;
}

/* The event's user, unless that is the client's own. */
static slice other_user_named(struct step *step)
{
    slice user = identity_of(step, slice_of(step->event.user));
    return slice_equal(user, step->user_id) ? NO_TEXT : user;
}

/* An alert that the user may not raise or cancel is left out; the emergency goes on without it. */
static struct priority_request request_of_command(struct step *step, enum request_kind kind,
                                                  slice target, bool is_private)
{
    struct priority_request request = {kind,
                                       .with_floor = step->event.flags & MCPTT_WITH_FLOOR_REQUEST};
    bool may_have_alert = kind == ASK_EMERGENCY || kind == ASK_CANCEL_EMERGENCY;
    if (!is_cancellation(kind))
        request.location = step->event.location;
    if (!may_have_alert || !(step->event.flags & MCPTT_WITH_ALERT))
        return request;
    enum reason reason = check_may_alert(step, target, is_private, kind == ASK_EMERGENCY);
    if (reason)
        indicate(step, MCPTT_INDICATE_NOT_AUTHORISED, target, step->user_id)->text =
            reasons[reason].sentence;
    request.with_alert = !reason;
    request.alert_of = kind == ASK_CANCEL_EMERGENCY && !reason ? other_user_named(step) : NO_TEXT;
    return request;
}

static void new_call(struct step *step, slice target, enum request_kind kind, slice rejoined)
{
    mcptt_call_type type = type_of_target(step, target);
    bool is_private = type == MCPTT_CALL_PRIVATE;
    require(step, type || rejoined.size,
            "event.call_type is required, unless the target is the context's group");
    if (refuse(step, check_group_usable(step, target)))
        return;
    /* G.1: while the user is in an emergency, their group calls are emergency calls. */
    if (!is_private && user_in_emergency(step->store) &&
        !check_may_request(step, ASK_EMERGENCY, target, false))
        kind = ASK_EMERGENCY;

    struct client_call *call = client_call_new(step, type ? type : MCPTT_CALL_PREARRANGED, target);

    call->flags =
        is_private ? step->event.flags : step->event.flags & ~(uint32_t)MCPTT_WITH_FULL_DUPLEX;
    call->key = slice_of(step->event.key_management);
    if (group_is_alias(known_group(step, target)))
        call->flags |= MCPTT_WITH_CALLED_ALIAS;
    call->own_alias = slice_of(step->event.alias);
    if (call->flags & MCPTT_WITH_CALLED_ALIAS)
        call->flags |= MCPTT_WITH_OWN_DIALOG; /* the media plane could not redirect it */
    call->broadcast = !is_private && call->flags & MCPTT_WITH_BROADCAST;
    /* The old call may be over. A call for help joins or starts one, whichever it takes. */
    call->rejoining = rejoined.size && (kind == ASK_NOTHING || !type);
    call->identity = call->rejoining ? rejoined : NO_TEXT;
    start_call(step, call, request_of_command(step, kind, target, is_private));
}

static void call_or_rejoin(struct step *step, slice target, bool rejoin)
{
    const struct group_state *known = record_find(step->store, &group_state_type, BY_NAME, target);
    struct client_call *call = call_with(step->store, target);
    slice identity =
        slice_or(slice_of(step->event.session_identity), known ? known->identity : NO_TEXT);
    enter(step, rejoin ? "10.1.1.2.4.1" : "10.1.1.2.1.1");
    if (!refuse(step, call ? R_IN_CALL_ALREADY : R_NONE) &&
        !refuse(step, rejoin && !identity.size ? R_NO_CALL : R_NONE))
        new_call(step, target, ASK_NOTHING, rejoin ? identity : NO_TEXT);
}

static void raise_or_cancel_alert(struct step *step, slice group, bool raise)
{
    enter(step, raise ? "12.1.1.1" : "12.1.1.2");
    if (refuse_command(step, check_may_alert(step, group, false, raise), group) ||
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
static void refuse_all_but_alert(struct step *step, slice target, bool is_private,
                                 enum request_kind kind, enum reason not_allowed,
                                 enum reason not_applicable)
{
    if (!refuse_command(step, not_allowed, target))
        refuse(step, not_applicable);
    bool has_alert = step->event.flags & MCPTT_WITH_ALERT &&
                     (kind == ASK_EMERGENCY || kind == ASK_CANCEL_EMERGENCY);
    if (has_alert && !is_private && !check_may_alert(step, target, false, kind == ASK_EMERGENCY))
        raise_or_cancel_alert(step, target, kind == ASK_EMERGENCY);
}

/* With no call, what the client believes of a group may be out of date, or lost in a restart. So
 * the controlling function is asked. */
static enum reason check_applies_now(const struct group_state *state,
                                     const struct client_call *call, enum request_kind kind,
                                     uint32_t flags)
{
    struct priority_request request = {kind, .with_alert = call && flags & MCPTT_WITH_ALERT};
    return call || state->is_private ? check_request_applies(state, &request) : R_NONE;
}

static void ask_in_call(struct step *step, struct client_call *call,
                        struct priority_request request)
{
    call->key = slice_or(slice_of(step->event.key_management), call->key);
    bool is_unanswered = call->stage == CALLING && !is_cancellation(request.kind);
    bool is_repeat = request.kind == call->sent.kind && !call->wanted.kind;
    if (is_unanswered && is_repeat && request.with_alert && call->type != MCPTT_CALL_PRIVATE)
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
    if (!refuse_command(step, check_may_alert(step, call->target, true, false), call->target) &&
        !refuse(step, call->priority || call->stage != ESTABLISHED ? R_IN_EMERGENCY : R_NONE))
        request_in_call(step, call,
                        (struct priority_request){ASK_CANCEL_EMERGENCY, true,
                                                  .alert_of = other_user_named(step)});
}

static void change_priority(struct step *step, slice target, enum request_kind kind)
{
    mcptt_call_type type = type_of_target(step, target);
    bool is_private = type == MCPTT_CALL_PRIVATE;
    struct client_call *call = call_with(step->store, target);
    struct group_state *state = group_state_for(step, target, is_private);
    enum reason not_allowed = check_may_request(step, kind, target, is_private);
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
        refuse_all_but_alert(step, target, is_private, kind, not_allowed, not_applicable);
    } else if (call) {
        ask_in_call(step, call, request_of_command(step, kind, target, is_private));
    } else if (is_cancellation(kind)) {
        send_cancellation(step, target, request_of_command(step, kind, target, false));
    } else {
        new_call(step, target, kind, NO_TEXT);
    }
    group_state_tidy(step, group_state_for(step, target, is_private));
}

static void answer_or_decline(struct step *step, struct client_call *call, bool answer)
{
    const char *clause = call && call->type == MCPTT_CALL_PRIVATE ? "6.2.3.2.1" : "6.2.3.2.2";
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
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (!slice_equal(call->target, target))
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
        const char *clause = clauses[call->type == MCPTT_CALL_PRIVATE][!call->leg];
        hang_up(step, call);
        enter(step, clause);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
    }
}

static void run_on_target(struct step *step, mcptt_command command, slice target)
{
    struct client_call *call = call_with(step->store, target);
    set_subject(step, target);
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
        if (command == MCPTT_COMMAND_CANCEL_ALERT && call && call->type == MCPTT_CALL_PRIVATE)
            cancel_private_alert(step, call);
        else if (!refuse(step, type_of_target(step, target) == MCPTT_CALL_PRIVATE
                                   ? R_UNSUPPORTED_CALL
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
    EACH_RECORD (client_call, call, step->store, &client_call_type)
        leave(step, call->target);
    release_sessions(step);
    restore_conclusion(step, &undecided);
}

void run_command(struct step *step)
{
    mcptt_command command = step->event.command;
    require(step, mcptt_command_name(command), "event.command is unknown");
    require(step, step->user_id.size, "context.user is required");
    require(step, step->event.target || command != MCPTT_COMMAND_CALL, "event.target is required");
    enter(step, "6.2");
    if (command >= MCPTT_COMMAND_REGISTER) {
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
        if (step->decision->verdict != MCPTT_VERDICT_REJECT)
            supersede_messages(step, target, last_id);
    }
}
