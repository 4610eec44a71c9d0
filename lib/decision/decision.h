/* A decision, with the change that its commit applies. */
#ifndef MCPTT_DECISION_DECISION_H
#define MCPTT_DECISION_DECISION_H

#include "session/record.h"

struct change {
    uint32_t id;
    struct node *node; /* NULL removes the record */
};

struct decision {
    mcptt_decision public;
    struct arena *arena;
    struct change *changes;
    size_t change_count;
    struct table table;
    uint32_t last_id;
    uint64_t stamp_before;
    uint64_t stamp_after;
    bool committed;
};

/* Packs the records that differ, and lists the keys and legs that come and go. `entropy` makes the
 * session's next stamp. */
void decision_take_changes(struct decision *decision, const struct store *store, uint64_t entropy);

#endif
