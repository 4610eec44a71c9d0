/* The owner of a group (9.2.2.3) or of a functional alias (9A.2.2.3) takes PUBLISH and SUBSCRIBE.
 */
#ifndef MCPTT_CONTROLLING_AFFILIATION_OWNER_H
#define MCPTT_CONTROLLING_AFFILIATION_OWNER_H

#include "agent/leg.h"

void on_owner_publish(struct step *step);
/* `leg` is NULL for a new subscription. */
void on_owner_subscribe(struct step *step, struct leg *leg);
void on_owner_subscription_ended(struct step *step, struct leg *leg);
void on_owner_subscription_due(struct step *step, struct leg *leg);

#endif
