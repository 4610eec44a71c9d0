/* An INVITE for a group: 10.1.1.4.2 (prearranged), 10.1.1.4.5.1 (rejoin) and 10.1.2.4.1.1
 * (chat). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_ENTRY_H
#define MCPTT_CONTROLLING_GROUP_CALL_ENTRY_H

#include "decision/step.h"

void on_group_invite(struct step *step, bool rejoin);

#endif
