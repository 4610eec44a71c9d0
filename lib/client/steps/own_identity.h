/* The client's own addresses, and the way into its network. */
#ifndef MCPTT_CLIENT_STEPS_OWN_IDENTITY_H
#define MCPTT_CLIENT_STEPS_OWN_IDENTITY_H

#include "decision/step.h"

/* The public identity that the host has given, or else the MCPTT ID. */
slice registered_identity(const struct step *step);
/* The identity of its requests. It differs only if the registered identity is barred. */
slice own_identity(const struct step *step);
slice own_contact(struct step *step);

/* TS 24.229 5.1.2A.1.1: the outbound proxy, and then the Service-Route. */
slice own_route(struct step *step, const struct leg *leg, enum method method);

#endif
