/* A re-INVITE in a call. It is relayed from the client by 10.1.1.3.1.3, 10.1.2.3.1.2 and
 * 11.1.1.3.1.3, and to the client by 10.1.1.3.6, 10.1.2.3.1.4 and 11.1.1.3.3. Decisions cite
 * 10.1.2.3.1.4 as 10.1.2.3.1.3, its number in the change request. */
#ifndef MCPTT_PARTICIPATING_REINVITE_H
#define MCPTT_PARTICIPATING_REINVITE_H

#include "participating/records/call.h"

void relay_reinvite(struct step *step, struct call *call, struct leg *from);
void on_reinvite_response(struct step *step, struct call *call, struct leg *to);
void on_relayed_reinvite_cancelled(struct step *step, struct leg *from);
void send_deferred_reinvite(struct step *step, struct leg *to);

#endif
