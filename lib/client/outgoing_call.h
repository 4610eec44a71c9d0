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

/* A first-to-answer or ad hoc call has been answered. Its target becomes the user or group that the
 * step's response names, and the user's pending requests move to that target. */
void learn_target(struct step *step, struct client_call *call);
/* A re-INVITE after the MCPC Connect may name the user who answered first. */
void learn_callee(struct step *step, struct client_call *call);

/* Places again, by INVITE, a call whose REFER cannot succeed. */
void call_on_demand(struct step *step, struct client_call *call);

/* The network has given the session another call. The session's present call ends, or gets a dialog
 * of its own if its REFER has lost the race. */
void vacate_session(struct step *step, struct client_session *session);

/* A call for help does not wait for the answer to a call that may ring for minutes. */
void call_again_with_priority(struct step *step, struct client_call *call,
                              struct priority_request request);
void on_refer_response(struct step *step, struct leg *leg);

/* Starts a call whose target, type and flags are set. */
void start_call(struct step *step, struct client_call *call, struct priority_request request);

/* 10.1.1.2.1.1 step 1 and 11.1.1.2.1.1 step 3: while the user is in the emergency state, each call
 * that they start is an emergency call, if that is authorised. */
enum request_kind kind_for_new_call(struct step *step, mcptt_call_type type, slice target,
                                    enum request_kind asked);

#endif
