/* A participant leaves (6.3.3.2.4), and the call ends if it cannot go on (6.3.8.1). */
#ifndef MCPTT_CONTROLLING_LEAVING_H
#define MCPTT_CONTROLLING_LEAVING_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Removes the participant, and releases the call if it cannot go on without them. */
void remove_participant(struct step *step, struct focus *call, struct leg *leg);

/* 6.3.8.1 condition 2: releases the call if too few participants are left. */
void review_call(struct step *step, struct focus *call, bool someone_left);

/* Conditions 3 and 4 of 6.3.8.1 do not end a call for help, and apply again when that has ended.
 * This releases a participant by them, once the participant has been notified of that end. */
void review_after_priority(struct step *step, struct leg *leg);

void on_participant_ended(struct step *step, struct leg *leg);

#endif
