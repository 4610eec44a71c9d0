/* The notifications for a participant who joins or leaves, and for the end of the call. */
#ifndef MCPTT_CONTROLLING_STEPS_ROSTER_H
#define MCPTT_CONTROLLING_STEPS_ROSTER_H

#include "decision/step.h"

void publish_joined(struct step *step, slice user);

/* It also ends that user's own subscriptions. */
void publish_left(struct step *step, slice user);

void end_subscriptions(struct step *step);

#endif
