/* A member who has missed a status, or may have got an outdated one last, is sent the present one.
 */
#ifndef MCPTT_CONTROLLING_STEPS_STATUS_REPEAT_H
#define MCPTT_CONTROLLING_STEPS_STATUS_REPEAT_H

#include "controlling/records/delivery.h"
#include "controlling/steps/sender.h"
#include "decision/timer.h"

/* By MESSAGE: the state, once in the name of each user who is behind it, and the alerts. */
void send_current_status(struct step *step, slice member, struct status_items items);

/* The same at once for an affiliated member, and for another when they next affiliate. */
void notify_when_affiliated(struct step *step, slice member, struct status_items items);

/* The state, if it is not normal, and every outstanding alert. */
struct status_items items_in_progress(struct step *step);

/* What the member has missed, which is then forgotten. */
struct status_items take_undelivered(struct step *step, slice member);

/* The member has been heard from. */
void send_undelivered(struct step *step, slice member);

/* Affiliates the sender of an alert or a call, if they are not, and tells them of others' alerts.
 */
void affiliate_implicitly(struct step *step, const struct sender *sender);

void on_delivery_ended(struct step *step, void *record);
void on_status_timer(struct step *step, const struct timer *timer);

#endif
