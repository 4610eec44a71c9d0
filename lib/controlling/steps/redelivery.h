/* Follows a status MESSAGE with the present status, if the MESSAGE was not delivered or was
 * outdated when it arrived. `member` is a user or one of their devices. */
#ifndef MCPTT_CONTROLLING_STEPS_REDELIVERY_H
#define MCPTT_CONTROLLING_STEPS_REDELIVERY_H

#include "controlling/records/delivery.h"
#include "decision/timer.h"

/* Returns the member's undelivered items, and forgets them. */
struct status_items take_undelivered(struct step *step, slice member);

/* Sends the member's undelivered items now, since the member seems to be reachable. */
void send_undelivered(struct step *step, slice member);

/* The final response to a status MESSAGE. */
void on_delivery_ended(struct step *step, void *record);
void on_status_timer(struct step *step, const struct timer *timer);

#endif
