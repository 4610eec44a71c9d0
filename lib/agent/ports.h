/* The ports that the host lends a session, handed out four at a time. */
#ifndef MCPTT_AGENT_PORTS_H
#define MCPTT_AGENT_PORTS_H

#include "decision/step.h"

bool ports_available(struct step *step, uint32_t sets);

/* The first of a set. One must be available. */
uint32_t ports_take(struct step *step);
void ports_return(struct step *step, uint32_t first_port);
void ports_list(struct step *step, struct port_list *list, uint32_t first_port);

#endif
