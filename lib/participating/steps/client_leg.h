/* The dialog in which a client is invited on demand. */
#ifndef MCPTT_PARTICIPATING_STEPS_CLIENT_LEG_H
#define MCPTT_PARTICIPATING_STEPS_CLIENT_LEG_H

#include "participating/records/call.h"

slice invited_identity(const struct step *step);
struct leg *open_client_leg(struct step *step, struct call *call, slice to);

#endif
