/* A received INVITE or SUBSCRIBE gets a leg. */
#ifndef MCPTT_AGENT_ACCEPT_H
#define MCPTT_AGENT_ACCEPT_H

#include "agent/leg.h"

/* Makes a leg for the request that was received. It becomes the step's leg. */
struct leg *leg_accept(struct step *step, slice contact);
struct leg *leg_accept_as(struct step *step, const struct record_type *type, slice contact);

/* Makes the received INVITE the request that the leg is to answer. */
void leg_take_invite(struct step *step, struct leg *leg);

/* A digest of the received request's transaction. */
uint32_t request_digest(const struct step *step);

#endif
