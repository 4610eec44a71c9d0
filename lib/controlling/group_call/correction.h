/* The focus corrects the Resource-Priority of an INVITE or re-INVITE in a chat call (6.3.3.1.8). */
#ifndef MCPTT_CONTROLLING_GROUP_CALL_CORRECTION_H
#define MCPTT_CONTROLLING_GROUP_CALL_CORRECTION_H

#include "agent/leg.h"
#include "controlling/records/call.h"

/* Sends the reliable 183. Returns false if the request does not allow one. The caller must then
 * send the 200, and a re-INVITE will follow it with the right Resource-Priority. */
bool start_correction(struct step *step, struct focus *call, struct leg *leg,
                      bool may_request_floor);

/* For the PRACK, and then for the response to the UPDATE. */
void continue_correction(struct step *step, struct leg *leg);

/* The client has cancelled a re-INVITE whose change has been made already. */
void on_correction_cancelled(struct step *step, struct leg *leg);

#endif
