/* The client starts a call: 10.1.1.2.1.1 (prearranged), 10.1.2.2.1.1 (chat), 11.1.1.2.1.1
 * (private) and 10.1.1.2.4.1 (rejoin). */
#ifndef MCPTT_CLIENT_OUTGOING_CALL_H
#define MCPTT_CLIENT_OUTGOING_CALL_H

#include "client/records/call.h"
#include "client/records/leg.h"

/* Sends the INVITE or REFER for a call that is CALLING, with call->sent. */
void place_call(struct step *step, struct client_call *call);

void call_failed(struct step *step, struct client_call *call);
void on_call_progress(struct step *step, struct client_call *call, struct leg *leg);

/* Places again, by INVITE, a call whose REFER cannot succeed. */
void call_on_demand(struct step *step, struct client_call *call);

/* A call for help does not wait for the answer to a call that may ring for minutes. */
void call_again_with_priority(struct step *step, struct client_call *call,
                              struct priority_request request);
void on_refer_response(struct step *step, struct leg *leg);

/* For a call that has its target, type and flags. */
void start_call(struct step *step, struct client_call *call, struct priority_request request);

/* G.1: while the user is in an emergency, their group calls are emergency calls. */
enum request_kind kind_for_new_call(struct step *step, mcptt_call_type type, slice target,
                                    enum request_kind asked);

#endif
