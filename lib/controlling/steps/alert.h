/* Emergency alerts in the cache, whatever request raises or cancels them. */
#ifndef MCPTT_CONTROLLING_STEPS_ALERT_H
#define MCPTT_CONTROLLING_STEPS_ALERT_H

#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"

/* Records the alert that the request raises. Returns whether it, or its position, is new. */
bool raise_alert(struct step *step, slice user);

/* The user whose alert the request asks to cancel, outstanding or not; or nothing. */
slice alert_to_cancel(struct step *step, const struct sender *sender);

/* Forgets that user's alert, and adds word of that to the notification, if it was outstanding.
 * Returns whether it was. An originator whom the notification would not reach is told here, since
 * their client may hold an alert that the focus does not. */
bool end_alert(struct step *step, const struct sender *sender, struct notification *notification,
               slice user);

slice named_originator(struct step *step); /* in <originated-by> */

/* 6.3.3.1.20, for an alert that the request has raised. */
void send_alert_receipt(struct step *step, const struct sender *sender);

#endif
