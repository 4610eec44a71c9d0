/* A re-INVITE in a call, relayed to the client (10.1.2.3.1.3 with 6.3.2.2.10) or from it
 * (10.1.2.3.1.2). The chat clauses' twins for other calls have the same steps. */
#ifndef MCPTT_PARTICIPATING_REINVITE_H
#define MCPTT_PARTICIPATING_REINVITE_H

#include "participating/records/call.h"

void relay_reinvite(struct step *step, struct call *call, struct leg *from);
void on_reinvite_response(struct step *step, struct call *call, struct leg *to);
void on_relayed_reinvite_cancelled(struct step *step, struct leg *from);
void send_deferred_reinvite(struct step *step, struct leg *to);

#endif
