#include "controlling/cancellation.h"

#include "agent/refusal.h"
#include "controlling/imminent_peril.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"

/* Clause 10.1.6 is from a later release. */

/* What the MESSAGE asks to cancel, or the part of that which is authorised. */
struct cancellation {
    bool emergency;
    bool peril;
    bool alert;
};

/* 12.1.3.1 steps 3 and 3a. They leave two cases open: an alert alone without a call, and an
 * emergency alone during a call. Each goes to the clause that is named after it. */
static bool is_alert_cancellation(struct step *step, struct cancellation asked)
{
    return asked.alert && (!asked.emergency || current_call(step));
}

/* Step 1a of both clauses. */
static void refuse_cancellation(struct step *step, const struct sender *sender,
                                struct cancellation asked)
{
    struct info body = {0};
    mcptt_priority state = current_priority(step);
    enum reason reason = R_NO_IMMINENT_PERIL_END;
    if (is_alert_cancellation(step, asked)) {
        reason = R_NO_ALERT_END;
        info_set_flag(&body, I_ALERT, true); /* 12.1.3.2 step 1a i */
        if (asked.emergency && state == MCPTT_PRIORITY_EMERGENCY)
            info_set_flag(&body, I_EMERGENCY, true); /* 1a ii */
    } else if (asked.emergency) {
        reason = R_NO_EMERGENCY_END;
        info_set_flag(&body, I_EMERGENCY, true); /* 12.1.3.3 step 1a i */
        if (has_alert(step, alert_to_cancel(step, sender)))
            info_set_flag(&body, I_ALERT, true); /* 1a ii */
    }
    if (asked.peril)
        info_set_flag(&body, I_IMMINENT_PERIL, state == MCPTT_PRIORITY_IMMINENT_PERIL);
    note(step, asked.alert || asked.emergency ? "1a" : "", "No cancellation is authorised.");
    refuse_with_info(step, reason, &body);
}

/* By 12.1.2.1 step 3 the sender's participating function is about to affiliate the sender, who so
 * counts as an affiliated member already. */
static void notify_unaffiliated_sender(struct step *step, const struct sender *sender,
                                       const struct notification *notification)
{
    if (!is_affiliated(step, sender->device))
        notify_user(step, notification, sender->device);
}

/* Steps 1b and 2a to 2d of both clauses. Every affiliated member is notified, the sender too. That
 * holds also for an alert or emergency that is not cached, since their clients may still have it.
 */
static void cancel_and_notify(struct step *step, const struct sender *sender, bool ends_emergency,
                              slice originator)
{
    struct notification notification = {0};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    if (originator.size) {
        clear_alert(step, originator);
        add_alert_cancellation(step, &notification, originator);
        notify_alert_originator(step, sender, originator, true);
    }
    if (ends_emergency)
        info_set_flag(&notification.info, I_EMERGENCY, false);
    if (ends_emergency && current_priority(step) == MCPTT_PRIORITY_EMERGENCY) {
        set_priority(step, MCPTT_PRIORITY_NORMAL, sender->id);
        announce_change(step, &notification);
    } else {
        notify_members(step, &notification);
    }
    notify_unaffiliated_sender(step, sender, &notification);
}

/* An imminent peril that is not in progress is left unmentioned beside another cancellation. */
static void cancel_peril(struct step *step, const struct sender *sender, bool is_alone)
{
    struct notification notification = {0};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    info_set_flag(&notification.info, I_IMMINENT_PERIL, false);
    if (current_priority(step) == MCPTT_PRIORITY_IMMINENT_PERIL)
        cancel_imminent_peril(step, sender);
    else if (is_alone)
        notify_members(step, &notification);
    else
        return;
    notify_unaffiliated_sender(step, sender, &notification);
}

/* Steps 2g to 2k of both clauses, and the end of step 1b. An indicator is true where its
 * cancellation is not authorised. A client waits for <alert-ind-rcvd> after 12.1.1.2, and for
 * <emergency-ind-rcvd> after 12.1.1.5. Both send the same MESSAGE when they cancel both, so the
 * receipt then has both elements. */
static void send_cancellation_receipt(struct step *step, const struct sender *sender,
                                      struct cancellation asked, struct cancellation allowed)
{
    struct notification receipt = {.alert_of = alert_to_cancel(step, sender)};
    /* 12.1.3.2 step 2j. "True" without an emergency could put the client into one (12.1.1.3). */
    if (allowed.emergency ||
        (asked.emergency && current_priority(step) == MCPTT_PRIORITY_EMERGENCY))
        info_set_flag(&receipt.info, I_EMERGENCY, !allowed.emergency);
    receipt.info.adds_emergency_receipt = asked.emergency;
    if (asked.alert) {
        info_set_flag(&receipt.info, I_ALERT, !allowed.alert);
        info_set_flag(&receipt.info, I_ALERT_RECEIVED, true);
    }
    send_receipt(step, sender, &receipt);
}

/* The right to cancel depends on the user profile alone, and needs no membership. Where the host
 * gives no profile, a user who has left the group may still cancel their own alert. */
static uint64_t cancellation_rights(struct step *step, const struct sender *sender)
{
    if (sender->member)
        return sender->allow;
    if (sender->id.size && slice_equal(sender->id, step->user_id))
        return step->user.allow;
    bool is_own = slice_equal(alert_to_cancel(step, sender), sender->id);
    return is_own && has_alert(step, sender->id) ? MCPTT_ALLOW_CANCEL_ALERT : 0;
}

static enum reason outcome(struct step *step, mcptt_priority before, bool ends_alert)
{
    if (current_priority(step) == before)
        return ends_alert ? R_ALERT_ENDED : R_UNCHANGED;
    return before == MCPTT_PRIORITY_EMERGENCY ? R_EMERGENCY_ENDED : R_IMMINENT_PERIL_ENDED;
}

void cancel_by_message(struct step *step, const struct sender *sender)
{
    struct cancellation asked = {info_is(step->info, I_EMERGENCY, false),
                                 info_is(step->info, I_IMMINENT_PERIL, false),
                                 info_is(step->info, I_ALERT, false)};
    uint64_t rights = cancellation_rights(step, sender);
    struct cancellation allowed = {asked.emergency && rights & MCPTT_ALLOW_CANCEL_EMERGENCY,
                                   asked.peril && rights & MCPTT_ALLOW_CANCEL_IMMINENT_PERIL,
                                   asked.alert && rights & MCPTT_ALLOW_CANCEL_ALERT};
    bool of_alert = is_alert_cancellation(step, asked);
    bool is_peril_alone = !asked.emergency && !asked.alert;
    enter(step, of_alert ? "12.1.3.2" : asked.emergency ? "12.1.3.3" : "10.1.6");
    if (!allowed.emergency && !allowed.peril && !allowed.alert) {
        refuse_cancellation(step, sender, asked);
        return;
    }

    mcptt_priority before = current_priority(step);
    slice originator = allowed.alert ? alert_to_cancel(step, sender) : NO_TEXT;
    bool ends_alert = has_alert(step, originator);
    if (allowed.emergency || originator.size) {
        cancel_and_notify(step, sender, allowed.emergency, originator);
        note(step, (of_alert ? allowed.alert : allowed.emergency) ? "2" : "1b",
             "What the sender may cancel is cancelled, and the affiliated members are notified.");
    }
    if (allowed.peril)
        cancel_peril(step, sender, is_peril_alone);
    reply_plainly(step, 200); /* steps 2e and 2f */
    if (!is_peril_alone)
        send_cancellation_receipt(step, sender, asked, allowed);
    conclude(step, MCPTT_VERDICT_ACCEPT, outcome(step, before, ends_alert));
}
