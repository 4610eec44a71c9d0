#include "controlling/alert.h"

#include "agent/refusal.h"
#include "controlling/records/call.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_message.h"
#include "procedure/bodies.h"
#include "procedure/overload.h"

/* 6.3.3.1.20. */
static void send_receipt(struct step *step, const struct sender *sender, bool stands)
{
    struct notification receipt = {0};
    info_set_flag(&receipt.info, I_ALERT, stands);
    info_set_flag(&receipt.info, I_ALERT_RECEIVED, true);
    info_set(&receipt.info, I_CLIENT_ID, info_text(step->info, I_CLIENT_ID));
    info_set(&receipt.info, I_ORIGINATED_BY, stands ? NO_TEXT : named_originator(step));
    notify_user(step, &receipt, sender->id);
}

/* The body says whether the alert stands. */
static void refuse_alert(struct step *step, bool raising)
{
    struct outgoing refusal;
    struct info info = {0};
    begin_refusal(&refusal, step, raising ? R_NO_ALERT : R_NO_ALERT_END);
    info_set_flag(&info, I_ALERT, !raising);
    add_info(&refusal, &info);
    send_message(&refusal);
}

static void notify_of_alert(struct step *step, const struct sender *sender)
{
    if (!member_is_affiliated(sender->member, info_text(step->info, I_CLIENT_ID)))
        indicate(step, MCPTT_INDICATE_IMPLICIT_AFFILIATION, group_id(step), sender->id);
    struct notification notification = status_of_alert(step, raise_alert(step, sender->id));
    notify_members(step, &notification);
    note(step, "", "The alert is cached, and the other affiliated members are told.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ALERT);
}

static void notify_of_cancellation(struct step *step, const struct sender *sender)
{
    slice alert_of = alert_to_cancel(step, sender);
    conclude(step, MCPTT_VERDICT_ACCEPT, alert_of.size ? R_ALERT_ENDED : R_UNCHANGED);
    if (!alert_of.size)
        return;
    struct notification notification = {.source = sender->id};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    end_alert(step, &notification, alert_of);
    notify_members(step, &notification);
    note(step, "", "The alert is forgotten, and the other affiliated members are told.");
}

void on_alert_message(struct step *step)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    bool raising = info_is(step->info, I_ALERT, true);
    enter(step, raising ? "12.1.3.1" : "12.1.3.2");
    set_subject(step, group_id(step));
    if (refuse(step, info_has(step->info, I_ALERT) ? check_readable(step, step->info, I_ALERT)
                                                   : R_UNSUPPORTED_CALL) ||
        refuse(step, check_load(step, step->info)) || refuse(step, check_group(step, &sender)) ||
        refuse(step, check_readable(step, step->info, I_ORIGINATED_BY)))
        return;
    if (!(sender.allow & (raising ? MCPTT_ALLOW_EMERGENCY_ALERT : MCPTT_ALLOW_CANCEL_ALERT))) {
        refuse_alert(step, raising);
        return;
    }
    if (raising)
        notify_of_alert(step, &sender);
    else
        notify_of_cancellation(step, &sender);
    reply_plainly(step, 200);
    send_receipt(step, &sender, raising);
}
