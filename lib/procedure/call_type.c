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
