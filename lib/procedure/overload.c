#include "procedure/overload.h"

#include "procedure/indicators.h"

enum reason check_load(const struct step *step, const struct info *info, mcptt_priority priority)
{
    if (!step->context.overloaded)
        return R_NONE;
    /* In a first INVITE, "false" only says that the call is an ordinary one. */
    bool can_cancel =
        step->sip->method == M_MESSAGE || (step->sip->method == M_INVITE && step->sip->to_tag.size);
    bool cancels = can_cancel && (has_indicator(info) || info_has(info, I_ALERT));
    bool urgent = priority || info_priority(info) || info_is(info, I_ALERT, true) || cancels;
    return urgent && has_option(step, MCPTT_OPTION_EXEMPT_PRIORITY_CALLS) ? R_NONE : R_OVERLOADED;
}
