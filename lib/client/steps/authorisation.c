#include "client/steps/authorisation.h"

#include "base/uri.h"
#include "procedure/identity.h"

/* 6.2.8.1.8: a user with a dedicated group may name no other group. */
static bool is_emergency_target(struct step *step, const char *group, slice target, bool is_private)
{
    slice dedicated = slice_of(group);
    return is_private || !dedicated.size || uri_same_identity(step->arena, dedicated, target);
}

/* 6.2.8.1.7, 6.2.8.1.8 and 6.2.8.1.10. */
enum reason check_may_request(struct step *step, enum request_kind kind, slice target,
                              bool is_private)
{
    switch (kind) {
    case ASK_EMERGENCY:
        return user_rights(step, is_private) & MCPTT_ALLOW_EMERGENCY_CALL &&
                       is_emergency_target(step, step->user.emergency_group, target, is_private)
                   ? R_NONE
                   : R_NO_EMERGENCY;
    case ASK_PERIL:
        return user_may(step, MCPTT_ALLOW_IMMINENT_PERIL_CALL) && !is_private &&
                       is_emergency_target(step, step->user.imminent_peril_group, target, false)
                   ? R_NONE
                   : R_NO_IMMINENT_PERIL;
    case ASK_CANCEL_EMERGENCY:
        return user_rights(step, is_private) & MCPTT_ALLOW_CANCEL_EMERGENCY ? R_NONE
                                                                            : R_NO_EMERGENCY_END;
    case ASK_CANCEL_PERIL:
        return user_may(step, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL) ? R_NONE : R_NO_IMMINENT_PERIL_END;
    default:
        return R_NONE;
    }
}

/* 6.2.8.1.6. */
enum reason check_may_alert(struct step *step, slice target, bool is_private, bool raise)
{
    if (raise)
        return user_may(step, MCPTT_ALLOW_EMERGENCY_ALERT) &&
                       is_emergency_target(step, step->user.alert_group, target, is_private)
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
