/* The headers and bodies that start a call. An INVITE has them itself, and a REFER has them in the
 * URI that it refers to. */
#ifndef MCPTT_CLIENT_STEPS_CALL_REQUEST_H
#define MCPTT_CLIENT_STEPS_CALL_REQUEST_H

#include "agent/outgoing.h"
#include "client/records/call.h"

void enter_call_clause(struct step *step, const struct client_call *call);
void fill_call_request(struct outgoing *out, struct client_call *call);
void write_user_choices(struct step *step, struct info *info, struct user_choices choices);

#endif
