/* The host links a controlling and a non-controlling function in one call. Each function forwards
 * the other's notifications to its own subscribers (10.1.3.4.3, 10.1.3.5.3). */
#ifndef MCPTT_CONTROLLING_CONFERENCE_LINK_H
#define MCPTT_CONTROLLING_CONFERENCE_LINK_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_link_notify(struct step *step, struct leg *leg);
void on_link_response(struct step *step, struct leg *leg);
void renew_link_subscription(struct step *step, struct leg *leg);
void on_link_event(struct step *step, struct focus *call);

#endif
