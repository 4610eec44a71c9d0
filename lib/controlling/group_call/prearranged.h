/* A first INVITE for a prearranged group. */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_PREARRANGED_H
#define MCPTT_CONTROLLING_GROUP_CALL_PREARRANGED_H

#include "controlling/steps/sender.h"

/* 10.1.1.4.2: the INVITE starts the group's call, or joins it. */
void on_prearranged_invite(struct step *step, struct sender *sender);

/* 10.1.1.4.5.1: the INVITE is sent to a session identity. */
void on_prearranged_rejoin(struct step *step, struct sender *sender);

#endif
