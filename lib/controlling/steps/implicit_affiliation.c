#include "controlling/steps/implicit_affiliation.h"

#include "base/words.h"
#include "controlling/records/call.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/affiliation_notifier.h"
#include "controlling/steps/current_status.h"
#include "controlling/steps/redelivery.h"

void affiliate_implicitly(struct step *step, const struct sender *sender)
{
    if (sender_is_affiliated(step, sender))
        return;
    if (client_of(sender->device).size) {
        struct affiliated_user *entry = affiliation_entry(step, sender->id);
        words_add(step->arena, &entry->clients, client_of(sender->device));
        notify_of_affiliation(step, entry);
    } else { /* the host keeps the affiliation */
        indicate(step, MCPTT_INDICATE_IMPLICIT_AFFILIATION, group_id(step), sender->id);
    }
    struct status_items items = take_undelivered(step, sender->device);
    /* The sender needs no notification of what they have just raised. */
    bool is_own_state =
        sender->leg && count_raising_users(step) == has_raised_priority(step, sender->id);
    struct status_items known = {is_own_state, is_own_state, sender->id};
    add_items(step, &items, without_items(step, items_in_progress(step), known));
    send_current_status(step, sender->device, items);
}
