#include "controlling/emergency.h"

#include "controlling/records/belief.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"
#include "procedure/bodies.h"

/* Step 6. */
size_t declare_emergency(struct step *step, const struct sender *sender, struct leg *leg,
                         bool notify_others)
{
    bool is_first = current_priority(step) != MCPTT_PRIORITY_EMERGENCY;
    struct belief before = NO_BELIEF;
    belief_feed(&before, ON_IMPLIED, current_priority(step));
    if (is_first)
        set_priority(step, MCPTT_PRIORITY_EMERGENCY,
                     sender->id); /* TNG2 starts, and an imminent peril ends */
    struct cached_user *cached = cache_entry(step, sender->id);
    bool is_new = !cached->emergency;
    cached->emergency = true;
    note_belief(leg, ON_DECLARED, MCPTT_PRIORITY_EMERGENCY);
    if (info_is(step->info, I_ALERT, true) && sender->allow & MCPTT_ALLOW_EMERGENCY_ALERT) {
        is_new |= !cached->alert;
        raise_alert(step, sender->id);
    } else if (info_is(step->info, I_ALERT, true)) {
        participant_on(leg)->owed.alert = true;
    }
    note(step, "6",
         is_first ? "The group is now in an emergency." : "The group is in an emergency already.");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_new ? R_EMERGENCY : R_UNCHANGED);
    if (!notify_others || !is_new)
        return 0;

    struct notification notification = status_from(step, sender->id, before);
    notification.location = slice_or(location_of(step->message), notification.location);
    notification.source = sender->id;
    if (is_first)
        return announce_change(step, &notification);
    notify_members(step, &notification);
    return 0;
}

/* Step 8. */
size_t cancel_emergency(struct step *step, const struct sender *sender, struct leg *leg)
{
    bool was_on = current_priority(step) == MCPTT_PRIORITY_EMERGENCY;
    slice alert_of = alert_to_cancel(step, sender);
    note_belief(leg, ON_CANCELLED, MCPTT_PRIORITY_EMERGENCY);
    if (alert_of.size && !(sender->allow & MCPTT_ALLOW_CANCEL_ALERT)) {
        participant_on(leg)->owed.alert_cancellation = true;
        alert_of = NO_TEXT;
    }
    struct notification notification = {.source = sender->id};
    info_set(&notification.info, I_CALLING_USER, sender->id);
    if (alert_of.size)
        end_alert(step, &notification, alert_of);
    conclude(step, MCPTT_VERDICT_ACCEPT, was_on ? R_EMERGENCY_ENDED : R_UNCHANGED);
    if (!was_on) {
        if (alert_of.size)
            notify_members(step, &notification);
        return 0;
    }
    set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT); /* TNG2 stops, and TNG3 starts afresh */
    info_set_flag(&notification.info, I_EMERGENCY, false);
    note(step, "8", "The group's emergency has ended.");
    return announce_change(step, &notification);
}

/* The call goes on, and alerts stay. */
void on_tng2(struct step *step)
{
    set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT);
    struct notification notification = status_of_group(step, (struct belief){.emergency = true});
    enter(step, "6.3.3.1.16");
    size_t reinvited = announce_change(step, &notification);
    conclude(step, reinvited ? MCPTT_VERDICT_REINVITE : MCPTT_VERDICT_ORIGINATE, R_EMERGENCY_ENDED);
}
