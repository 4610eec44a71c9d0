#include "controlling/private/authorisation.h"

#include "agent/refusal.h"
#include "base/words.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

static bool has_permission(struct step *step, mcptt_call_type type, slice user,
                           enum mcptt_allow permission)
{
    return slice_equal(user, step->user_id) && rights_in_call(step, type) & permission;
}

/* A preconfigured recipient is the only allowed target. Without one, the user chooses. */
static slice allowed_targets(struct step *step, const char *preconfigured, slice targets)
{
    slice recipient = identity_of(step, slice_of(preconfigured));
    if (!recipient.size)
        return targets;
    EACH_WORD (target, targets)
        if (slice_equal(target, recipient))
            return recipient;
    return NO_TEXT;
}

slice emergency_targets(struct step *step, mcptt_call_type type, slice user, slice targets)
{
    return has_permission(step, type, user, MCPTT_ALLOW_EMERGENCY_CALL)
               ? allowed_targets(step, step->user.private_emergency_recipient, targets)
               : NO_TEXT;
}

bool may_alert_users(struct step *step, slice user, slice targets)
{
    slice allowed = allowed_targets(step, step->user.private_alert_recipient, targets);
    return has_permission(step, MCPTT_CALL_PRIVATE, user, MCPTT_ALLOW_EMERGENCY_ALERT) &&
           slice_equal(slice_trim(allowed), slice_trim(targets));
}

bool may_cancel_private_alert(struct step *step, slice user)
{
    return has_permission(step, MCPTT_CALL_PRIVATE, user, MCPTT_ALLOW_CANCEL_ALERT);
}

bool may_cancel_private_emergency(struct step *step, slice user)
{
    return has_permission(step, MCPTT_CALL_PRIVATE, user, MCPTT_ALLOW_CANCEL_EMERGENCY);
}

enum reason check_private_indicators(struct step *step)
{
    enum reason reason = check_indicators_readable(step, step->info);
    return reason ? reason : check_indicator_combination(step, step->info, false);
}

/* Refuses the request with a body in which those two indicators are false. */
static void refuse_denying(struct step *step, enum reason reason, enum info_field indicator,
                           enum info_field other_indicator)
{
    struct outgoing refusal;
    struct info info = {0};
    begin_refusal(&refusal, step, reason);
    info_set_flag(&info, indicator, false);
    info_set_flag(&info, other_indicator, false);
    add_info(&refusal, &info);
    send_message(&refusal);
}

void refuse_private_emergency(struct step *step)
{
    refuse_denying(step, R_NO_EMERGENCY, I_EMERGENCY, I_ALERT);
}

bool refuse_priority_above(struct step *step, mcptt_priority priority)
{
    if (info_priority(step->info) == MCPTT_PRIORITY_IMMINENT_PERIL)
        refuse_denying(step, R_NO_IMMINENT_PERIL, I_IMMINENT_PERIL, I_IMMINENT_PERIL);
    else if (requested_priority(step) > priority) /* the body corrects the client's state */
        refuse_denying(step, R_GROUNDLESS_PRIORITY, I_EMERGENCY, I_IMMINENT_PERIL);
    else
        return false;
    return true;
}
