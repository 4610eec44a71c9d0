/* The priority of a call follows what its controlling function says. */
#ifndef MCPTT_PARTICIPATING_STEPS_CALL_PRIORITY_H
#define MCPTT_PARTICIPATING_STEPS_CALL_PRIORITY_H

#include "participating/records/call.h"

/* The priority once the received request is granted. */
mcptt_priority priority_if_granted(struct step *step, const struct call *call, bool from_focus);

/* Tells the media plane of a change that comes without an offer and answer. */
void change_priority(struct step *step, struct call *call, mcptt_priority priority);

#endif
