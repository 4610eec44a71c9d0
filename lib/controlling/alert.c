#include "controlling/alert.h"

#include "agent/refusal.h"
#include "controlling/cancellation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/implicit_affiliation.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/step_number.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"
#include "procedure/overload.h"

static enum reason check_request(struct step *step)
{
    static const enum info_field of_cancellation[] = {I_EMERGENCY, I_IMMINENT_PERIL,
                                                      I_ORIGINATED_BY};
    enum reason reason = check_readable(step, step->info, I_ALERT);
    if (reason || info_is(step->info, I_ALERT, true))
        return reason;
    if (!asks_to_cancel(step->info))
        return R_UNSUPPORTED_CALL;
    for (size_t i = 0; i < COUNT_OF(of_cancellation) && !reason; i++)
        reason = check_readable(step, step->info, of_cancellation[i]);
    return reason;
}

/* What was raised before the group became a preconfigured one can still be cancelled. */
static enum reason check_not_preconfigured(struct step *step)
{
    bool has_state = current_priority(step) || record_first(step->store, &cached_user_type);
    bool is_refused = step->group->config.policy & MCPTT_GROUP_PRECONFIGURED_ONLY &&
                      !(asks_to_cancel(step->info) && has_state);
    return is_refused ? R_PRECONFIGURED_ALERT : R_NONE;
}

/* Steps 4a and 4b i. The profile of a user who is no member is not known here. Such a user is not
 * eligible for affiliation, whatever the profile allows. */
static bool refuse_alert(struct step *step, const struct sender *sender)
{
    if (sender->allow & MCPTT_ALLOW_EMERGENCY_ALERT)
        return false;
    bool is_ineligible = !sender->member && step->group->config.allow & MCPTT_ALLOW_EMERGENCY_ALERT;
    struct info body = {0};
    info_set_flag(&body, I_ALERT, false);
    refuse_with_info(step, is_ineligible ? R_NOT_AFFILIATED : R_NO_ALERT, &body);
    return refused_in(step, is_ineligible ? "4b i" : "4a", true);
}

/* Step 4b. */
static void raise_alert(struct step *step, const struct sender *sender)
{
    cache_alert(step, sender->id);      /* 4b iii; the notifications are made from the cache */
    affiliate_implicitly(step, sender); /* 4b i */

    struct notification notification = status_of_raised_alert(step, sender->device);
    notify_members(step, &notification);
    note(step, "4b ii", "The other affiliated members are notified of the alert.");

    reply_plainly(step, 200); /* 4b iv */
    struct notification receipt = {.alert_of = sender->id};
    info_set_flag(&receipt.info, I_ALERT, true);
    info_set_flag(&receipt.info, I_ALERT_RECEIVED, true);
    send_receipt(step, sender, &receipt);
    note(step, "4b v", "The sender gets a receipt.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ALERT);
}

/* Step 2, the check of Accept-Contact, is left out: 12.1.2.1 does not have the participating
 * function send that header field. */
void on_emergency_notification(struct step *step)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    enter(step, "12.1.3.1");
    set_subject(step, group_id(step));
    if (refuse(step, check_request(step)) ||
        refused_in(step, "1", refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL))) ||
        refuse(step, check_group_exists(step)) ||
        refused_in(step, "2A", refuse(step, check_not_preconfigured(step))))
        return;
    if (asks_to_cancel(step->info)) /* steps 3 and 3a */
        cancel_by_message(step, &sender);
    else if (!refuse_alert(step, &sender)) /* step 4 */
        raise_alert(step, &sender);
}
