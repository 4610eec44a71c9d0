/* Who sends a request, and what they may do (6.3.3.1.13). */
#ifndef MCPTT_CONTROLLING_STEPS_SENDER_H
#define MCPTT_CONTROLLING_STEPS_SENDER_H

#include "decision/step.h"

/* Who sends a request, and what they may do here. */
struct sender {
    slice id;
    uint64_t allow;
    const struct member *member; /* NULL in a private call */
};

struct sender sender_named(struct step *step, slice id);

#endif
