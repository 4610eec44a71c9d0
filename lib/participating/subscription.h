/* 10.1.3.3: a subscription to conference events, as a pair of dialogs. The subscriber's leg
 * holds the timer that ends the pair if its last NOTIFY never comes. */
#ifndef MCPTT_PARTICIPATING_SUBSCRIPTION_H
#define MCPTT_PARTICIPATING_SUBSCRIPTION_H

#include "agent/leg.h"
#include "decision/timer.h"

void relay_subscribe(struct step *step);
void relay_in_subscription(struct step *step, struct leg *from);
void on_subscription_response(struct step *step, struct leg *to);
void subscription_drop(struct step *step, struct leg *leg);
void on_subscription_timer(struct step *step, const struct timer *timer);

#endif
