/* The owner tells a participating function of a user's affiliation (9.2.2.3.5), or of who holds an
 * alias (9A.2.2.3.5, 9A.2.2.3.8). */
#ifndef MCPTT_CONTROLLING_STEPS_AFFILIATION_NOTIFIER_H
#define MCPTT_CONTROLLING_STEPS_AFFILIATION_NOTIFIER_H

#include "agent/leg.h"
#include "controlling/records/affiliation.h"

/* `state` is the Subscription-State. */
void send_affiliation_notify(struct step *step, struct leg *leg, slice state);
/* To each subscription that covers the user. */
void notify_of_affiliation(struct step *step, const struct affiliated_user *entry);

#endif
