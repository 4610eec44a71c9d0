/* A call that names no client rings at each of the user's devices, and the first to answer has it.
 */
#ifndef MCPTT_PARTICIPATING_STEPS_FORK_H
#define MCPTT_PARTICIPATING_STEPS_FORK_H

#include "participating/records/call.h"
#include "participating/records/leg.h"

static inline bool is_spare_branch(const struct call *call, const struct leg *leg)
{
    return call->is_forked && purpose_of(leg) == TO_CLIENT && id_of(leg) != call->client;
}

/* For a branch that has failed or ends. False if it is none, or the last: the call then ends too.
 */
bool give_branch_up(struct step *step, struct call *call, const struct leg *leg);
/* All but the call's `client`. */
void release_spare_branches(struct step *step, struct call *call);

#endif
