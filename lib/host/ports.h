/* The ports that all sessions share. An item has a bit for each of 64 sets, so a set is taken in
 * the same write as the leg that has it. */
#ifndef MCPTT_HOST_PORTS_H
#define MCPTT_HOST_PORTS_H

#include "host/batch.h"

/* Whether what the host believed of the ports has held for this decision. If not, it knows better
 * now, and is to decide again. */
bool ports_confirm(struct batch *batch, const mcptt_context *context,
                   const mcptt_decision *decision);
/* A member whom a focus invites needs two more sets at the participating function, if that is here
 * too. These say whether too few would be left for that, and hide all that the focus may not have.
 */
bool ports_are_overdrawn(const mcptt_host *host, const mcptt_context *context,
                         const mcptt_decision *decision);
const uint8_t *ports_rationed(struct batch *batch, const mcptt_context *context);
void ports_note(struct batch *batch, const mcptt_context *context, const mcptt_decision *decision);

#endif
