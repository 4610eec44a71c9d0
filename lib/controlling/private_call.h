/* A private call: the focus receives the caller's INVITE (11.1.1.4.2) and invites the callee
 * (11.1.1.4.1). */
#ifndef MCPTT_CONTROLLING_PRIVATE_CALL_H
#define MCPTT_CONTROLLING_PRIVATE_CALL_H

#include "agent/leg.h"
#include "controlling/records/call.h"

void on_private_invite(struct step *step);
void on_private_response(struct step *step, struct focus *call, struct leg *callee);

/* For the calls that build on this one. */
enum reason check_private_parties(struct step *step, slice callee);

#endif
