/* How a call reaches the client: by automatic (6.3.2.2.5) or manual (6.3.2.2.6) commencement, or
 * as a chat call (10.1.2.3.1.3 from step 4, and 10.1.2.3.2.2). */
#ifndef MCPTT_PARTICIPATING_COMMENCEMENT_H
#define MCPTT_PARTICIPATING_COMMENCEMENT_H

#include "agent/leg.h"

/* For the device at hand. A chat call has none. */
mcptt_answer_mode commencement_mode(const struct step *step, mcptt_call_type type);

void commence(struct step *step, mcptt_call_type type);
/* Each device gets the procedure that fits its own answer mode and pre-established sessions. */
void commence_at_each(struct step *step, mcptt_call_type type, const struct list *devices);
/* The received INVITE is for a device that is being invited to the same call on that branch. */
void take_over_branch(struct step *step, mcptt_call_type type, struct leg *branch);

#endif
