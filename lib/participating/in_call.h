/* INFO, MESSAGE and UPDATE within a call (6.3.2.1.9, 6.3.2.2.9). */
#ifndef MCPTT_PARTICIPATING_IN_CALL_H
#define MCPTT_PARTICIPATING_IN_CALL_H

#include "participating/records/call.h"

void relay_in_call(struct step *step, struct call *call, struct leg *from);

#endif
