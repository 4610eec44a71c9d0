#include "controlling/steps/alert.h"

#include "controlling/steps/status_message.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"

struct cached_user *raise_alert(struct step *step, slice user)
{
    struct cached_user *cached = cache_entry(step, user);
    cached->alert = true;
    cached->location = location_of(step->message);
    return cached;
}

slice named_originator(struct step *step)
{
    return identity_of(step, info_text(step->info, I_ORIGINATED_BY));
}

slice alert_to_cancel(struct step *step, const struct sender *sender)
{
    slice user = info_has(step->info, I_ORIGINATED_BY) ? named_originator(step) : sender->id;
    const struct cached_user *cached =
        info_is(step->info, I_ALERT, false) ? cache_find(step, user) : NULL;
    return cached && cached->alert ? user : NO_TEXT;
}

void end_alert(struct step *step, struct notification *notification, slice user)
{
    struct cached_user *cached = cache_entry(step, user);
    cached->alert = false;
    cached->location = NO_TEXT;
    cache_tidy(step, cached);
    notification->ended_alert = user;
    info_set_flag(&notification->info, I_ALERT, false);
    info_set(&notification->info, I_ORIGINATED_BY, named_originator(step));
}

struct notification status_of_alert(struct step *step, const struct cached_user *cached)
{
    struct notification notification = {.source = cached->user};
    info_set(&notification.info, I_CALLING_USER, cached->user);
    add_alert_details(step, &notification, cached);
    return notification;
}

void notify_outstanding_alerts(struct step *step, slice user)
{
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        if (!cached->alert || slice_equal(cached->user, user))
            continue;
        struct notification notification = status_of_alert(step, cached);
        notify_user(step, &notification, user);
    }
}
