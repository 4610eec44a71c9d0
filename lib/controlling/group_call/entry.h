/* Which procedure a first INVITE for a group enters. */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_ENTRY_H
#define MCPTT_CONTROLLING_GROUP_CALL_ENTRY_H

#include "decision/step.h"

/* With `rejoin`, the INVITE is sent to a session identity. */
void on_group_invite(struct step *step, bool rejoin);

#endif
