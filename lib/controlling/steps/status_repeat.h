/* Sends the present status to a member whose notification was not delivered, or was outdated when
 * it arrived. `member` is a user or one of their devices. */
#ifndef MCPTT_CONTROLLING_STEPS_STATUS_REPEAT_H
#define MCPTT_CONTROLLING_STEPS_STATUS_REPEAT_H

#include "controlling/records/delivery.h"
#include "controlling/steps/sender.h"
#include "decision/timer.h"

/* Sends those items by MESSAGE. The group's state is sent once for each user who has raised it. */
void send_current_status(struct step *step, slice member, struct status_items items);

/* The same for an affiliated member. Any other member is notified when they next affiliate. */
void notify_when_affiliated(struct step *step, slice member, struct status_items items);

/* The group's state, if it is not normal, and every outstanding alert. */
struct status_items items_in_progress(struct step *step);

/* Returns the member's undelivered items, and forgets them. */
struct status_items take_undelivered(struct step *step, slice member);

/* Sends the member's undelivered items now, since the member seems to be reachable. */
void send_undelivered(struct step *step, slice member);

/* 9.2.2.3.7: affiliates the sender of an alert or a call, unless they are affiliated already. The
 * sender is then notified of what other users have raised. */
void affiliate_implicitly(struct step *step, const struct sender *sender);

/* The final response to a status MESSAGE. */
void on_delivery_ended(struct step *step, void *record);
void on_status_timer(struct step *step, const struct timer *timer);

#endif
