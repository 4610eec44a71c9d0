/* A private call ends: by a party (11.1.3.3.1), or by the focus (11.1.4.4), as 6.3.8.2 says. */
#ifndef MCPTT_CONTROLLING_PRIVATE_RELEASE_H
#define MCPTT_CONTROLLING_PRIVATE_RELEASE_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_private_leg_ended(struct step *step, struct focus *call, struct leg *leg);

/* `reason` is the <release-reason> of the BYEs, or nothing. */
void end_private_call(struct step *step, struct focus *call, slice reason);

#endif
