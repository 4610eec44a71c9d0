/* A callee's responses to the INVITE, and what the caller gets for them (11.1.1.4.2). */
#ifndef MCPTT_CONTROLLING_PRIVATE_CALLEE_RESPONSE_H
#define MCPTT_CONTROLLING_PRIVATE_CALLEE_RESPONSE_H

#include "agent/outgoing.h"
#include "controlling/records/call.h"

void on_callee_response(struct step *step, struct focus *call, struct leg *callee);

/* Begins a response that forwards the step's response to the INVITE that waits on `leg`, with all
 * its bodies but the SDP and the mcptt-info. */
void begin_forwarded_response(struct outgoing *response, struct step *step, struct leg *leg);

/* The mcptt-info body of the step's response. The focus makes its own 200, which confirms what the
 * focus has granted, so that takes none of the other party's indicators. */
struct info info_of_response(const struct step *step);

/* Forwards the step's response to the caller. */
void forward_to_caller(struct step *step, const struct focus *call);

#endif
