/* A controlling and a non-controlling function subscribe to each other (10.1.3.4.3, 10.1.3.5.3). */
#ifndef MCPTT_CONTROLLING_STEPS_LINK_SUBSCRIPTION_H
#define MCPTT_CONTROLLING_STEPS_LINK_SUBSCRIPTION_H

#include "controlling/records/subscription.h"

/* Subscribes to each linked function while anyone else wants the roster, and no longer. */
void review_links(struct step *step);

void on_link_subscription_ended(struct step *step, struct leg *leg);
void link_drop(struct step *step, struct link *link);
void send_subscribe(struct step *step, struct leg *leg, uint32_t expires_s);

/* Whether any user of the link is in the call elsewhere too. */
bool shares_users(struct step *step, uint32_t link);

#endif
