/* A call reaches the client: 10.1.1.2.1.2 (prearranged), 10.1.2.2.1.6 (chat) and 11.1.1.2.1.2
 * (private), with the commencement modes of 6.2.3. */
#ifndef MCPTT_CLIENT_INCOMING_H
#define MCPTT_CLIENT_INCOMING_H

#include "client/records/call.h"
#include "client/records/pre_established.h"

/* The kind of call that the step's INVITE or re-INVITE offers. */
mcptt_call_type type_of_invitation(struct step *step);

void take_invite(struct step *step);
/* A re-INVITE brings a call into a pre-established session (10.1.1.2.2.2, 11.1.1.2.2.2). */
void take_call_in_session(struct step *step, struct client_session *session);
void decline_call(struct step *step, struct client_call *call);
/* The user has answered a group call whose invitation arrived more than once. Refusing the other
 * copies leaves them to the user's other devices. */
void refuse_further_invitations(struct step *step, const struct client_call *answered);

/* Nobody has answered a first-to-answer call in time. */
void stop_ringing(struct step *step, struct client_call *call);

#endif
