/* What any back-to-back agent does to a request or response that it passes on. */
#ifndef MCPTT_PROCEDURE_RELAYING_H
#define MCPTT_PROCEDURE_RELAYING_H

#include "agent/outgoing.h"

/* R_TOO_MANY_HOPS if the request may not be passed on. */
enum reason check_hops(const struct step *step);

/* The Max-Forwards of a request that passes the received one on. */
uint32_t hops_left(const struct step *step);

/* Begins a response that passes the received one on: status, phrase, Warning and the like. */
void begin_relayed(struct outgoing *out, struct step *step, struct leg *leg,
                   const struct pending *request);

#endif
