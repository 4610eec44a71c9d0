#include "controlling/steps/alert.h"

#include "controlling/records/affiliation.h"
#include "controlling/records/delivery.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_repeat.h"
#include "procedure/identity.h"

bool raise_alert(struct step *step, slice user)
{
    struct cached_user *cached = cache_entry(step, user);
    bool is_new = cache_position(step, cached) || !cached->alert;
    cached->alert = true;
    return is_new;
}

slice named_originator(struct step *step)
{
    return identity_of(step, info_text(step->info, I_ORIGINATED_BY));
}

slice alert_to_cancel(struct step *step, const struct sender *sender)
{
    if (!info_is(step->info, I_ALERT, false))
        return NO_TEXT;
    return info_has(step->info, I_ORIGINATED_BY) ? named_originator(step) : sender->id;
}

bool end_alert(struct step *step, const struct sender *sender, struct notification *notification,
               slice user)
{
    struct cached_user *cached = cache_find(step, user);
    const struct member *originator = group_member(step->group, user);
    bool was_outstanding = cached && cached->alert;
    if (was_outstanding) {
        cached->alert = false;
        cache_drop_if_empty(step, cached);
        notification->alert_of = user;
        info_set_flag(&notification->info, I_ALERT, false);
        info_set(&notification->info, I_ORIGINATED_BY, named_originator(step));
    }
    bool is_left_out = was_outstanding ? !is_affiliated(step, user) : originator != NULL;
    if (is_left_out && !slice_equal(user, sender->id))
        send_current_status(step, user, (struct status_items){.alerts = user});
    return was_outstanding;
}

void send_alert_receipt(struct step *step, const struct sender *sender)
{
    struct notification receipt = {.alert_of = sender->id};
    info_set(&receipt.info, I_CALLING_USER, sender->id);
    info_set_flag(&receipt.info, I_ALERT, true);
    info_set_flag(&receipt.info, I_ALERT_RECEIVED, true);
    info_set(&receipt.info, I_CLIENT_ID, info_text(step->info, I_CLIENT_ID));
    notify_user(step, &receipt, sender->device);
}
