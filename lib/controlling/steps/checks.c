#include "controlling/steps/checks.h"

#include "base/uri.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"

/* In a first INVITE, "false" only says that the call is an ordinary one. */
enum requested_change requested_change(struct step *step, bool in_dialog)
{
    const struct info *info = step->info;
    if (info_priority(info) != MCPTT_PRIORITY_NORMAL)
        return info_priority(info) == MCPTT_PRIORITY_EMERGENCY ? DECLARE_EMERGENCY : DECLARE_PERIL;
    if (!in_dialog)
        return NO_CHANGE;
    if (info_is(info, I_EMERGENCY, false) &&
        (current_priority(step) != MCPTT_PRIORITY_IMMINENT_PERIL ||
         !info_has(info, I_IMMINENT_PERIL)))
        return CANCEL_EMERGENCY;
    return info_is(info, I_IMMINENT_PERIL, false) ? CANCEL_PERIL : NO_CHANGE;
}

enum reason check_group_exists(struct step *step)
{
    slice requested = step->message->requested_id;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason || (reason = check_readable(step, step->info, I_CALLING_USER)))
        return reason;
    bool exists = group_id(step).size && !group_is_alias(step->group) &&
                  (!requested.size || known_group(step, requested));
    return exists ? R_NONE : R_NO_GROUP;
}

enum reason check_group(struct step *step, const struct sender *sender)
{
    enum reason reason = check_group_exists(step); /* step 2 */
    if (reason)
        return reason;
    const mcptt_group_config *group = &step->group->config;
    bool is_invite = step->sip->method == M_INVITE;
    bool names_type = is_invite && info_text(step->info, I_SESSION_TYPE).size;
    if (is_invite && group->policy & MCPTT_GROUP_REGROUPED) /* step 6, which replaces step 5 */
        return R_REGROUPED;
    if (group->policy & MCPTT_GROUP_DISABLED) /* step 5a */
        return R_GROUP_DISABLED;
    if (is_invite && !sender->member) /* step 5b */
        return R_NOT_A_MEMBER;
    if (names_type && info_call_type(step->info) != group->type) /* steps 5c and 5d */
        return group->type == MCPTT_CALL_CHAT ? R_IS_CHAT : R_IS_PREARRANGED;
    return group->policy & MCPTT_GROUP_PRECONFIGURED_ONLY ? R_PRECONFIGURED_GROUP : R_NONE;
}

bool asks_for_mcptt(struct step *step)
{
    bool has_icsi = false;
    EACH_HEADER (field, step->sip, H_ACCEPT_CONTACT) {
        slice services =
            uri_unescape(step->arena, parameter(field->header.value, S("+g.3gpp.icsi-ref")));
        while (services.size)
            has_icsi |= slice_same(slice_trim(slice_cut(&services, ',')), S(MCPTT_ICSI));
    }
    return has_icsi;
}

enum reason check_feature_tags(struct step *step)
{
    bool has_both = asks_for_mcptt(step) &&
                    header_has_parameter(step->sip, H_ACCEPT_CONTACT, S("+g.3gpp.mcptt"));
    return has_both || info_priority(step->info) != MCPTT_PRIORITY_NORMAL ? R_NONE
                                                                          : R_NO_FEATURE_TAGS;
}

/* By 6.2.8.1.1, a client with an outstanding alert leaves <alert-ind> out. */
enum reason check_combination(struct step *step)
{
    slice sender = step->leg ? user_on(step->leg) : step->message->calling_user_id;
    enum reason reason = check_indicators_readable(step, step->info);
    return reason ? reason : check_indicator_combination(step, step->info, has_alert(step, sender));
}

bool has_resource_priority(const struct step *step, mcptt_priority priority)
{
    slice value = step->settings.priority[priority];
    return !value.size || header_has(step->sip, H_RESOURCE_PRIORITY, value);
}
