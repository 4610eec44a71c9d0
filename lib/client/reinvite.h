/* The client upgrades a call (10.1.1.2.1.3), or cancels its emergency (10.1.1.2.1.4) or imminent
 * peril (10.1.1.2.1.5), in pieces that the IWF puts together too. The clauses for chat and
 * private calls have the same steps. */
#ifndef MCPTT_CLIENT_REINVITE_H
#define MCPTT_CLIENT_REINVITE_H

#include "agent/outgoing.h"
#include "client/records/call.h"
#include "client/records/leg.h"

void enter_request_clause(struct step *step, mcptt_call_type type, enum request_kind kind);

void begin_priority_reinvite(struct outgoing *out, struct step *step, struct client_call *call,
                             struct info *info);

void reinvite_granted(struct step *step, struct client_call *call);
void reinvite_failed(struct step *step, struct client_call *call);
void client_reinvite(struct step *step, struct client_call *call);
void client_reinvite_answered(struct step *step, struct client_call *call);

#endif
