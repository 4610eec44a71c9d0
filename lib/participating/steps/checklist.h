/* The checks of a clause, as a table in the order of the clause's steps. */
#ifndef MCPTT_PARTICIPATING_STEPS_CHECKLIST_H
#define MCPTT_PARTICIPATING_STEPS_CHECKLIST_H

#include "decision/step.h"

struct check {
    const char *step; /* its number, or "" for a check that the clause does not have */
    enum reason refusal;
};

static inline enum reason unless(bool holds, enum reason refusal)
{
    return holds ? R_NONE : refusal;
}

/* Returns the first refusal in the table, and notes its step. */
static inline enum reason first_refusal(struct step *step, const struct check *checks, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!checks[i].refusal)
            continue;
        if (*checks[i].step)
            note(step, checks[i].step, "The request fails this check.");
        return checks[i].refusal;
    }
    return R_NONE;
}

#endif
