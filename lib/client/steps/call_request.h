/* What the request that starts a call holds, be it an INVITE or a REFER. */
#ifndef MCPTT_CLIENT_STEPS_CALL_REQUEST_H
#define MCPTT_CLIENT_STEPS_CALL_REQUEST_H

#include "agent/outgoing.h"
#include "client/records/call.h"

void enter_call_clause(struct step *step, const struct client_call *call);
const struct sdp *client_offer(struct step *step, uint32_t flags);
void fill_call_request(struct outgoing *out, struct client_call *call);

#endif
