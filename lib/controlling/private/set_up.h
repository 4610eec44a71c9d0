/* The focus receives the INVITE of a private or first-to-answer call (11.1.1.4.2). A call without
 * floor control differs only in its SDP (11.1.2.4). */
#ifndef MCPTT_CONTROLLING_PRIVATE_SET_UP_H
#define MCPTT_CONTROLLING_PRIVATE_SET_UP_H

#include "controlling/records/call.h"

void on_private_invite(struct step *step);

/* A private call to a functional alias. It is decided in the session of the alias. */
void on_private_invite_to_alias(struct step *step);

/* The rest serves ambient listening too. */

/* Fails the decision if the session has a call already. From here on the step has no group. */
void require_own_session(struct step *step);

/* Steps 1 to 6. `own` is the result of the checks that belong to that kind of call. */
enum reason check_private_invite(struct step *step, slice callees, enum reason own);

/* Steps 10 and 11: gives the caller their leg, which waits for the answer. */
void admit_private_caller(struct step *step, struct focus *call);

#endif
