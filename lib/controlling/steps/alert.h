/* Emergency alerts in the cache, whatever request raises or cancels them. */
#ifndef MCPTT_CONTROLLING_STEPS_ALERT_H
#define MCPTT_CONTROLLING_STEPS_ALERT_H

#include "controlling/records/user_cache.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"

/* Records the alert that the request raises. */
struct cached_user *raise_alert(struct step *step, slice user);

/* The user whose outstanding alert the request asks to cancel, or nothing. */
slice alert_to_cancel(struct step *step, const struct sender *sender);

/* Forgets that user's alert, and adds word of that to the notification. */
void end_alert(struct step *step, struct notification *notification, slice user);

void notify_outstanding_alerts(struct step *step, slice user);
slice named_originator(struct step *step); /* in <originated-by> */
struct notification status_of_alert(struct step *step, const struct cached_user *cached);

#endif
