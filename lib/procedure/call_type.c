#include "procedure/call_type.h"

#include "procedure/bodies.h"

enum reason check_call_type(struct step *step, const struct info *info)
{
    enum reason reason = check_readable(step, info, I_SESSION_TYPE);
    return reason || !info_has_unknown_call_type(info) ? reason : R_UNSUPPORTED_CALL;
}

mcptt_call_type offered_call_type(const struct info *info)
{
    mcptt_call_type type = info_call_type(info);
    if (type == MCPTT_CALL_NONE)
        return info_has(info, I_CALLING_GROUP) ? MCPTT_CALL_PREARRANGED : MCPTT_CALL_PRIVATE;
    return type;
}

uint64_t rights_in_call(const struct step *step, mcptt_call_type type)
{
    const uint64_t to_raise =
        MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL | MCPTT_ALLOW_EMERGENCY_ALERT;
    uint64_t rights = user_rights(step, call_is_private(type));
    if (type == MCPTT_CALL_AMBIENT_LISTENING)
        return rights & ~to_raise;
    if (type != MCPTT_CALL_ADHOC)
        return call_is_private(type) ? rights & ~(uint64_t)MCPTT_ALLOW_IMMINENT_PERIL_CALL : rights;
    return (rights & ~to_raise) |
           (step->user.may & MCPTT_MAY_EMERGENCY_ADHOC_CALL ? MCPTT_ALLOW_EMERGENCY_CALL : 0U) |
           (step->user.may & MCPTT_MAY_IMMINENT_PERIL_ADHOC_CALL ? MCPTT_ALLOW_IMMINENT_PERIL_CALL
                                                                 : 0U);
}

enum reason check_not_diverted(const mcptt_message *request)
{
    static const char *const marks[] = {"call-transfer-ind", "transfer-announced-ind",
                                        "call-forwarding-ind"};
    for (size_t i = 0; request->info.is_extended && i < COUNT_OF(marks); i++)
        if (extension_is(request, marks[i], true))
            return R_UNSUPPORTED_CALL;
    return R_NONE;
}
