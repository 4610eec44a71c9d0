/* The Route of a request outside a dialog (RFC 3261 8.1.2; TS 24.229 5.1.2A.1.1 and 5.7.3). The
 * results have the form of a dialog's route set. */
#ifndef MCPTT_AGENT_PRELOADED_ROUTE_H
#define MCPTT_AGENT_PRELOADED_ROUTE_H

#include "decision/step.h"

/* A loose route through that proxy, or nothing if `proxy` is empty. */
slice route_through(struct step *step, slice proxy);

/* The route of a request that a server originates. It leads through the outbound proxy, with the
 * "orig" parameter. */
slice originating_route(struct step *step);

/* What the role chooses, or else originating_route(). `leg` may be NULL. */
slice preloaded_route(struct step *step, const struct leg *leg, enum method method);

#endif
