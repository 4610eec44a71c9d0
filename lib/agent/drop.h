/* Freeing what a leg holds. Nothing is sent to the peer, and the role is not told. */
#ifndef MCPTT_AGENT_DROP_H
#define MCPTT_AGENT_DROP_H

#include "agent/leg.h"

/* Frees the leg's media and timers. The dialog stays, so that its BYE or CANCEL can finish. */
void leg_close(struct step *step, struct leg *leg);

/* Forgets the leg altogether. */
void leg_drop(struct step *step, struct leg *leg);

#endif
