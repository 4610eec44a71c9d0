/* The items that are due at some time, for a host without a store: a binary heap. */
#ifndef MCPTT_HOST_AGENDA_H
#define MCPTT_HOST_AGENDA_H

#include "host/cache.h"

struct appointment {
    uint64_t due_ms;
    uint64_t order; /* of two at one time, the earlier made goes first */
    struct item *item;
};

struct agenda {
    struct appointment *heap; /* from 1 */
    size_t count, capacity;
    uint64_t made;
};

/* Room for so many more. False if there is no memory. */
bool agenda_reserve(struct agenda *agenda, const mcptt_allocator *allocator, size_t more);
/* A time of 0 takes the item off. */
void agenda_set(struct agenda *agenda, struct item *item, uint64_t due_ms);

static inline struct item *agenda_first(const struct agenda *agenda)
{
    return agenda->count ? agenda->heap[1].item : NULL;
}

#endif
