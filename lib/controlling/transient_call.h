/* A call without a group document starts, in a session of its own. */
#ifndef MCPTT_CONTROLLING_TRANSIENT_CALL_H
#define MCPTT_CONTROLLING_TRANSIENT_CALL_H

#include "controlling/records/call.h"
#include "controlling/steps/sender.h"

/* Its caller. From here on the step has no group. */
struct sender transient_caller(struct step *step);
/* As refuse(), with the checks that all these calls share. `own` is what the procedure has found.
 */
bool refuse_transient_call(struct step *step, const struct sender *caller, enum reason own);
/* Gives the caller their leg, which waits for an answer, and grants the priority that they ask for.
 */
void admit_caller(struct step *step, struct focus *call, struct sender *caller);
/* Whether the caller lacks that permission, as far as the host has said who they are. */
bool caller_lacks(const struct step *step, enum mcptt_allow permission);
/* Whom the host has found for an alias or for criteria, as words. */
slice matching_users(struct step *step, slice except);

#endif
