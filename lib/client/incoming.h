/* A call reaches the client: 10.1.1.2.1.2 (prearranged), 10.1.2.2.1.6 (chat) and 11.1.1.2.1.2
 * (private), with the commencement modes of 6.2.3. */
#ifndef MCPTT_CLIENT_INCOMING_H
#define MCPTT_CLIENT_INCOMING_H

#include "client/records/call.h"
#include "client/records/pre_established.h"

void take_invite(struct step *step);
void take_call_in_session(struct step *step, struct client_session *session);
void decline_call(struct step *step, struct client_call *call);

/* Nobody has answered a first-to-answer call in time. */
void stop_ringing(struct step *step, struct client_call *call);

#endif
