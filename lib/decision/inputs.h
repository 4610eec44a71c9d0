/* Checks what the host passes in, once, so that procedures can write any of it into a message. */
#ifndef MCPTT_DECISION_INPUTS_H
#define MCPTT_DECISION_INPUTS_H

#include "decision/step.h"

/* Checks the context and the event, and takes them into the step. */
void step_take_inputs(struct step *step, const mcptt_context *context, const mcptt_event *event);

#endif
