#include "controlling/cancellation.h"

#include "agent/refusal.h"
#include "controlling/emergency.h"
#include "controlling/imminent_peril.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_message.h"
#include "procedure/bodies.h"
#include "procedure/overload.h"

/* Of what the MESSAGE asks to cancel, or of what its sender may. */
struct cancellation {
    bool emergency;
    bool peril;
    bool alert;
};

static void enter_clause_of(struct step *step, struct cancellation asked)
{
    enter(step, asked.alert ? "12.1.3.2" : asked.emergency ? "12.1.3.3" : "10.1.6");
}

static enum reason check_cancellation(struct step *step, const struct sender *sender)
{
    static const enum info_field read[] = {I_EMERGENCY, I_IMMINENT_PERIL, I_ALERT, I_ORIGINATED_BY};
    enum reason reason = R_NONE;
    for (size_t i = 0; i < COUNT_OF(read) && !reason; i++)
        reason = check_readable(step, step->info, read[i]);
    if (reason || (reason = check_load(step, step->info, MCPTT_PRIORITY_NORMAL)))
        return reason;
    return check_group(step, sender);
}

/* 12.1.3.3 step 1. The body says what goes on. */
static void refuse_cancellation(struct step *step, struct cancellation asked)
{
    struct outgoing refusal;
    struct info info = {0};
    begin_refusal(&refusal, step,
                  asked.alert       ? R_NO_ALERT_END
                  : asked.emergency ? R_NO_EMERGENCY_END
                                    : R_NO_IMMINENT_PERIL_END);
    if (asked.emergency)
        info_set_flag(&info, I_EMERGENCY, current_priority(step) == MCPTT_PRIORITY_EMERGENCY);
    if (asked.alert)
        info_set_flag(&info, I_ALERT, true);
    if (asked.peril)
        info_set_flag(&info, I_IMMINENT_PERIL,
                      current_priority(step) == MCPTT_PRIORITY_IMMINENT_PERIL);
    add_info(&refusal, &info);
    send_message(&refusal);
}

static void cancel_alert(struct step *step, const struct sender *sender)
{
    struct notification notification = {.source = sender->device};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    if (!end_alert(step, sender, &notification, alert_to_cancel(step, sender)))
        return;
    notify_members(step, &notification);
    note(step, "", "The alert is forgotten, and the other affiliated members are told.");
}

/* 6.3.3.1.20. There is no receipt for an imminent peril. */
static void send_receipt(struct step *step, const struct sender *sender, struct cancellation asked)
{
    struct notification receipt = {.alert_of = alert_to_cancel(step, sender)};
    if (asked.emergency) {
        info_set_flag(&receipt.info, I_EMERGENCY,
                      current_priority(step) == MCPTT_PRIORITY_EMERGENCY);
        receipt.info.adds_emergency_receipt = true;
    }
    if (asked.alert) {
        info_set_flag(&receipt.info, I_ALERT, alert_digest(step, receipt.alert_of) != 0);
        info_set_flag(&receipt.info, I_ALERT_RECEIVED, true);
        info_set(&receipt.info, I_ORIGINATED_BY, receipt.alert_of);
    }
    info_set(&receipt.info, I_CLIENT_ID, info_text(step->info, I_CLIENT_ID));
    if (asked.emergency || asked.alert)
        notify_user(step, &receipt, sender->device);
}

static enum reason outcome(struct step *step, mcptt_priority before, bool ends_alert)
{
    if (current_priority(step) == before)
        return ends_alert ? R_ALERT_ENDED : R_UNCHANGED;
    return before == MCPTT_PRIORITY_EMERGENCY ? R_EMERGENCY_ENDED : R_IMMINENT_PERIL_ENDED;
}

void on_cancellation_message(struct step *step)
{
    const struct info *info = step->info;
    struct sender sender = sender_named(step, step->message->calling_user_id);
    struct cancellation asked = {info_is(info, I_EMERGENCY, false),
                                 info_is(info, I_IMMINENT_PERIL, false),
                                 info_is(info, I_ALERT, false)};
    struct cancellation allowed = {asked.emergency && sender.allow & MCPTT_ALLOW_CANCEL_EMERGENCY,
                                   asked.peril && sender.allow & MCPTT_ALLOW_CANCEL_IMMINENT_PERIL,
                                   asked.alert && sender.allow & MCPTT_ALLOW_CANCEL_ALERT};
    enter_clause_of(step, asked);
    set_subject(step, group_id(step));
    if (refuse(step, check_cancellation(step, &sender)))
        return;
    if (!allowed.emergency && !allowed.peril && !allowed.alert) {
        refuse_cancellation(step, asked);
        return;
    }
    mcptt_priority before = current_priority(step);
    bool ends_alert = allowed.alert && alert_digest(step, alert_to_cancel(step, &sender));
    if (allowed.emergency) /* 12.1.3.3 steps 2 and 3, and the alert with it */
        cancel_emergency(step, &sender);
    else if (allowed.alert)
        cancel_alert(step, &sender);
    if (allowed.peril)
        cancel_imminent_peril(step, &sender);
    reply_plainly(step, 200); /* step 4 */
    send_receipt(step, &sender, asked);
    conclude(step, MCPTT_VERDICT_ACCEPT, outcome(step, before, ends_alert));
}
