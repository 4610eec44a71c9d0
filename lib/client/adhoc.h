/* The client changes the participants of an ad hoc call (17.2.6.1.1), or ends it for all
 * (17.2.3.1.1). */
#ifndef MCPTT_CLIENT_ADHOC_H
#define MCPTT_CLIENT_ADHOC_H

#include "client/records/call.h"
#include "sip/writer.h"

void change_adhoc_participants(struct step *step);
void on_participants_response(struct step *step, struct client_call *call);
void fill_client_release(struct step *step, const struct leg *leg, enum method method,
                         struct draft *draft);

#endif
