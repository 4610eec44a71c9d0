#include "controlling/imminent_peril.h"

#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/step_number.h"

/* Step 1. */
size_t declare_imminent_peril(struct step *step, const struct sender *sender, bool notify_others)
{
    if (current_priority(step) == MCPTT_PRIORITY_EMERGENCY) {
        as_participant(step, sender)->pending_info.peril = true;
        note_shared_step(step, (struct step_numbers){"15l", "23", NULL, "13"},
                         "The group's emergency outranks an imminent peril. An INFO will say so.");
        conclude(step, MCPTT_VERDICT_ACCEPT, R_IN_EMERGENCY);
        return 0;
    }

    bool in_progress = current_priority(step) == MCPTT_PRIORITY_IMMINENT_PERIL;

    size_t reinvited = 0;
    notified_state_update(&as_participant(step, sender)->notified, ON_IMPLIED,
                          MCPTT_PRIORITY_IMMINENT_PERIL);
    if (!in_progress)
        set_priority(step, MCPTT_PRIORITY_IMMINENT_PERIL, sender->id); /* 1b i */
    struct cached_user *cached = cache_entry(step, sender->id);
    bool has_moved = cache_position(step, cached);
    bool is_new = has_moved || !cached->imminent_peril;
    cached->imminent_peril = true; /* 1c; the notifications are made from the cache */
    struct notification notification =
        status_after_request(step, sender->id, MCPTT_PRIORITY_NORMAL);
    notification.source = device_to_skip(step, sender);

    if (notify_others && in_progress && (is_new || is_joining_prearranged_call(step, sender))) {
        reinvited = announce_detail(step, &notification); /* 1a */
        note_shared_step(step, (struct step_numbers){"15g iii", "15b", "1a", "2b"},
                         "The group is in imminent peril already. The other affiliated members are "
                         "notified of this user's.");
    } else if (notify_others && !in_progress) {
        reinvited = announce_change(step, &notification); /* 1b ii to iv */
        note_shared_step(step, (struct step_numbers){"15g ii", "15c", "1b", "2c"},
                         "The group is now in imminent peril, and its members are notified.");
    }

    /* The new position is also that of the user's alert, which needs a MESSAGE of its own. */
    if (has_moved && cached->alert) {
        notification = status_of_alert(step, sender->device);
        notify_members(step, &notification);
    }
    note_shared_step(step, (struct step_numbers){NULL, NULL, "1c", NULL},
                     "The user is cached as being in imminent peril.");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_new ? R_IMMINENT_PERIL : R_UNCHANGED);
    return reinvited;
}

/* Step 3. */
size_t cancel_imminent_peril(struct step *step, const struct sender *sender)
{
    notified_state_update(&as_participant(step, sender)->notified, ON_CANCELLED,
                          MCPTT_PRIORITY_IMMINENT_PERIL);
    if (current_priority(step) != MCPTT_PRIORITY_IMMINENT_PERIL) {
        conclude(step, MCPTT_VERDICT_ACCEPT, R_UNCHANGED);
        return 0;
    }
    set_priority(step, MCPTT_PRIORITY_NORMAL, sender->id); /* 3a and 3b */
    /* A cancellation by MESSAGE has no receipt, so notify its sender along with the other members.
     */
    struct notification notification = {.source = sender->leg ? sender->device : NO_TEXT};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    info_set_flag(&notification.info, I_IMMINENT_PERIL, false);
    note_shared_step(step, (struct step_numbers){NULL, NULL, "3", "4"},
                     "The imminent peril has ended, and the group's members are notified.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_IMMINENT_PERIL_ENDED);
    return announce_change(step, &notification); /* 3c and 3d */
}
