/* Received responses and failed transactions, as far as SIP alone decides them. */
#ifndef MCPTT_AGENT_RESPONSE_H
#define MCPTT_AGENT_RESPONSE_H

#include "agent/leg.h"

/* `cseq` is ours, which a stack that owns the dialog may have replaced on the wire. */
void agent_response(struct step *step, struct leg *leg, uint32_t cseq);

/* Makes the step's message a response that was never received. */
void suppose_response(struct step *step, enum method method, uint32_t status);

/* Acts as if a response with that status had come. */
void agent_fail(struct step *step, struct leg *leg, enum method method, uint32_t cseq,
                uint32_t status);

#endif
