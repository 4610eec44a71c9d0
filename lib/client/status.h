/* The client receives the status of its call: by re-INVITE (10.1.1.2.1.6, 10.1.2.2.1.2,
 * 11.1.1.2.1.3) and by INFO (6.2.8.1.13, 6.2.8.3.7). */
#ifndef MCPTT_CLIENT_STATUS_H
#define MCPTT_CLIENT_STATUS_H

#include "client/records/call.h"

/* This also takes an UPDATE that has an offer. */
void take_reinvite(struct step *step, struct client_call *call, struct leg *leg);
void take_info(struct step *step, struct client_call *call);

#endif
