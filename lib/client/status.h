/* The client receives the status of a group or a private call: by re-INVITE, by INFO and by
 * MESSAGE. */
#ifndef MCPTT_CLIENT_STATUS_H
#define MCPTT_CLIENT_STATUS_H

#include "client/records/call.h"

/* Whether a re-INVITE in a pre-established session is about the call that runs in it. */
bool continues_call(struct step *step, const struct client_call *call);

void take_reinvite(struct step *step, struct client_call *call, struct leg *leg);
void take_info(struct step *step, struct client_call *call);
void take_message(struct step *step);

#endif
