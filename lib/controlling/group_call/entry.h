/* An INVITE for a group: 10.1.1.4.2 (prearranged), 10.1.1.4.5.1 (rejoin) and 10.1.2.4.1.1
 * (chat). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_ENTRY_H
#define MCPTT_CONTROLLING_GROUP_CALL_ENTRY_H

#include "controlling/records/call.h"
#include "controlling/steps/sender.h"

void on_group_invite(struct step *step, bool rejoin);

/* Gives the sender a leg in the call, and grants the priority that they ask for. The members hear
 * the state of a new call in their invitations, and of any other here. */
void enter_call(struct step *step, struct focus *call, struct sender *sender, bool is_under_way);
void answer_newcomer(struct step *step, struct focus *call, struct leg *leg, bool rejoin);

#endif
