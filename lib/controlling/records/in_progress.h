/* The in-progress emergency and imminent-peril states (G.2, G.6, G.9), with TNG2 and TNG3. */
#ifndef MCPTT_CONTROLLING_RECORDS_IN_PROGRESS_H
#define MCPTT_CONTROLLING_RECORDS_IN_PROGRESS_H

#include "controlling/records/call.h"

/* A group's state outlives its call. The record exists only while the state is not normal. */
struct in_progress {
    struct record record;
    uint32_t priority; /* mcptt_priority */
    uint32_t tng2;
    slice initiator;
};

extern const struct record_type in_progress_type;

mcptt_priority current_priority(struct step *step);

/* Sets the state, starts or stops TNG2 and TNG3 (6.3.3.5.2), and clears the cache of the users in
 * an emergency or imminent peril. `user` has raised the priority, or has cancelled it. */
void set_priority(struct step *step, mcptt_priority priority, slice user);

void start_tng3(struct step *step, struct focus *call);

#endif
