/* The INFO that refuses part of a request for a priority call (6.3.3.1.18). */
#ifndef MCPTT_CONTROLLING_STEPS_PENDING_INFO_H
#define MCPTT_CONTROLLING_STEPS_PENDING_INFO_H

#include "agent/leg.h"

/* Sends the INFO that warning 149 has announced on the leg, if one is pending. */
void send_pending_info(struct step *step, struct leg *leg);

#endif
