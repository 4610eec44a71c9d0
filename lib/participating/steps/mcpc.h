/* The media plane connects and disconnects a call in a pre-established session (TS 24.380 clause
 * 9). */
#ifndef MCPTT_PARTICIPATING_STEPS_MCPC_H
#define MCPTT_PARTICIPATING_STEPS_MCPC_H

#include "participating/records/call.h"

void connect_client(struct step *step, const struct call *call, bool unconfirmed);
mcptt_media *disconnect_client(struct step *step, struct leg *leg);

#endif
