#include "controlling/steps/notification.h"

#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"

/* 6.3.3.1.12. */
static void add_alert_details(struct step *step, struct notification *notification,
                              const struct cached_user *cached)
{
    const struct member *member = group_member(step->group, cached->user);
    info_set_flag(&notification->info, I_ALERT, true); /* step 1 */
    info_set(&notification->info, I_ORGANIZATION,
             member ? member->organization : NO_TEXT); /* steps 2 and 3 */
    notification->location = cached->location;         /* step 4 */
    notification->alert_of = cached->user;
}

void set_indicators(struct info *info, mcptt_priority priority, struct notified_state notified)
{
    if (priority == MCPTT_PRIORITY_EMERGENCY || notified.emergency ||
        (notified.is_uncertain && priority == MCPTT_PRIORITY_NORMAL))
        info_set_flag(info, I_EMERGENCY, priority == MCPTT_PRIORITY_EMERGENCY);
    if (priority == MCPTT_PRIORITY_IMMINENT_PERIL || notified.peril)
        info_set_flag(info, I_IMMINENT_PERIL, priority == MCPTT_PRIORITY_IMMINENT_PERIL);
}

static struct notification state_in_name_of(struct step *step, slice user,
                                            struct notified_state notified, bool with_alert)
{
    struct notification notification = {0};
    mcptt_priority priority = current_priority(step);
    const struct cached_user *cached = priority ? cache_find(step, user) : NULL;
    set_indicators(&notification.info, priority, notified);
    info_set(&notification.info, I_CALLING_USER, user);
    if (cached)
        notification.location = cached->location;
    if (with_alert && cached && cached->alert && priority == MCPTT_PRIORITY_EMERGENCY)
        add_alert_details(step, &notification, cached);
    return notification;
}

struct notification status_from(struct step *step, slice user, struct notified_state notified)
{
    return state_in_name_of(step, user, notified, true);
}

struct notification status_after_request(struct step *step, slice sender, mcptt_priority before)
{
    struct notified_state notified = {.peril = before == MCPTT_PRIORITY_IMMINENT_PERIL};
    struct notification notification =
        state_in_name_of(step, sender, notified, raises_alert(step->info));
    notification.location = location_of(step->message);
    /* The position is also that of an earlier alert, which is resent if this notification fails. */
    if (notification.location.size && has_alert(step, sender))
        notification.alert_of = sender;
    return notification;
}

void state_absence_of_alert(struct info *info)
{
    if (info_is(info, I_EMERGENCY, true) && !info_has(info, I_ALERT))
        info_set_flag(info, I_ALERT, false);
}

struct notification status_of_group(struct step *step, struct notified_state notified)
{
    const struct in_progress *in_progress = record_first(step->store, &in_progress_type);
    const struct focus *call = record_first(step->store, &focus_type);
    slice canceller = call ? call->cancelled_by : NO_TEXT;
    return status_from(step, in_progress ? in_progress->initiator : canceller, notified);
}

struct notification status_of_raised_alert(struct step *step, slice device)
{
    struct notification notification = status_of_alert(step, device);
    notification.location = location_of(step->message); /* 6.3.3.1.12 step 4 */
    info_set(&notification.info, I_ALIAS, info_text(step->info, I_ALIAS));
    return notification;
}

struct notification status_of_alert(struct step *step, slice device)
{
    slice user = user_of(device);
    const struct cached_user *cached = cache_find(step, user);
    struct notification notification = {.source = device, .alert_of = user};
    info_set(&notification.info, I_CALLING_USER, user);
    if (cached && cached->alert) {
        add_alert_details(step, &notification, cached);
    } else {
        info_set_flag(&notification.info, I_ALERT, false);
        info_set(&notification.info, I_ORIGINATED_BY, user);
    }
    return notification;
}
