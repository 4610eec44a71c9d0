/* The steps that raise or cancel an emergency alert, whichever request asks for it. */
#ifndef MCPTT_CONTROLLING_STEPS_ALERT_H
#define MCPTT_CONTROLLING_STEPS_ALERT_H

#include "controlling/steps/notification.h"
#include "controlling/steps/sender.h"

/* Whether an INVITE or re-INVITE raises an alert that 6.3.3.1.13.1 authorises. */
bool raises_authorised_alert(const struct step *step, const struct sender *sender);

/* Caches the alert that the request raises. Returns whether the alert or its position is new. */
bool cache_alert(struct step *step, slice user);

/* The user whose alert the request asks to cancel, whether it is outstanding or not. It is empty if
 * the request asks for no cancellation, or names its originator unreadably. */
slice alert_to_cancel(struct step *step, const struct sender *sender);

/* Removes that user's alert from the cache. Returns whether it was outstanding. */
bool clear_alert(struct step *step, slice user);

/* Adds <alert-ind> false for that user's alert, and the request's <originated-by>. */
void add_alert_cancellation(struct step *step, struct notification *notification, slice user);

/* Notifies a user whose alert another user has cancelled, unless the notification to the
 * affiliated members reaches them. Their client may have an alert that the cache lacks. */
void notify_alert_originator(struct step *step, const struct sender *sender, slice originator,
                             bool members_are_notified);

/* 6.3.3.1.20. `receipt` has the indicators, and this adds the request's client ID. */
void send_receipt(struct step *step, const struct sender *sender, struct notification *receipt);

#endif
