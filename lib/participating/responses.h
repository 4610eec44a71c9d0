/* The responses to the INVITE that sets a call up: from the client in 6.3.2.2.5.2, 6.3.2.2.6.2
 * and 6.3.2.2.6.3, and from the controlling function in the originating procedures. */
#ifndef MCPTT_PARTICIPATING_RESPONSES_H
#define MCPTT_PARTICIPATING_RESPONSES_H

#include "participating/records/call.h"

void on_call_response(struct step *step, struct call *call, struct leg *leg);
void on_served_leg_acknowledged(struct step *step, struct leg *leg);

#endif
