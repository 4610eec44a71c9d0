/* A user is admitted to the call, joins it, and is withdrawn from it. */
#ifndef MCPTT_CONTROLLING_STEPS_ADMISSION_H
#define MCPTT_CONTROLLING_STEPS_ADMISSION_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Makes the leg a participant that waits for an answer, and reserves its media. */
void admit(struct step *step, struct focus *call, struct leg *leg, const struct member *member,
           slice user, mcptt_priority priority);

/* The leg has been answered. Subscribers are notified. */
void mark_joined(struct step *step, struct focus *call, struct leg *leg);

/* Takes the leg out of the call's counts and roster. */
void withdraw(struct step *step, struct focus *call, struct leg *leg);

void describe_participant(struct step *step, const struct leg *leg, mcptt_media *media);
mcptt_priority participant_priority(struct step *step, const struct leg *leg);

/* A user whose emergency or imminent peril is granted may always speak. In a broadcast call, so may
 * a member who is authorised to cancel it, since somebody must be able to reply. */
bool is_receive_only(struct step *step, const struct leg *leg);

#endif
