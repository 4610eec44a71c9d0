#include "controlling/emergency.h"

#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_reinvite.h"
#include "controlling/steps/step_number.h"
#include "procedure/indicators.h"

/* Step 6. */
size_t declare_emergency(struct step *step, const struct sender *sender, bool notify_others)
{
    struct participant *participant = as_participant(step, sender);
    mcptt_priority before = current_priority(step);
    bool begins = before != MCPTT_PRIORITY_EMERGENCY;
    /* 6d i and ii come first, because a change of state empties the cache. */
    if (begins)
        set_priority(step, MCPTT_PRIORITY_EMERGENCY, sender->id);

    struct cached_user *cached = cache_entry(step, sender->id); /* 6a */
    bool is_new = cache_position(step, cached) || !cached->emergency;
    cached->emergency = true;
    notified_state_update(&participant->notified, ON_DECLARED, MCPTT_PRIORITY_EMERGENCY);

    if (raises_authorised_alert(step, sender)) /* 6b */
        is_new |= cache_alert(step, sender->id);
    else if (raises_alert(step->info))
        participant->pending_info.alert = true;

    conclude(step, MCPTT_VERDICT_ACCEPT, is_new ? R_EMERGENCY : R_UNCHANGED);
    if (!notify_others || !(is_new || is_joining_prearranged_call(step, sender)))
        return 0;
    struct notification notification = status_after_request(step, sender->id, before);
    notification.source = device_to_skip(step, sender);
    if (!begins) {
        note_shared_step(step, (struct step_numbers){"15f iv", "14b", "6c", "4b"},
                         "The group is in an emergency already. The other affiliated members are "
                         "notified of this user's.");
        return announce_detail(step, &notification); /* 6c */
    }
    note_shared_step(step, (struct step_numbers){"15f iii", "14c", "6d", "4c"},
                     "The group is now in an emergency, and its members are notified.");
    return announce_change(step, &notification); /* 6d iii to v */
}

/* Step 8. If no emergency is in progress, an alert is cancelled all the same, since the 200 tells
 * the client that it is. */
size_t cancel_emergency(struct step *step, const struct sender *sender)
{
    struct participant *participant = as_participant(step, sender);
    bool ends = current_priority(step) == MCPTT_PRIORITY_EMERGENCY;
    struct notification for_participants = {.source = sender->device};
    info_set(&for_participants.info, I_CALLING_USER, sender->id);
    notified_state_update(&participant->notified, ON_CANCELLED, MCPTT_PRIORITY_EMERGENCY);
    if (ends) {
        set_priority(step, MCPTT_PRIORITY_NORMAL, sender->id); /* 8a, 8b and 8e */
        info_set_flag(&for_participants.info, I_EMERGENCY, false);
    }
    struct notification for_others = for_participants;

    slice originator = alert_to_cancel(step, sender); /* 8c */
    bool ends_alert = false;
    if (originator.size && sender->allow & MCPTT_ALLOW_CANCEL_ALERT) {
        ends_alert = clear_alert(step, originator);
        add_alert_cancellation(step, &for_participants, originator); /* 6.3.3.1.6 step 4b ii */
        if (ends_alert)
            for_others = for_participants; /* 8f iii */
        notify_alert_originator(step, sender, originator, ends_alert);
    } else if (originator.size) {
        participant->pending_info.alert_cancellation = true;
    }

    if (!ends) {
        conclude(step, MCPTT_VERDICT_ACCEPT, ends_alert ? R_ALERT_ENDED : R_UNCHANGED);
        return ends_alert ? announce_detail(step, &for_others) : 0;
    }
    note_shared_step(step, (struct step_numbers){NULL, NULL, "8", "6"},
                     "The group's emergency has ended, and its members are notified.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EMERGENCY_ENDED);
    size_t reinvited = reinvite_participants(step, &for_participants); /* 8d */
    notify_non_participants(step, &for_others);                        /* 8f */
    return reinvited;
}

/* The call goes on, and alerts remain outstanding. */
void on_tng2(struct step *step)
{
    enter(step, "6.3.3.1.16");
    set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT); /* step 1 */
    struct notification notification =
        status_of_group(step, (struct notified_state){.emergency = true});
    size_t reinvited = announce_change(step, &notification); /* steps 2 and 3 */
    conclude(step, reinvited ? MCPTT_VERDICT_REINVITE : MCPTT_VERDICT_ORIGINATE, R_EMERGENCY_ENDED);
}
