#include "controlling/alert.h"

#include "agent/refusal.h"
#include "controlling/records/call.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_repeat.h"
#include "procedure/bodies.h"
#include "procedure/overload.h"

static void refuse_alert(struct step *step)
{
    struct outgoing refusal;
    struct info info = {0};
    begin_refusal(&refusal, step, R_NO_ALERT);
    info_set_flag(&info, I_ALERT, false);
    add_info(&refusal, &info);
    send_message(&refusal);
}

void on_alert_message(struct step *step)
{
    struct sender sender = sender_named(step, step->message->calling_user_id);
    enter(step, "12.1.3.1");
    set_subject(step, group_id(step));
    if (refuse(step, check_readable(step, step->info, I_ALERT)) ||
        refuse(step, info_is(step->info, I_ALERT, true) ? R_NONE : R_UNSUPPORTED_CALL) ||
        refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL)) ||
        refuse(step, check_group(step, &sender)))
        return;
    if (!(sender.allow & MCPTT_ALLOW_EMERGENCY_ALERT)) {
        refuse_alert(step);
        return;
    }
    raise_alert(step, sender.id);
    affiliate_implicitly(step, &sender);
    struct notification notification = status_of_alert(step, sender.device);
    notify_members(step, &notification);
    note(step, "", "The alert is cached, and the other affiliated members are told.");
    reply_plainly(step, 200);
    send_alert_receipt(step, &sender);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ALERT);
}
