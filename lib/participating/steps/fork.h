/* A call that names no client is offered to several of the user's devices, and the first device to
 * answer gets it. Each branch is an INVITE, or a re-INVITE in a pre-established session. */
#ifndef MCPTT_PARTICIPATING_STEPS_FORK_H
#define MCPTT_PARTICIPATING_STEPS_FORK_H

#include "participating/records/call.h"

/* Whether the leg is a branch other than the one that the call describes at present. */
bool is_spare_branch(struct step *step, const struct call *call, const struct leg *leg);

/* A branch of the forked call other than `branch`, or NULL. */
struct leg *other_branch(struct step *step, const struct call *call, const struct leg *branch);

/* Ends a branch that has failed. Returns false, and does nothing, if the leg is not a branch or is
 * the last branch. */
bool give_branch_up(struct step *step, struct call *call, const struct leg *leg);

/* Ends all branches but the one that the call describes at present. */
void release_spare_branches(struct step *step, struct call *call);

/* Moves a branch to `heir`, a new call that has no branch yet. It must not be the last branch. */
void hand_branch_over(struct step *step, struct leg *branch, struct call *heir);

#endif
