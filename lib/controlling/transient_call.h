/* What the host says about the users of a call that has no group document. */
#ifndef MCPTT_CONTROLLING_TRANSIENT_CALL_H
#define MCPTT_CONTROLLING_TRANSIENT_CALL_H

#include "decision/step.h"

/* Whether the caller lacks that permission. It is checked only if the host knows the caller. */
bool caller_lacks(const struct step *step, enum mcptt_allow permission);

/* The users whom the host has found for an alias or for criteria, as words. */
slice matching_users(struct step *step, slice except);

#endif
