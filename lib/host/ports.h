/* The ports that all sessions share. An item has a bit for each of 64 sets, so a set is taken in
 * the same write as the leg that has it. */
#ifndef MCPTT_HOST_PORTS_H
#define MCPTT_HOST_PORTS_H

#include "host/batch.h"

/* Whether what the host believed of the ports has held for this decision. If not, it knows better
 * now, and is to decide again. */
bool ports_confirm(struct batch *batch, const mcptt_context *context,
                   const mcptt_decision *decision);
void ports_note(struct batch *batch, const mcptt_context *context, const mcptt_decision *decision);

#endif
