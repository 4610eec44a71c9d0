/* The focus releases a participant, or the whole call. */
#ifndef MCPTT_CONTROLLING_STEPS_RELEASE_H
#define MCPTT_CONTROLLING_STEPS_RELEASE_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Also ends it. */
void dismiss(struct step *step, struct focus *call, struct leg *leg);

void release_call(struct step *step, struct focus *call);

#endif
