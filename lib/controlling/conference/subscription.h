/* The focus accepts subscriptions to conference events (10.1.3.4.1, 10.1.3.5.1). The controlling
 * and the non-controlling function differ in where their own participants come from. */
#ifndef MCPTT_CONTROLLING_CONFERENCE_SUBSCRIPTION_H
#define MCPTT_CONTROLLING_CONFERENCE_SUBSCRIPTION_H

#include "agent/leg.h"
#include "decision/timer.h"

void on_subscribe(struct step *step);
void on_subscription_request(struct step *step, struct leg *leg);
void on_subscription_ended(struct step *step, struct leg *leg);
void on_subscription_due(struct step *step, const struct timer *timer);

#endif
