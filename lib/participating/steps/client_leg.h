/* The client's side of a call: a dialog of its own, or a pre-established session. */
#ifndef MCPTT_PARTICIPATING_STEPS_CLIENT_LEG_H
#define MCPTT_PARTICIPATING_STEPS_CLIENT_LEG_H

#include "participating/records/call.h"

slice invited_identity(const struct step *step);
struct leg *open_client_leg(struct step *step, struct call *call, slice to);

/* Ends the call's dialog with the client. A pre-established session stays, and becomes idle. */
void release_client_side(struct step *step, struct call *call);

#endif
