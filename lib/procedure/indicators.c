#include "procedure/indicators.h"

#include "agent/refusal.h"
#include "procedure/bodies.h"

enum reason check_indicators_readable(struct step *step, const struct info *info)
{
    enum reason reason = check_readable(
        step, info,
        info_has(info, I_ADHOC_EMERGENCY) && !info_has(info, I_EMERGENCY) ? I_ADHOC_EMERGENCY
                                                                          : I_EMERGENCY);
    return reason || info_is(info, I_EMERGENCY, true)
               ? reason
               : check_readable(step, info, I_IMMINENT_PERIL);
}

enum reason check_indicator_combination(const struct step *step, const struct info *info,
                                        bool may_omit_alert)
{
    bool invalid = info_is(info, I_IMMINENT_PERIL, true) &&
                   (info_is(info, I_EMERGENCY, true) || info_is(info, I_ALERT, true));
    if (has_option(step, MCPTT_OPTION_STRICT_INDICATORS))
        invalid = (info_has(info, I_IMMINENT_PERIL) &&
                   (info_has(info, I_EMERGENCY) || info_has(info, I_ALERT))) ||
                  (info_is(info, I_EMERGENCY, true) && !info_has(info, I_ALERT) && !may_omit_alert);
    return invalid ? R_BAD_INDICATORS : R_NONE;
}

mcptt_priority priority_after(const struct info *info, mcptt_priority before)
{
    enum info_field of_present =
        before == MCPTT_PRIORITY_EMERGENCY ? I_EMERGENCY : I_IMMINENT_PERIL;
    mcptt_priority kept = info_is(info, of_present, false) ? MCPTT_PRIORITY_NORMAL : before;
    return info_priority(info) > kept ? info_priority(info) : kept;
}

void refuse_call_but_not_alert(struct step *step, enum reason reason)
{
    struct outgoing refusal;
    struct info info = {0};
    begin_refusal(&refusal, step, reason);
    info_set_flag(&info, I_ALERT, true);
    add_info(&refusal, &info);
    send_message(&refusal);
}
