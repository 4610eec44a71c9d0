/* A decision, with the change that its commit applies. */
#ifndef MCPTT_DECISION_DECISION_H
#define MCPTT_DECISION_DECISION_H

#include "session/changes.h"
#include "session/record.h"

struct decision {
    mcptt_decision public;
    struct arena *arena;
    struct changes changes;
    bool committed;
};

/* Packs the records that differ, and lists the keys and legs that come and go. `entropy` makes the
 * session's next stamp. */
void decision_take_changes(struct decision *decision, const struct store *store, uint64_t entropy);

#endif
