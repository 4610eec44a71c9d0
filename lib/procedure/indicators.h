/* The emergency and imminent-peril indicators of an mcptt-info body. */
#ifndef MCPTT_PROCEDURE_INDICATORS_H
#define MCPTT_PROCEDURE_INDICATORS_H

#include "decision/step.h"

/* The warning that says that an INFO follows the 2xx (6.3.3.1.18). */
enum {
    INFO_PENDING = 149
};

/* As check_readable(), for the indicators. If <emergency-ind> is true, an unreadable
 * <imminentperil-ind> does not matter. */
enum reason check_indicators_readable(struct step *step, const struct info *info);

/* 6.3.3.1.17: R_BAD_INDICATORS if the indicators contradict each other. Deployed clients leave
 * <alert-ind> out, or send "false" with everything, so only MCPTT_OPTION_STRICT_INDICATORS refuses
 * that. `may_omit_alert` says that the sender's alert stands already (6.2.8.1.1). */
enum reason check_indicator_combination(const struct step *step, const struct info *info,
                                        bool may_omit_alert);

/* Whether the request has an emergency or imminent-peril indicator, of any value. */
static inline bool has_indicator(const struct info *info)
{
    return info_has(info, I_EMERGENCY) || info_has(info, I_IMMINENT_PERIL);
}

/* The priority of a call after a request with that body is granted. */
mcptt_priority priority_after(const struct info *info, mcptt_priority before);

static inline enum mcptt_allow permission_for(mcptt_priority priority)
{
    return priority == MCPTT_PRIORITY_EMERGENCY ? MCPTT_ALLOW_EMERGENCY_CALL
                                                : MCPTT_ALLOW_IMMINENT_PERIL_CALL;
}

static inline enum mcptt_allow permission_to_end(mcptt_priority priority)
{
    return priority == MCPTT_PRIORITY_EMERGENCY ? MCPTT_ALLOW_CANCEL_EMERGENCY
                                                : MCPTT_ALLOW_CANCEL_IMMINENT_PERIL;
}

/* Whether an INVITE raises an alert, which it does only along with an emergency. */
static inline bool raises_alert(const struct info *info)
{
    return info_is(info, I_EMERGENCY, true) && info_is(info, I_ALERT, true);
}

/* Whether a MESSAGE asks to cancel an alert, an emergency or an imminent peril. In a MESSAGE that
 * raises any of these, a "false" cancels nothing. */
static inline bool asks_to_cancel(const struct info *info)
{
    return !info_priority(info) && !info_is(info, I_ALERT, true) &&
           (info_has(info, I_ALERT) || has_indicator(info));
}

/* The refusal says <alert-ind> true, so that the client waits for the receipt. */
void refuse_call_but_not_alert(struct step *step, enum reason reason);

#endif
