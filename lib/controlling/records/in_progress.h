/* The in-progress emergency and imminent-peril states (G.2, G.6, G.9), with TNG2 and TNG3. */
#ifndef MCPTT_CONTROLLING_RECORDS_IN_PROGRESS_H
#define MCPTT_CONTROLLING_RECORDS_IN_PROGRESS_H

#include "controlling/records/call.h"

/* A group's outlives its call. The record exists only while one of them is on. */
struct in_progress {
    struct record record;
    uint32_t priority; /* mcptt_priority */
    uint32_t tng2;
    slice initiator;
};

extern const struct record_type in_progress_type;

mcptt_priority current_priority(struct step *step);

/* Sets the state, with TNG2 and TNG3, and forgets who raised what has ended. */
void set_priority(struct step *step, mcptt_priority priority, slice initiator);

void start_tng3(struct step *step, struct focus *call);

#endif
