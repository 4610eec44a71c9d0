/* A user joins a chat group's session, or creates it (10.1.2.4.1.1). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_CHAT_H
#define MCPTT_CONTROLLING_GROUP_CALL_CHAT_H

#include "controlling/steps/sender.h"

/* With `rejoin`, the INVITE is sent to a session identity. */
void on_chat_invite(struct step *step, struct sender *sender, bool rejoin);

#endif
