#include "agent/ports.h"

enum {
    PORTS_PER_SET = 4
};

/* Exists while any set is in use. */
struct pool {
    struct record record;
    uint32_t in_use;
    uint32_t handed_out; /* the sets from here on have never been used */
};

struct free_set {
    struct record record;
    uint32_t first_port;
};

static const struct record_field pool_fields[] = {FIELD_OF(struct pool, in_use, 0),
                                                  FIELD_OF(struct pool, handed_out, 0)};
static const struct record_type pool_type = RECORD_TYPE(KIND_PORT_POOL, struct pool, pool_fields);
static const struct record_field free_fields[] = {FIELD_OF(struct free_set, first_port, 0)};
static const struct record_type free_type =
    RECORD_TYPE(KIND_FREE_PORTS, struct free_set, free_fields);

bool ports_available(struct step *step, uint32_t sets)
{
    if (!step->settings.media_address.size || !step->context.port_count)
        return true;
    const struct pool *pool = record_first(step->store, &pool_type);
    return (uint64_t)(pool ? pool->in_use : 0) + sets <= step->context.port_count / PORTS_PER_SET;
}

uint32_t ports_take(struct step *step)
{
    if (!step->context.port_count)
        return step->context.first_port;
    struct pool *pool = record_first(step->store, &pool_type);
    if (!pool)
        pool = record_new(step->store, &pool_type);
    pool->in_use++;
    /* Fresh ports go first, since late packets may still reach those that were just freed. */
    struct free_set *used = pool->handed_out < step->context.port_count / PORTS_PER_SET
                                ? NULL
                                : record_first(step->store, &free_type);
    if (!used)
        return step->context.first_port + PORTS_PER_SET * pool->handed_out++;
    record_drop(step->store, used);
    return used->first_port;
}

void ports_return(struct step *step, uint32_t first_port)
{
    struct pool *pool = record_first(step->store, &pool_type);
    if (!pool)
        return;
    if (--pool->in_use) {
        struct free_set *freed = record_new(step->store, &free_type);
        freed->first_port = first_port;
        return;
    }
    record_drop(step->store, pool);
    EACH_RECORD (free_set, set, step->store, &free_type)
        record_drop(step->store, set);
}
