/* One leg of a call ends: from the client (6.3.2.1.6), or from the controlling function
 * (6.3.2.2.8). */
#ifndef MCPTT_PARTICIPATING_RELEASE_H
#define MCPTT_PARTICIPATING_RELEASE_H

#include "agent/leg.h"
#include "sip/writer.h"

void on_served_leg_ended(struct step *step, struct leg *leg);
void fill_served_release(struct step *step, const struct leg *leg, enum method method,
                         struct draft *draft);

#endif
