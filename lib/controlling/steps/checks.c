#include "controlling/steps/checks.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/resource_priority.h"

/* 6.3.5.2. */
enum reason check_group(struct step *step, const struct sender *sender)
{
    const mcptt_message *request = step->message;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason || (reason = check_readable(step, step->info, I_CALLING_USER)))
        return reason;
    if (!group_id(step).size || group_is_alias(step->group) ||
        (request->requested_id.size && !known_group(step, request->requested_id)))
        return R_NO_GROUP;
    /* What was raised before the group was closed can still be cancelled. */
    if (request->sip.method == M_MESSAGE && asks_to_cancel(step->info))
        return sender->member ? R_NONE : R_NOT_A_MEMBER;
    if (step->group->config.policy & MCPTT_GROUP_DISABLED)
        return R_GROUP_DISABLED;
    if (step->group->config.policy & MCPTT_GROUP_PRECONFIGURED_ONLY)
        return R_PRECONFIGURED_GROUP;
    if (!sender->member)
        return R_NOT_A_MEMBER;
    mcptt_call_type type = step->group->config.type;
    if (request->sip.method != M_INVITE || !info_call_type(step->info) ||
        info_call_type(step->info) == type)
        return R_NONE;
    return type == MCPTT_CALL_CHAT ? R_IS_CHAT : R_IS_PREARRANGED;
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

/* A priority call is not refused for want of them. */
enum reason check_feature_tags(struct step *step)
{
    bool has_both = asks_for_mcptt(step) &&
                    header_has_parameter(step->sip, H_ACCEPT_CONTACT, S("+g.3gpp.mcptt"));
    return has_both || info_priority(step->info) != MCPTT_PRIORITY_NORMAL ? R_NONE
                                                                          : R_NO_FEATURE_TAGS;
}

/* 6.2.8.1.1 has a client whose alert stands leave <alert-ind> out. */
static bool has_outstanding_alert(struct step *step)
{
    const struct cached_user *cached =
        cache_find(step, step->leg ? user_on(step->leg) : step->message->calling_user_id);
    return cached && cached->alert;
}

/* 6.3.3.1.17. Deployed clients leave <alert-ind> out, or send "false" with everything. */
enum reason check_combination(struct step *step)
{
    const struct info *info = step->info;
    enum reason reason = check_indicators_readable(step, info);
    bool peril = info_has(info, I_IMMINENT_PERIL);
    bool invalid = info_is(info, I_IMMINENT_PERIL, true) &&
                   (info_is(info, I_EMERGENCY, true) || info_is(info, I_ALERT, true));
    if (has_option(step, MCPTT_OPTION_STRICT_INDICATORS))
        invalid = (peril && (info_has(info, I_EMERGENCY) || info_has(info, I_ALERT))) ||
                  (info_is(info, I_EMERGENCY, true) && !info_has(info, I_ALERT) &&
                   !has_outstanding_alert(step));
    return reason || !invalid ? reason : R_BAD_INDICATORS;
}

/* In a first INVITE, "false" only says that the call is an ordinary one. */
enum requested_change requested_change(struct step *step, bool in_dialog)
{
    const struct info *info = step->info;
    if (info_priority(info) != MCPTT_PRIORITY_NORMAL)
        return info_priority(info) == MCPTT_PRIORITY_EMERGENCY ? DECLARE_EMERGENCY : DECLARE_PERIL;
    if (!in_dialog)
        return NO_CHANGE;
    if (info_is(info, I_EMERGENCY, false) &&
        (current_priority(step) == MCPTT_PRIORITY_EMERGENCY || !info_has(info, I_IMMINENT_PERIL)))
        return CANCEL_EMERGENCY;
    return info_is(info, I_IMMINENT_PERIL, false) ? CANCEL_PERIL : NO_CHANGE;
}

/* Fills in the body that goes with a refusal. */
static enum reason check_permission(struct step *step, const struct sender *sender,
                                    enum requested_change change, struct info *body)
{
    bool in_emergency = current_priority(step) == MCPTT_PRIORITY_EMERGENCY;
    if (change == DECLARE_EMERGENCY &&
        !(sender->allow & MCPTT_ALLOW_EMERGENCY_CALL)) { /* 6.3.3.1.14 */
        info_set_flag(body, I_EMERGENCY, false);
        info_set_flag(body, I_ALERT, false);
        return R_NO_EMERGENCY;
    }
    if (change == CANCEL_EMERGENCY && in_emergency &&
        !(sender->allow & MCPTT_ALLOW_CANCEL_EMERGENCY)) { /* 10.1.1.4.7 step 7 */
        info_set_flag(body, I_EMERGENCY, true);
        if (alert_digest(step, alert_to_cancel(step, sender)))
            info_set_flag(body, I_ALERT, true);
        return R_NO_EMERGENCY_END;
    }
    info_set_flag(body, I_IMMINENT_PERIL,
                  false); /* as 10.1.1.4.8 step 2b has it, though the peril goes on */
    if (change == DECLARE_PERIL && !(sender->allow & MCPTT_ALLOW_IMMINENT_PERIL_CALL))
        return R_NO_IMMINENT_PERIL;
    if (change == CANCEL_PERIL && !(sender->allow & MCPTT_ALLOW_CANCEL_IMMINENT_PERIL))
        return R_NO_IMMINENT_PERIL_END;
    return R_NONE;
}

/* 10.1.1.4.7 step 5, and its twin for a first INVITE. The body tells a client that has missed a
 * cancellation why it is refused. */
static enum reason check_resource_priority(struct step *step, enum requested_change change,
                                           struct info *body)
{
    mcptt_priority claimed = requested_priority(step);
    bool has_grounds = claimed <= current_priority(step) || change == DECLARE_EMERGENCY ||
                       (change == DECLARE_PERIL && claimed != MCPTT_PRIORITY_EMERGENCY);
    *body = (struct info){0};
    info_set_flag(body, I_EMERGENCY, false);
    if (current_priority(step) == MCPTT_PRIORITY_NORMAL)
        info_set_flag(body, I_IMMINENT_PERIL, false);
    return has_grounds ? R_NONE : R_GROUNDLESS_PRIORITY;
}

bool refuse_change(struct step *step, const struct sender *sender, enum requested_change change)
{
    struct info body = {0};
    enum reason reason = check_permission(step, sender, change, &body);
    if (!reason)
        reason = check_resource_priority(step, change, &body);
    if (!reason)
        return false;
    const struct focus *call = current_call(step);
    if ((call ? call->type : info_call_type(step->info)) == MCPTT_CALL_ADHOC)
        info_set_call_type(&body, MCPTT_CALL_ADHOC);
    struct outgoing refusal;
    begin_refusal(&refusal, step, reason);
    add_info(&refusal, &body);
    send_message(&refusal);
    return true;
}
