/* One event to one decision, and what that changes in the batch. */
#ifndef MCPTT_HOST_STEP_H
#define MCPTT_HOST_STEP_H

#include "host/routing.h"

/* NULL if the event is for a session that has ended; or, with `error` written, if the library will
 * not decide it. */
const mcptt_decision *take_step(struct batch *batch, struct job *job, mcptt_error *error);

/* Enters a decision's keys, ports and actions. `about` is the output that names it. */
void carry_out(struct batch *batch, const mcptt_context *context, mcptt_output about);

#endif
