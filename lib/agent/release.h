/* Ending a leg by SIP: with a refusal, a CANCEL or a BYE. */
#ifndef MCPTT_AGENT_RELEASE_H
#define MCPTT_AGENT_RELEASE_H

#include "agent/leg.h"

/* Cancels our INVITE or re-INVITE, if one is under way. */
void leg_cancel(struct step *step, struct leg *leg);

/* Refuses the INVITE that waits on the leg, but keeps the leg so that the role hears of its end. */
void leg_fail_invite(struct step *step, struct leg *leg, uint32_t status);

void leg_send_bye(struct step *step, struct leg *leg);

/* Ends the leg with whatever message its state calls for. Accepts NULL. */
void leg_release(struct step *step, struct leg *leg);

/* Releases a leg whose end the role did not ask for, and tells the role. */
void leg_lose(struct step *step, struct leg *leg);

/* The peer or the stack has ended the dialog. Answers any INVITE that waits on the leg, unless
 * `in_silence`, tells the role, and drops the leg. */
void agent_end(struct step *step, struct leg *leg, bool in_silence);

#endif
