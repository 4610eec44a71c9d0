#include "client/steps/target.h"

#include "agent/refusal.h"
#include "base/words.h"
#include "client/records/call.h"
#include "client/records/group_state.h"
#include "procedure/callees.h"
#include "procedure/identity.h"

static slice dedicated_group(const struct step *step, mcptt_command command)
{
    if (command == MCPTT_COMMAND_ALERT || command == MCPTT_COMMAND_CANCEL_ALERT)
        return slice_of(step->user.alert_group);
    bool of_peril =
        command == MCPTT_COMMAND_IMMINENT_PERIL || command == MCPTT_COMMAND_CANCEL_IMMINENT_PERIL;
    return slice_of(of_peril ? step->user.imminent_peril_group : step->user.emergency_group);
}

static bool is_to_alias(struct step *step, slice target)
{
    return step->event.flags & MCPTT_WITH_CALLED_ALIAS || group_is_alias(known_group(step, target));
}

/* If the command names the callees of a new call: what stands for them until it is answered. */
static slice stand_in_for(struct step *step, slice target)
{
    mcptt_command command = step->event.command;
    if (command != MCPTT_COMMAND_CALL && command != MCPTT_COMMAND_EMERGENCY &&
        command != MCPTT_COMMAND_IMMINENT_PERIL)
        return NO_TEXT;
    if (step->event.call_type == MCPTT_CALL_FIRST_TO_ANSWER && !is_to_alias(step, target))
        return UNANSWERED_FIRST_TO_ANSWER;
    return step->event.call_type == MCPTT_CALL_ADHOC && !is_adhoc_group(step, target)
               ? UNANSWERED_ADHOC
               : NO_TEXT;
}

slice target_of_command(struct step *step, bool ringing_only)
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
    if (target.size)
        return target;
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        if ((ringing_only && call->stage != RINGING) || is_hidden(call) || is_unannounced(call) ||
            (is_ambient(call) && step->event.command != MCPTT_COMMAND_HANGUP))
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

mcptt_call_type type_of_target(struct step *step, slice target)
{
    const struct client_call *call = call_with(step->store, target);
    const mcptt_group *group = known_group(step, target);
    if (call)
        return (mcptt_call_type)call->type;
    if (is_adhoc_group(step, target))
        return MCPTT_CALL_ADHOC;
    if (is_to_alias(step, target) && step->event.call_type != MCPTT_CALL_FIRST_TO_ANSWER)
        return MCPTT_CALL_PRIVATE;
    return step->event.call_type || !group ? step->event.call_type : group->config.type;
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
