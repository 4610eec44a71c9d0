#include "controlling/priority_change.h"

#include "agent/refusal.h"
#include "controlling/emergency.h"
#include "controlling/imminent_peril.h"
#include "controlling/records/notified_state.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/current_status.h"
#include "controlling/steps/implicit_affiliation.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_reinvite.h"
#include "procedure/indicators.h"

/* 6.3.3.1.17 allows <alert-ind> true without an emergency. A client reads an alert in an INVITE
 * only beside an emergency, so the members get this alert by MESSAGE. */
static void take_alert_without_emergency(struct step *step, const struct sender *sender)
{
    if (!sender->member || !info_is(step->info, I_ALERT, true) || raises_alert(step->info))
        return;
    if (!(sender->allow & MCPTT_ALLOW_EMERGENCY_ALERT)) {
        as_participant(step, sender)->pending_info.alert = true;
    } else if (cache_alert(step, sender->id)) {
        struct notification notification = status_of_raised_alert(step, sender->device);
        notify_members(step, &notification);
        note(step, "",
             "The request raises an alert, and the other affiliated members are notified.");
    }
}

size_t apply_change(struct step *step, const struct sender *sender, enum requested_change change,
                    bool notify_others)
{
    take_alert_without_emergency(step, sender);
    switch (change) {
    case DECLARE_EMERGENCY:
        return declare_emergency(step, sender, notify_others);
    case DECLARE_PERIL:
        return declare_imminent_peril(step, sender, notify_others);
    case CANCEL_EMERGENCY:
        return cancel_emergency(step, sender);
    case CANCEL_PERIL:
        if (sender->member && info_is(step->info, I_EMERGENCY, false))
            cancel_emergency(step, sender); /* for an alert that is cancelled beside it */
        return cancel_imminent_peril(step, sender);
    default:
        conclude(step, MCPTT_VERDICT_ACCEPT, R_UNCHANGED);
        return 0;
    }
}

static void raise_alert_alone(struct step *step, const struct sender *sender)
{
    cache_alert(step, sender->id);
    struct notification notification = status_of_raised_alert(step, sender->device);
    notify_members(step, &notification);
    notify_user(step, &notification, sender->device);
}

bool refuse_emergency_but_not_alert(struct step *step, const struct sender *sender)
{
    if (!refuse_emergency(step, sender))
        return false;
    if (sender->member && raises_authorised_alert(step, sender)) {
        raise_alert_alone(step, sender);
        if (!step->leg)
            affiliate_implicitly(step, sender);
    }
    return true;
}

/* A sender who is in the call is notified of the state along with the other participants. */
static void notify_refused_sender(struct step *step, const struct sender *sender, bool of_alert)
{
    struct status_items items = {0};
    if (device_to_skip(step, sender).size)
        items = items_to_notify(step, NOTHING_NOTIFIED);
    items.alerts = of_alert ? sender->id : NO_TEXT;
    send_current_status(step, sender->device, items);
}

/* 12.1.3.1 accepts an alert in any group that is not only preconfigured, also where 6.3.5.2 refuses
 * a call. */
static bool has_acceptable_alert(const struct step *step, const struct sender *sender)
{
    return info_is(step->info, I_ALERT, true) && sender->allow & MCPTT_ALLOW_EMERGENCY_ALERT &&
           !(step->group->config.policy & MCPTT_GROUP_PRECONFIGURED_ONLY);
}

static bool has_acceptable_priority(struct step *step, const struct sender *sender,
                                    enum reason refusal)
{
    mcptt_priority priority = info_priority(step->info);
    return priority && sender->allow & permission_for(priority) && refusal != R_MAY_NOT_INITIATE &&
           refusal != R_MAY_NOT_JOIN && (step->leg || !check_group(step, sender));
}

bool refuse_call(struct step *step, const struct sender *sender, enum reason reason)
{
    if (!reason || !sender->member || check_combination(step) ||
        (!step->leg && check_group_exists(step)))
        return refuse(step, reason);
    struct sender refused = *sender;
    refused.leg = NULL;
    bool alerts = has_acceptable_alert(step, sender);
    bool declares = has_acceptable_priority(step, sender, reason);
    if (alerts)
        refuse_call_but_not_alert(step, reason);
    else
        refuse(step, reason);
    if (!alerts && !declares)
        return true;

    mcptt_decision refusal = *step->decision;
    note(step, "", "The members are notified of the call for help all the same.");
    if (declares)
        apply_change(step, &refused, requested_change(step, false), true);
    else
        raise_alert_alone(step, sender);
    if (!step->leg && !sender_is_affiliated(step, sender))
        affiliate_implicitly(step, &refused); /* which sends the sender the group's state */
    else if (declares)
        notify_refused_sender(step, &refused, alerts);
    restore_conclusion(step, &refusal);
    return true;
}
