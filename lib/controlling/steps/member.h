/* How a member is reached. */
#ifndef MCPTT_CONTROLLING_STEPS_MEMBER_H
#define MCPTT_CONTROLLING_STEPS_MEMBER_H

#include "decision/step.h"

slice terminating_function(struct step *step, const struct member *member);

#endif
