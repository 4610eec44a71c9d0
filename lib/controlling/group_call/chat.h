/* A user joins a chat group's call (10.1.2.4.1.1), with the right Resource-Priority (6.3.3.1.8). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_CHAT_H
#define MCPTT_CONTROLLING_GROUP_CALL_CHAT_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Invites the members to the priority call that this user has begun. */
void invite_to_chat(struct step *step, slice device);

void join_chat(struct step *step, struct focus *call, struct leg *leg);
void continue_correction(struct step *step, struct leg *leg);

#endif
