/* Received requests. What RFC 3261 and its extensions settle is answered here, and the rest goes to
 * the role. */
#ifndef MCPTT_AGENT_REQUEST_H
#define MCPTT_AGENT_REQUEST_H

#include "agent/leg.h"

void agent_request(struct step *step);

/* The ACK, or the PRACK, that the leg waited for has come. */
void agent_acknowledged(struct step *step, struct leg *leg);
void agent_progress_acknowledged(struct step *step, struct leg *leg);

#endif
