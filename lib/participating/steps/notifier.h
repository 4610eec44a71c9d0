/* Subscriptions to the user's settings (7.3.6), affiliations (9.2.2.2.5) and aliases (9A.2.2.2.5).
 */
#ifndef MCPTT_PARTICIPATING_STEPS_NOTIFIER_H
#define MCPTT_PARTICIPATING_STEPS_NOTIFIER_H

#include "agent/leg.h"

/* `state` is the Subscription-State. `p_id` is that of a PUBLISH that has caused it, or empty. */
void notify_subscriber(struct step *step, struct leg *leg, slice state, slice p_id);
void notify_subscribers(struct step *step, bool of_aliases, slice p_id);
void notify_of_settings(struct step *step);

#endif
