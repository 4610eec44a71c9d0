#include "controlling/emergency.h"

#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/notification.h"
#include "procedure/indicators.h"

/* Step 6. */
size_t declare_emergency(struct step *step, const struct sender *sender, bool notify_others)
{
    struct participant *participant = as_participant(step, sender);
    bool is_first = current_priority(step) != MCPTT_PRIORITY_EMERGENCY;
    struct notified_state before = {.peril =
                                        current_priority(step) == MCPTT_PRIORITY_IMMINENT_PERIL};
    if (is_first) /* TNG2 starts, and an imminent peril ends */
        set_priority(step, MCPTT_PRIORITY_EMERGENCY, sender->id);
    struct cached_user *cached = cache_entry(step, sender->id);
    bool is_new = cache_position(step, cached) || !cached->emergency;
    cached->emergency = true;
    notified_state_update(&participant->notified, ON_DECLARED, MCPTT_PRIORITY_EMERGENCY);
    if (raises_alert(step->info) && sender->allow & MCPTT_ALLOW_EMERGENCY_ALERT)
        is_new |= raise_alert(step, sender->id);
    else if (raises_alert(step->info))
        participant->pending_info.alert = true;
    note(step, sender->leg ? "6" : "",
         is_first ? "The group is now in an emergency." : "The group is in an emergency already.");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_new ? R_EMERGENCY : R_UNCHANGED);
    if (!notify_others || !is_new)
        return 0;

    struct notification notification = status_from(step, sender->id, before);
    notification.source = device_to_skip(step, sender);
    return is_first ? announce_change(step, &notification) : announce_detail(step, &notification);
}

/* Step 8. */
size_t cancel_emergency(struct step *step, const struct sender *sender)
{
    struct participant *participant = as_participant(step, sender);
    bool was_on = current_priority(step) == MCPTT_PRIORITY_EMERGENCY;
    slice alert_of = alert_to_cancel(step, sender);
    struct notification notification = {.source = device_to_skip(step, sender)};
    bool ends_alert = false;
    notified_state_update(&participant->notified, ON_CANCELLED, MCPTT_PRIORITY_EMERGENCY);
    info_set(&notification.info, I_CALLING_USER, sender->id);
    if (alert_of.size && sender->allow & MCPTT_ALLOW_CANCEL_ALERT)
        ends_alert = end_alert(step, sender, &notification, alert_of);
    else
        participant->pending_info.alert_cancellation |= alert_digest(step, alert_of) != 0;
    conclude(step, MCPTT_VERDICT_ACCEPT,
             was_on       ? R_EMERGENCY_ENDED
             : ends_alert ? R_ALERT_ENDED
                          : R_UNCHANGED);
    if (!was_on)
        return ends_alert ? announce_detail(step, &notification) : 0;
    set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT); /* TNG2 stops, and TNG3 starts afresh */
    info_set_flag(&notification.info, I_EMERGENCY, false);
    note(step, sender->leg ? "8" : "", "The group's emergency has ended.");
    return announce_change(step, &notification);
}

/* The call goes on, and alerts stay. */
void on_tng2(struct step *step)
{
    set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT);
    struct notification notification =
        status_of_group(step, (struct notified_state){.emergency = true});
    enter(step, "6.3.3.1.16");
    size_t reinvited = announce_change(step, &notification);
    conclude(step, reinvited ? MCPTT_VERDICT_REINVITE : MCPTT_VERDICT_ORIGINATE, R_EMERGENCY_ENDED);
}
