/* Step numbers for the trace of a decision. */
#ifndef MCPTT_CONTROLLING_STEPS_STEP_NUMBER_H
#define MCPTT_CONTROLLING_STEPS_STEP_NUMBER_H

#include "decision/step.h"

/* The numbers of a step that the clauses for prearranged and chat groups share. */
struct step_numbers {
    const char *prearranged_invite;   /* 10.1.1.4.2 */
    const char *chat_invite;          /* 10.1.2.4.1.1 */
    const char *prearranged_reinvite; /* 10.1.1.4.7 or 10.1.1.4.8 */
    const char *chat_reinvite;        /* 10.1.2.4.1.2 or 10.1.2.4.1.3 */
};

/* Records the step under the number that it has in the present clause, if it has one there. */
void note_shared_step(struct step *step, struct step_numbers numbers, const char *text);

/* Records which step has refused the request. Returns `is_refused`. */
static inline bool refused_in(struct step *step, const char *number, bool is_refused)
{
    if (is_refused)
        note(step, number, "The request is refused.");
    return is_refused;
}

#endif
