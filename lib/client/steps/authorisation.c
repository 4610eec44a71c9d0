#include "client/steps/authorisation.h"

#include "base/words.h"
#include "client/records/call.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"

bool is_call_to_alias(struct step *step, slice target)
{
    const struct client_call *call = call_with(step->store, target);
    return (call ? call->flags : step->event.flags) & MCPTT_WITH_CALLED_ALIAS ||
           group_is_alias(known_group(step, target));
}

static bool is_among_callees(struct step *step, slice user, slice target)
{
    const struct client_call *call = call_with(step->store, target);
    return (call && words_have(call->callees, user)) ||
           slice_equal(identity_of(step, slice_of(step->event.target)), user) ||
           (step->event.targets && list_allows(step, step->event.targets, user));
}

/* A first-to-answer call may list the preconfigured recipient among others. Only the controlling
 * function knows whether the recipient holds a functional alias. */
static bool profile_allows_target(struct step *step, const char *dedicated_group,
                                  const char *recipient, slice target, mcptt_call_type type)
{
    if (is_allowed_target(step, dedicated_group, recipient, target, type))
        return true;
    if (slice_equal(target, UNANSWERED_FIRST_TO_ANSWER))
        return is_among_callees(step, identity_of(step, slice_of(recipient)), target);
    return call_is_private(type) && is_call_to_alias(step, target);
}

enum reason check_may_request(struct step *step, enum request_kind kind, slice target,
                              mcptt_call_type type)
{
    const mcptt_user *user = &step->user;
    uint64_t rights = rights_in_call(step, type);
    switch (kind) {
    case ASK_EMERGENCY: /* 6.2.8.1.8 and 6.2.8.3.1.1 */
        return rights & MCPTT_ALLOW_EMERGENCY_CALL &&
                       profile_allows_target(step, user->emergency_group,
                                             user->private_emergency_recipient, target, type)
                   ? R_NONE
                   : R_NO_EMERGENCY;
    case ASK_PERIL: /* 6.2.8.1.8 */
        return rights & MCPTT_ALLOW_IMMINENT_PERIL_CALL &&
                       profile_allows_target(step, user->imminent_peril_group, NULL, target, type)
                   ? R_NONE
                   : R_NO_IMMINENT_PERIL;
    case ASK_CANCEL_EMERGENCY: /* the local policy of 6.2.8.1.7, and 6.2.8.3.1.2 */
        return rights & MCPTT_ALLOW_CANCEL_EMERGENCY ? R_NONE : R_NO_EMERGENCY_END;
    case ASK_CANCEL_PERIL: /* 6.2.8.1.10 */
        return user_may(step, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL) ? R_NONE : R_NO_IMMINENT_PERIL_END;
    default:
        return R_NONE;
    }
}

/* 6.2.8.1.6 step 2b. A client's host may give a group with only its identity and type. So if the
 * group has no permission at all, the alert is sent and the controlling function decides. */
static bool group_forbids_alerts(const struct step *step, slice target)
{
    const mcptt_group *group = known_group(step, target);
    return group && group->config.allow && !(group->config.allow & MCPTT_ALLOW_EMERGENCY_ALERT);
}

/* 6.2.8.1.6 and 6.2.8.3.1.3. */
enum reason check_may_alert(struct step *step, slice target, mcptt_call_type type, bool raise)
{
    const mcptt_user *user = &step->user;
    if (!raise)
        return user_may(step, MCPTT_ALLOW_CANCEL_ALERT) ? R_NONE : R_NO_ALERT_END;
    if (!(rights_in_call(step, type) & MCPTT_ALLOW_EMERGENCY_ALERT)) /* step 1 */
        return R_NO_ALERT;
    if (!profile_allows_target(step, user->alert_group, user->private_alert_recipient, target,
                               type)) /* step 2a */
        return R_NO_ALERT;
    bool is_selected_group = !call_is_transient(type) && !user->alert_group;
    return is_selected_group && group_forbids_alerts(step, target) ? R_NO_ALERT : R_NONE;
}

enum reason check_group_usable(const struct step *step, slice target)
{
    const mcptt_group *group = known_group(step, target);
    return group && group->config.policy & MCPTT_GROUP_PRECONFIGURED_ONLY ? R_PRECONFIGURED_GROUP
                                                                          : R_NONE;
}

enum reason check_may_start(const struct step *step, mcptt_call_type type)
{
    if (type == MCPTT_CALL_FIRST_TO_ANSWER) /* 11.1.1.2.1.1 step 2 */
        return user_may(step, MCPTT_ALLOW_FIRST_TO_ANSWER_CALL) ? R_NONE : R_NO_FIRST_TO_ANSWER;
    if (type != MCPTT_CALL_ADHOC)
        return R_NONE;
    if (!has_option(step, MCPTT_OPTION_ADHOC_CALLS))
        return R_NO_ADHOC_SERVICE;
    return user_may(step, MCPTT_ALLOW_ADHOC_CALL) ? R_NONE : R_NO_ADHOC;
}
