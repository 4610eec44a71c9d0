/* The SIP user agent that all roles share. It answers what RFC 3261 and its extensions settle,
 * and passes the rest to the role. */
#ifndef MCPTT_AGENT_AGENT_H
#define MCPTT_AGENT_AGENT_H

#include "agent/leg.h"

void agent_request(struct step *step);

/* `cseq` is ours, which a stack that owns the dialog may have replaced on the wire. */
void agent_response(struct step *step, struct leg *leg, uint32_t cseq);

/* Makes the step's message a response that was never received. */
void suppose_response(struct step *step, enum method method, uint32_t status);

/* Acts as if a response with that status had come. */
void agent_fail(struct step *step, struct leg *leg, enum method method, uint32_t cseq,
                uint32_t status);

/* The ACK, or the PRACK, that the leg waited for has come. */
void agent_acknowledged(struct step *step, struct leg *leg);
void agent_progress_acknowledged(struct step *step, struct leg *leg);

/* Tells the role that the leg is gone, answers any INVITE that waits on it, and forgets it. */
void agent_end(struct step *step, struct leg *leg, bool in_silence);

#endif
