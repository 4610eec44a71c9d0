/* A participant leaves (6.3.3.2.4), and the call ends if it cannot go on (6.3.8.1). */
#ifndef MCPTT_CONTROLLING_LEAVING_H
#define MCPTT_CONTROLLING_LEAVING_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Dismisses them, and ends the call if that cannot go on without them. */
void remove_participant(struct step *step, struct focus *call, struct leg *leg);

/* 6.3.8.1: releases the call if too few are left in it. */
void review_call(struct step *step, struct focus *call, bool someone_left);

/* Releases a participant who knows the state, if the broadcast has outlived its initiator for
 * nothing. */
void review_broadcast(struct step *step, struct leg *leg);
void on_participant_ended(struct step *step, struct leg *leg);

#endif
