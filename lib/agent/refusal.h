/* Failure responses, with the headers that each status calls for. */
#ifndef MCPTT_AGENT_REFUSAL_H
#define MCPTT_AGENT_REFUSAL_H

#include "agent/outgoing.h"

/* 4.4: Warning: 399 host "number text". */
void add_warning(struct outgoing *out, uint32_t number, enum reason reason);
void add_warning_text(struct outgoing *out, slice text);

/* Begins the refusal of the step's request, and concludes the decision with it. */
void begin_refusal(struct outgoing *out, struct step *step, enum reason reason);

/* Refuses the step's request, or command. */
RARE void refuse_for(struct step *step, enum reason reason);

/* The same, unless `reason` is R_NONE. Returns whether it did. */
static inline bool refuse(struct step *step, enum reason reason)
{
    if (reason != R_NONE)
        refuse_for(step, reason);
    return reason != R_NONE;
}

/* Refuses with a status and a sentence that name a fault in the request. */
void refuse_defect(struct step *step, const struct defect *defect);

#endif
