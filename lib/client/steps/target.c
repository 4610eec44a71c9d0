#include "client/steps/target.h"

#include "agent/refusal.h"
#include "base/words.h"
#include "client/records/call.h"
#include "client/records/group_state.h"
#include "client/steps/authorisation.h"
#include "procedure/callees.h"
#include "procedure/identity.h"

/* The placeholder for the target of a new call, if the command names several callees. */
static slice stand_in_for(struct step *step, slice target)
{
    mcptt_command command = step->event.command;
    if (command != MCPTT_COMMAND_CALL && command != MCPTT_COMMAND_EMERGENCY &&
        command != MCPTT_COMMAND_IMMINENT_PERIL)
        return NO_TEXT;
    if (step->event.call_type == MCPTT_CALL_FIRST_TO_ANSWER && !is_call_to_alias(step, target))
        return UNANSWERED_FIRST_TO_ANSWER;
    return step->event.call_type == MCPTT_CALL_ADHOC && !is_adhoc_group(step, target)
               ? UNANSWERED_ADHOC
               : NO_TEXT;
}

/* Whether a command without a target could be about that call. */
static bool could_be_about(struct step *step, const struct client_call *call)
{
    mcptt_call_type type = (mcptt_call_type)call->type;
    mcptt_command command = step->event.command;
    if (is_hidden(call) || is_unannounced(call))
        return false;
    if (is_ambient(call))
        return command == MCPTT_COMMAND_HANGUP;
    if (command == MCPTT_COMMAND_ANSWER || command == MCPTT_COMMAND_DECLINE)
        return call->stage == RINGING;
    if (command == MCPTT_COMMAND_ALERT)
        return !call_is_transient(type);
    if (command == MCPTT_COMMAND_EMERGENCY && step->event.call_type == MCPTT_CALL_PRIVATE)
        return call_is_private(type);
    return true;
}

/* Whether the command can have an effect in that call. */
static bool applies_in(struct step *step, const struct client_call *call)
{
    mcptt_call_type type = (mcptt_call_type)call->type;
    const struct group_state *state = find_group_state(step->store, call->target);
    switch (step->event.command) {
    case MCPTT_COMMAND_EMERGENCY:
        return !check_may_request(step, ASK_EMERGENCY, call->target, type);
    case MCPTT_COMMAND_IMMINENT_PERIL:
        return !check_may_request(step, ASK_PERIL, call->target, type);
    case MCPTT_COMMAND_ALERT:
        return !check_may_alert(step, call->target, type, true);
    case MCPTT_COMMAND_CANCEL_EMERGENCY:
        return state && state->machines[MCPTT_MEG] != STATE_NONE;
    case MCPTT_COMMAND_CANCEL_IMMINENT_PERIL:
        return state && state->machines[MCPTT_MIG] != STATE_NONE;
    case MCPTT_COMMAND_CANCEL_ALERT:
        return !step->user.alert_group || call_is_private(type);
    default:
        return true;
    }
}

/* The targets that a command could be about. */
struct candidates {
    slice target;
    bool are_several;
};

static void add_candidate(struct candidates *candidates, slice target)
{
    candidates->are_several |= candidates->target.size && !slice_equal(candidates->target, target);
    candidates->target = target;
}

static slice sole_target(struct candidates candidates)
{
    return candidates.are_several ? NO_TEXT : candidates.target;
}

/* The target of the user's own alert, if the command cancels that and there is only one. */
static slice target_of_own_alert(struct step *step)
{
    struct candidates alerted = {0};
    if (step->event.command != MCPTT_COMMAND_CANCEL_ALERT || other_user_named(step).size)
        return NO_TEXT;
    EACH_RECORD (group_state, state, step->store, &group_state_type)
        if (state->machines[MCPTT_MEA] != ALERT_NONE)
            add_candidate(&alerted, text_of(state, BY_NAME));
    return sole_target(alerted);
}

static bool cancels_own_emergency(struct step *step)
{
    return step->event.command == MCPTT_COMMAND_CANCEL_EMERGENCY && !step->event.call_type &&
           !other_user_named(step).size && user_in_emergency(step->store);
}

/* The targets of the emergencies that the user has raised, if the command cancels such a one. */
static struct candidates own_emergencies(struct step *step)
{
    struct candidates raised = {0};
    if (!cancels_own_emergency(step))
        return raised;
    EACH_RECORD (group_state, state, step->store, &group_state_type)
        if (state->machines[MCPTT_MEG] != STATE_NONE && !state->raised_by_others)
            add_candidate(&raised, text_of(state, BY_NAME));
    return raised;
}

static slice private_recipient(const mcptt_user *user)
{
    return slice_or(slice_of(user->private_emergency_recipient),
                    slice_of(user->default_private_recipient));
}

/* The entry of the user profile for that command: the dedicated group or preconfigured recipient,
 * or else the entry's URI for when nothing is selected (12.1.1.1 step 4a i). */
static slice target_in_profile(const struct step *step)
{
    const mcptt_user *user = &step->user;
    switch (step->event.command) {
    case MCPTT_COMMAND_EMERGENCY:
    case MCPTT_COMMAND_CANCEL_EMERGENCY:
        if (step->event.call_type == MCPTT_CALL_PRIVATE)
            return private_recipient(user);
        return slice_or(
            slice_or(slice_of(user->emergency_group), slice_of(user->default_emergency_group)),
            step->event.call_type ? NO_TEXT : private_recipient(user));
    case MCPTT_COMMAND_IMMINENT_PERIL:
    case MCPTT_COMMAND_CANCEL_IMMINENT_PERIL:
        return slice_or(slice_of(user->imminent_peril_group),
                        slice_of(user->default_imminent_peril_group));
    case MCPTT_COMMAND_ALERT:
    case MCPTT_COMMAND_CANCEL_ALERT:
        return slice_or(slice_of(user->alert_group), slice_of(user->default_alert_group));
    default:
        return NO_TEXT;
    }
}

/* The target of the user's only call counts as the selected one. If the command can have no effect
 * in that call, or the user has several calls, a call for help goes to the profile's target. */
static slice implied_target(struct step *step)
{
    mcptt_command command = step->event.command;
    struct candidates calls = {0};
    struct candidates applicable = {0};
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if (!could_be_about(step, call))
            continue;
        add_candidate(&calls, call->target);
        if (applies_in(step, call))
            add_candidate(&applicable, call->target);
    }
    struct candidates own = own_emergencies(step);
    slice target =
        slice_or(slice_or(sole_target(own), target_of_own_alert(step)), sole_target(applicable));
    if (!target.size && own.are_several) {
        refuse(step, R_WHICH_CALL);
        return NO_TEXT;
    }
    /* G.1: the user's own emergency has ended with its call, and only their state is left. */
    if (!applicable.target.size && !own.target.size && cancels_own_emergency(step) &&
        !(step->event.flags & MCPTT_WITH_ALERT)) {
        set_user_emergency(step, false);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_OWN_EMERGENCY_ENDED);
        return NO_TEXT;
    }
    /* During a call, a cancellation must not go unnoticed to a group that the user is not in. */
    bool cancels_state =
        command == MCPTT_COMMAND_CANCEL_EMERGENCY || command == MCPTT_COMMAND_CANCEL_IMMINENT_PERIL;
    if (!target.size && !(cancels_state && calls.target.size))
        target = identity_of(step, target_in_profile(step));
    target = slice_or(target, sole_target(calls));
    if (!target.size)
        refuse(step, calls.are_several ? R_WHICH_CALL : R_NO_CALL);
    return target;
}

slice target_of_command(struct step *step)
{
    slice target = identity_of(step, slice_of(step->event.target));
    slice stand_in = stand_in_for(step, target);
    require(step,
            stand_in.size ||
                (!step->event.criteria && !(step->event.targets && *step->event.targets)),
            "event.targets and event.criteria are for first-to-answer and ad hoc calls");
    target = slice_or(stand_in, target);
    require(step, target.size || step->event.command != MCPTT_COMMAND_CALL,
            "event.target is required");
    return target.size ? target : implied_target(step);
}

mcptt_call_type type_of_target(struct step *step, slice target)
{
    const struct client_call *call = call_with(step->store, target);
    const mcptt_group *group = known_group(step, target);
    const struct group_state *state = find_group_state(step->store, target);
    if (call)
        return (mcptt_call_type)call->type;
    if (is_adhoc_group(step, target))
        return MCPTT_CALL_ADHOC;
    if (state && state->is_private && !step->event.call_type)
        return MCPTT_CALL_PRIVATE;
    if (is_call_to_alias(step, target) && step->event.call_type != MCPTT_CALL_FIRST_TO_ANSWER)
        return MCPTT_CALL_PRIVATE;
    if (step->event.call_type)
        return step->event.call_type;
    if (group)
        return group->config.type;
    if (slice_equal(target, identity_of(step, private_recipient(&step->user))))
        return MCPTT_CALL_PRIVATE;
    if (state && state->is_chat)
        return MCPTT_CALL_CHAT;
    /* A call for help that has no target must not fail for lack of a group document. */
    return step->event.target ? MCPTT_CALL_NONE : MCPTT_CALL_PREARRANGED;
}

slice other_user_named(struct step *step)
{
    slice user = identity_of(step, slice_of(step->event.user));
    return slice_equal(user, step->user_id) ? NO_TEXT : user;
}

slice users_of_command(struct step *step, slice except)
{
    struct buffer users = buffer_new(step->arena, 256);
    slice target = identity_of(step, slice_of(step->event.target));
    if (!slice_equal(target, except))
        add_callee(step, &users, shown_target(target), step->user_id);
    for (const char *const *user = step->event.targets; user && *user; user++)
        if (!slice_equal(identity_of(step, slice_of(*user)), except))
            add_callee(step, &users, slice_of(*user), step->user_id);
    require(step, words_count(buffer_text(&users)) <= MAX_CALLEES,
            "event.targets has more than 1024 users");
    return buffer_finish(&users);
}
