#include "agent/ports.h"

enum {
    PORTS_PER_SET = 4
};

/* Of a session that has a range of its own. It exists while any set is in use. */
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

void ports_list(struct step *step, struct port_list *list, uint32_t first_port)
{
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 4;
        uint16_t *more = arena_take(step->arena, list->capacity * sizeof *more);
        list->first_ports =
            list->count ? memcpy(more, list->first_ports, list->count * sizeof *more) : more;
    }
    list->first_ports[list->count++] = (uint16_t)first_port;
}

/* The first port of the next set that no session uses, or 0. It moves `searched` on. */
static uint32_t next_shared_set(const mcptt_context *context, size_t *searched)
{
    size_t sets = context->port_count / PORTS_PER_SET;
    while (*searched < sets) {
        size_t set = (context->next_port_set % sets + (*searched)++) % sets;
        if (!(context->ports_in_use[set / 8] >> set % 8 & 1))
            return context->first_port + PORTS_PER_SET * (uint32_t)set;
    }
    return 0;
}

static bool are_free(struct step *step, uint32_t sets)
{
    if (!step->context.ports_in_use) {
        const struct pool *pool = record_first(step->store, &pool_type);
        return (uint64_t)(pool ? pool->in_use : 0) + sets <=
               step->context.port_count / PORTS_PER_SET;
    }
    size_t searched = step->searched_port_sets;
    while (sets && next_shared_set(&step->context, &searched))
        sets--;
    return !sets;
}

bool ports_available(struct step *step, uint32_t sets)
{
    if (!step->settings.media_address.size || !step->context.port_count || are_free(step, sets))
        return true;
    step->lacks_ports = true;
    return false;
}

static uint32_t take_own_set(struct step *step)
{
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

uint32_t ports_take(struct step *step)
{
    if (!step->context.port_count)
        return step->context.first_port;
    uint32_t first_port = step->context.ports_in_use
                              ? next_shared_set(&step->context, &step->searched_port_sets)
                              : take_own_set(step);
    ports_list(step, &step->taken_ports, first_port);
    return first_port;
}

/* A set that this decision has taken was never the host's to know of. */
static void list_as_freed(struct step *step, uint32_t first_port)
{
    struct port_list *taken = &step->taken_ports;
    for (size_t i = taken->count; i--;) {
        if (taken->first_ports[i] == first_port) {
            taken->first_ports[i] = taken->first_ports[--taken->count];
            return;
        }
    }
    ports_list(step, &step->freed_ports, first_port);
}

void ports_return(struct step *step, uint32_t first_port)
{
    if (step->context.port_count)
        list_as_freed(step, first_port);
    struct pool *pool = record_first(step->store, &pool_type);
    if (!pool)
        return;
    if (--pool->in_use && !step->context.ports_in_use) {
        struct free_set *freed = record_new(step->store, &free_type);
        freed->first_port = first_port;
        return;
    }
    record_drop(step->store, pool);
    EACH_RECORD (free_set, set, step->store, &free_type)
        record_drop(step->store, set);
}
