#include "procedure/overload.h"

enum reason check_load(const struct step *step, const struct info *info)
{
    bool urgent = info_priority(info) != MCPTT_PRIORITY_NORMAL || info_is(info, I_ALERT, true);
    bool exempt = urgent && has_option(step, MCPTT_OPTION_EXEMPT_PRIORITY_CALLS);
    return step->context.overloaded && !exempt ? R_OVERLOADED : R_NONE;
}
