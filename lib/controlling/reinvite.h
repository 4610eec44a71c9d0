/* A participant's re-INVITE (10.1.1.4.7), and the INFO that may follow its 200 (6.3.3.1.18). */
#ifndef MCPTT_CONTROLLING_REINVITE_H
#define MCPTT_CONTROLLING_REINVITE_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_participant_reinvite(struct step *step, struct focus *call, struct leg *leg);
void on_participant_update(struct step *step, const struct focus *call, struct leg *leg);
void send_pending_info(struct step *step, struct leg *leg);

#endif
