/* A user gets a place in the call, joins it, and gives the place up. */
#ifndef MCPTT_CONTROLLING_STEPS_ADMISSION_H
#define MCPTT_CONTROLLING_STEPS_ADMISSION_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void admit(struct step *step, struct focus *call, struct leg *leg, const struct member *member,
           slice user, mcptt_priority priority);

void mark_joined(struct step *step, struct focus *call, struct leg *leg);

/* Takes the leg out of the call's counts and roster. */
void withdraw(struct step *step, struct focus *call, struct leg *leg);

void describe_participant(struct step *step, const struct leg *leg, mcptt_media *media);
mcptt_priority participant_priority(struct step *step, const struct leg *leg);

/* A user whose emergency or imminent peril is granted may speak, whatever else holds. In a
 * broadcast so may one who could end it, and thus is there to answer them. */
bool is_receive_only(struct step *step, const struct leg *leg);

#endif
