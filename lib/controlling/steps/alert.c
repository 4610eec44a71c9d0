#include "controlling/steps/alert.h"

#include "base/uri.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/delivery.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/current_status.h"
#include "controlling/steps/status_message.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"

bool raises_authorised_alert(const struct step *step, const struct sender *sender)
{
    return raises_alert(step->info) && sender->allow & MCPTT_ALLOW_EMERGENCY_ALERT;
}

bool cache_alert(struct step *step, slice user)
{
    struct cached_user *cached = cache_entry(step, user);
    bool is_new = cache_position(step, cached) || !cached->alert;
    cached->alert = true;
    return is_new;
}

slice alert_to_cancel(struct step *step, const struct sender *sender)
{
    if (!info_is(step->info, I_ALERT, false))
        return NO_TEXT;
    if (!info_has(step->info, I_ORIGINATED_BY))
        return sender->id;
    slice originator = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    return uri_is_valid(originator) ? originator : NO_TEXT;
}

bool clear_alert(struct step *step, slice user)
{
    if (!has_alert(step, user))
        return false;
    struct cached_user *cached = cache_find(step, user);
    cached->alert = false;
    cache_drop_if_empty(step, cached);
    return true;
}

void add_alert_cancellation(struct step *step, struct notification *notification, slice user)
{
    notification->alert_of = user;
    info_set_flag(&notification->info, I_ALERT, false);
    if (info_has(step->info, I_ORIGINATED_BY))
        info_set(&notification->info, I_ORIGINATED_BY, user);
}

void notify_alert_originator(struct step *step, const struct sender *sender, slice originator,
                             bool members_are_notified)
{
    if (!slice_equal(originator, sender->id) &&
        !(members_are_notified && is_affiliated(step, originator)))
        send_current_status(step, originator, (struct status_items){.alerts = originator});
}

void send_receipt(struct step *step, const struct sender *sender, struct notification *receipt)
{
    info_set(&receipt->info, I_CLIENT_ID, info_text(step->info, I_CLIENT_ID));
    notify_user(step, receipt, sender->device);
}
