/* A call is answered, and so established. */
#ifndef MCPTT_CLIENT_STEPS_ANSWER_H
#define MCPTT_CLIENT_STEPS_ANSWER_H

#include "client/records/call.h"

/* Refreshes a call that the network contradicts. If its BYE was lost, the refresh ends the call. */
void check_call_is_alive(struct step *step, const struct client_call *call);
void call_established(struct step *step, struct client_call *call, slice identity,
                      bool unconfirmed);

void answer_call(struct step *step, struct client_call *call);

#endif
