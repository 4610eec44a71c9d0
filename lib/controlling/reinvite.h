/* A participant's re-INVITE in a prearranged call (10.1.1.4.7, 10.1.1.4.8) or a chat call
 * (10.1.2.4.1.2, 10.1.2.4.1.3). An ad hoc call follows the steps of a prearranged call. */
#ifndef MCPTT_CONTROLLING_REINVITE_H
#define MCPTT_CONTROLLING_REINVITE_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_participant_reinvite(struct step *step, struct focus *call, struct leg *leg);
void on_participant_update(struct step *step, const struct focus *call, struct leg *leg);

#endif
