#include "controlling/steps/authorisation.h"

#include "agent/refusal.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/resource_priority.h"

void refuse_with_info(struct step *step, enum reason reason, struct info *body)
{
    const struct focus *call = current_call(step);
    if ((call ? call->type : info_call_type(step->info)) == MCPTT_CALL_ADHOC)
        info_set_call_type(body, MCPTT_CALL_ADHOC);
    struct outgoing refusal;
    begin_refusal(&refusal, step, reason);
    add_info(&refusal, body);
    send_message(&refusal);
}

bool refuse_emergency(struct step *step, const struct sender *sender)
{
    if (info_priority(step->info) != MCPTT_PRIORITY_EMERGENCY ||
        sender->allow & MCPTT_ALLOW_EMERGENCY_CALL)
        return false;
    struct info body = {0};
    info_set_flag(&body, I_EMERGENCY, false);
    info_set_flag(&body, I_ALERT, sender->member && raises_authorised_alert(step, sender));
    refuse_with_info(step, R_NO_EMERGENCY, &body);
    return true;
}

static void refuse_with_peril_false(struct step *step, enum reason reason)
{
    struct info body = {0};
    info_set_flag(&body, I_IMMINENT_PERIL, false);
    refuse_with_info(step, reason, &body);
}

bool refuse_imminent_peril(struct step *step, const struct sender *sender)
{
    if (info_priority(step->info) != MCPTT_PRIORITY_IMMINENT_PERIL ||
        sender->allow & MCPTT_ALLOW_IMMINENT_PERIL_CALL)
        return false;
    refuse_with_peril_false(step, R_NO_IMMINENT_PERIL);
    return true;
}

/* Whether the request has the indication that warrants the claimed priority. Only a re-INVITE in a
 * chat call must have the value "true" (10.1.2.4.1.2 step 7). */
static bool has_indication(struct step *step, mcptt_priority claimed)
{
    const struct focus *call = current_call(step);
    enum info_field field = claimed == MCPTT_PRIORITY_EMERGENCY ? I_EMERGENCY : I_IMMINENT_PERIL;
    bool needs_true = step->sip->to_tag.size && call && call->type == MCPTT_CALL_CHAT;
    return needs_true ? info_is(step->info, field, true) : info_has(step->info, field);
}

/* A request that raises or ends an emergency is not refused for having the value of an imminent
 * peril. The body, which the steps do not ask for, gives the state to a client that has not learnt
 * of a change. */
bool refuse_resource_priority(struct step *step, enum requested_change change)
{
    mcptt_priority claimed = requested_priority(step);
    mcptt_priority state = current_priority(step);
    bool changes_emergency = change == DECLARE_EMERGENCY ||
                             (change == CANCEL_EMERGENCY && state == MCPTT_PRIORITY_EMERGENCY);
    if (claimed == MCPTT_PRIORITY_NORMAL || changes_emergency || has_indication(step, claimed) ||
        (state >= claimed && has_resource_priority(step, state)))
        return false;
    struct info body = {0};
    info_set_flag(&body, I_EMERGENCY, state == MCPTT_PRIORITY_EMERGENCY);
    if (state != MCPTT_PRIORITY_IMMINENT_PERIL)
        info_set_flag(&body, I_IMMINENT_PERIL, false);
    refuse_with_info(step, R_GROUNDLESS_PRIORITY, &body);
    return true;
}

static void refuse_with_emergency_true(struct step *step, const struct sender *sender,
                                       enum reason reason)
{
    struct info body = {0};
    info_set_flag(&body, I_EMERGENCY, true);
    if (has_alert(step, alert_to_cancel(step, sender)))
        info_set_flag(&body, I_ALERT, true);
    refuse_with_info(step, reason, &body);
}

bool refuse_emergency_cancellation(struct step *step, const struct sender *sender)
{
    if (sender->allow & MCPTT_ALLOW_CANCEL_EMERGENCY)
        return false;
    refuse_with_emergency_true(step, sender, R_NO_EMERGENCY_END);
    return true;
}

/* The steps prescribe "false", although the imminent peril goes on. */
bool refuse_peril_cancellation(struct step *step, const struct sender *sender)
{
    if (sender->allow & MCPTT_ALLOW_CANCEL_IMMINENT_PERIL)
        return false;
    refuse_with_peril_false(step, R_NO_IMMINENT_PERIL_END);
    return true;
}

bool refuse_cancellation_during_talk(struct step *step, const struct sender *sender)
{
    slice talker = identity_of(step, slice_of(step->context.talking_user));
    const struct cached_user *cached = talker.size ? cache_find(step, talker) : NULL;
    if (!cached || !cached->emergency || slice_equal(talker, sender->id))
        return false;
    refuse_with_emergency_true(step, sender, R_EMERGENCY_TALKER);
    return true;
}

bool refuse_change(struct step *step, const struct sender *sender, enum requested_change change)
{
    return refuse_emergency(step, sender) || refuse_imminent_peril(step, sender) ||
           refuse_resource_priority(step, change);
}
