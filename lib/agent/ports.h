/* The media ports that the host has allocated to a session, used in sets of four. */
#ifndef MCPTT_AGENT_PORTS_H
#define MCPTT_AGENT_PORTS_H

#include "decision/step.h"

bool ports_available(struct step *step, uint32_t sets);

/* Takes a set, which must be available, and returns its first port. */
uint32_t ports_take(struct step *step);
void ports_return(struct step *step, uint32_t first_port);
void ports_list(struct step *step, struct port_list *list, uint32_t first_port);

#endif
