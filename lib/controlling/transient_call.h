/* The start of a call that has no group document, and so has a session of its own. */
#ifndef MCPTT_CONTROLLING_TRANSIENT_CALL_H
#define MCPTT_CONTROLLING_TRANSIENT_CALL_H

#include "controlling/records/call.h"
#include "controlling/steps/sender.h"

/* The caller of an ad hoc call. From here on the step has no group. */
struct sender transient_caller(struct step *step);

/* As refuse(), with the general checks of an INVITE. `own` is the result of the procedure's own. */
bool refuse_transient_call(struct step *step, const struct sender *caller, enum reason own);

/* Gives the caller a leg that waits for its answer, and grants the priority that they ask for. */
void admit_caller(struct step *step, struct focus *call, struct sender *caller);

/* Whether the caller lacks that permission. It is checked only if the host knows the caller. */
bool caller_lacks(const struct step *step, enum mcptt_allow permission);

/* The users whom the host has found for an alias or for criteria, as words. */
slice matching_users(struct step *step, slice except);

#endif
