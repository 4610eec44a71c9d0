#include "client/steps/authorisation.h"

#include "base/uri.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"

/* 6.2.8.1.8: a user with a dedicated group may name no other group. */
static bool is_emergency_target(struct step *step, const char *group, slice target,
                                mcptt_call_type type)
{
    slice dedicated = slice_of(group);
    return call_is_transient(type) || !dedicated.size ||
           uri_same_identity(step->arena, dedicated, target);
}

/* 6.2.8.1.7, 6.2.8.1.8 and 6.2.8.1.10. */
enum reason check_may_request(struct step *step, enum request_kind kind, slice target,
                              mcptt_call_type type)
{
    switch (kind) {
    case ASK_EMERGENCY:
        return rights_in_call(step, type) & MCPTT_ALLOW_EMERGENCY_CALL &&
                       is_emergency_target(step, step->user.emergency_group, target, type)
                   ? R_NONE
                   : R_NO_EMERGENCY;
    case ASK_PERIL:
        return rights_in_call(step, type) & MCPTT_ALLOW_IMMINENT_PERIL_CALL &&
                       is_emergency_target(step, step->user.imminent_peril_group, target, type)
                   ? R_NONE
                   : R_NO_IMMINENT_PERIL;
    case ASK_CANCEL_EMERGENCY:
        return rights_in_call(step, type) & MCPTT_ALLOW_CANCEL_EMERGENCY ? R_NONE
                                                                         : R_NO_EMERGENCY_END;
    case ASK_CANCEL_PERIL:
        return user_may(step, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL) ? R_NONE : R_NO_IMMINENT_PERIL_END;
    default:
        return R_NONE;
    }
}

/* 6.2.8.1.6. */
enum reason check_may_alert(struct step *step, slice target, mcptt_call_type type, bool raise)
{
    if (raise)
        return rights_in_call(step, type) & MCPTT_ALLOW_EMERGENCY_ALERT &&
                       is_emergency_target(step, step->user.alert_group, target, type)
                   ? R_NONE
                   : R_NO_ALERT;
    return user_may(step, MCPTT_ALLOW_CANCEL_ALERT) ? R_NONE : R_NO_ALERT_END;
}

enum reason check_group_usable(struct step *step, slice target)
{
    const mcptt_group *group = known_group(step, target);
    return group && group->config.policy & MCPTT_GROUP_PRECONFIGURED_ONLY ? R_PRECONFIGURED_GROUP
                                                                          : R_NONE;
}

enum reason check_may_start(const struct step *step, mcptt_call_type type)
{
    if (type == MCPTT_CALL_FIRST_TO_ANSWER)
        return user_may(step, MCPTT_ALLOW_FIRST_TO_ANSWER_CALL) ? R_NONE : R_NO_FIRST_TO_ANSWER;
    if (type != MCPTT_CALL_ADHOC)
        return R_NONE;
    if (!has_option(step, MCPTT_OPTION_ADHOC_CALLS))
        return R_NO_ADHOC_SERVICE;
    return user_may(step, MCPTT_ALLOW_ADHOC_CALL) ? R_NONE : R_NO_ADHOC;
}
