/* What no role could accept in a request (RFC 3261 8.2). */
#ifndef MCPTT_AGENT_INSPECTION_H
#define MCPTT_AGENT_INSPECTION_H

#include "decision/step.h"

/* Returns whether it has refused the step's request. */
bool refuse_unfit(struct step *step);

#endif
