/* The user's request waits until its call can take a re-INVITE. */
#ifndef MCPTT_CLIENT_STEPS_DEFERRAL_H
#define MCPTT_CLIENT_STEPS_DEFERRAL_H

#include "client/records/call.h"

void send_wanted(struct step *step, struct client_call *call);

/* Moves call->sent, which is to be sent again, into call->wanted. */
void merge_requests(struct step *step, struct client_call *call);

/* Makes the request call->sent, in place of all that is pending. */
void replace_requests(struct step *step, struct client_call *call, struct priority_request request);
void request_when_free(struct step *step, struct client_call *call,
                       struct priority_request request);

/* As request_when_free(), and a call that is ringing is answered first. */
void request_in_call(struct step *step, struct client_call *call, struct priority_request request);

#endif
