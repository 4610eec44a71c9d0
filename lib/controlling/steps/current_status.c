#include "controlling/steps/current_status.h"

#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"

static void notify_of_alert(struct step *step, slice member, slice user, uint32_t failures)
{
    struct notification notification = status_of_alert(step, user);
    notification.failures = failures;
    notify_user(step, &notification, member);
}

/* Returns the alerts that these MESSAGEs have included. */
static struct status_items notify_of_state(struct step *step, slice member,
                                           struct notified_state notified, uint32_t failures)
{
    struct status_items sent = {0};
    struct notification notification = status_of_group(step, notified);
    slice initiator = info_text(&notification.info, I_CALLING_USER);
    notification.failures = failures;
    notify_user(step, &notification, member);
    sent.alerts = notification.alert_of;
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        if (!has_raised_priority(step, cached->user) || slice_equal(cached->user, initiator))
            continue;
        notification = status_from(step, cached->user, notified);
        notification.failures = failures;
        notify_user(step, &notification, member);
        add_items(step, &sent, (struct status_items){.alerts = notification.alert_of});
    }
    return sent;
}

void resend_current_status(struct step *step, slice member, struct status_items items,
                           uint32_t failures)
{
    struct status_items sent = {0};
    if (!group_id(step).size)
        return;
    if (items.emergency || items.peril)
        sent = notify_of_state(
            step, member,
            (struct notified_state){.emergency = items.emergency, .peril = items.peril}, failures);
    while (items.alerts.size) {
        slice user = slice_cut(&items.alerts, '\n');
        if (!has_alert_of(sent, user))
            notify_of_alert(step, member, user, failures);
    }
}

void send_current_status(struct step *step, slice member, struct status_items items)
{
    resend_current_status(step, member, items, 0);
}

bool is_notified_now(struct step *step, slice member, struct status_items items)
{
    if (is_affiliated(step, member) || leg_of_device(step, member))
        return true;
    return has_alert_of(items, member) || has_raised_priority(step, member);
}

void notify_when_affiliated(struct step *step, slice member, struct status_items items)
{
    if (is_notified_now(step, member, items))
        send_current_status(step, member, items);
    else if (member_of(step, member))
        defer_until_affiliated(step, member, items);
}

struct status_items items_in_progress(struct step *step)
{
    mcptt_priority priority = current_priority(step);
    struct status_items items = {priority == MCPTT_PRIORITY_EMERGENCY,
                                 priority == MCPTT_PRIORITY_IMMINENT_PERIL};
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type)
        add_items(step, &items,
                  (struct status_items){.alerts = cached->alert ? cached->user : NO_TEXT});
    return items;
}
