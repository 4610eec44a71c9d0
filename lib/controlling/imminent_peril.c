#include "controlling/imminent_peril.h"

#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"

/* Step 1. */
size_t declare_imminent_peril(struct step *step, const struct sender *sender, bool notify_others)
{
    if (current_priority(step) == MCPTT_PRIORITY_EMERGENCY) {
        as_participant(step, sender)->pending_info.peril = true;
        note(step, "", "The group's emergency outranks it, which an INFO will say.");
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
    cached->imminent_peril = true; /* 1c, which the invitations below go by */
    struct notification notification = status_from(step, sender->id, NOTHING_NOTIFIED);
    notification.source = device_to_skip(step, sender);

    if (notify_others && in_progress && is_new) {
        reinvited = announce_detail(step, &notification); /* 1a */
        note(step, "1a",
             "A further user's imminent peril: the other affiliated members get a MESSAGE.");
    } else if (notify_others && !in_progress) {
        reinvited = announce_change(step, &notification); /* 1b ii to iv */
        note(step, "1b",
             "The group is now in imminent peril: participants get a re-INVITE, and other "
             "affiliated members a MESSAGE.");
    }

    if (has_moved && cached->alert) { /* 6.3.3.1.17 keeps the two out of one request */
        notification = status_of_alert(step, sender->device);
        notify_members(step, &notification);
    }
    note(step, "1c", "The user is cached as having raised it.");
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
    set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT); /* 3a and 3b */
    /* A MESSAGE gets no receipt for this, so its sender is told like anyone else. */
    struct notification notification = {.source = sender->leg ? sender->device : NO_TEXT};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    info_set_flag(&notification.info, I_IMMINENT_PERIL, false);
    note(step, "3",
         "The imminent peril has ended: participants get a re-INVITE, and other affiliated members "
         "a MESSAGE.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_IMMINENT_PERIL_ENDED);
    return announce_change(step, &notification); /* 3c and 3d */
}
