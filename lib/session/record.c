#include "session/record.h"

/* Open addressing. An entry may be out of date, so a match is checked against its record. */
struct store_entry {
    uint32_t hash;
    uint32_t index;
    struct record *record;
};

static size_t slot_of(const struct store *store, uint32_t hash)
{
    return (size_t)(hash * UINT64_C(0x9e3779b97f4a7c15) >> 32) & (store->entry_capacity - 1);
}

static void place(struct store *store, struct store_entry entry)
{
    size_t slot = slot_of(store, entry.hash);
    while (store->entries[slot].record)
        slot = (slot + 1) & (store->entry_capacity - 1);
    store->entries[slot] = entry;
}

static void reserve_entries(struct store *store, size_t capacity)
{
    const struct store_entry *old = store->entries;
    size_t old_capacity = store->entry_capacity;
    store->entries = arena_zeroed(store->arena, capacity * sizeof *store->entries);
    store->entry_capacity = capacity;
    for (size_t i = 0; i < old_capacity; i++)
        if (old[i].record)
            place(store, old[i]);
}

static void remember(struct store *store, struct record *record, enum record_index index,
                     uint32_t hash)
{
    if (++store->entry_count * 4 > store->entry_capacity * 3)
        reserve_entries(store, store->entry_capacity * 4);
    place(store, (struct store_entry){hash, index, record});
}

static struct record *recall(const struct store *store, enum record_index index, uint32_t hash,
                             slice text)
{
    for (size_t slot = slot_of(store, hash); store->entries[slot].record;
         slot = (slot + 1) & (store->entry_capacity - 1)) {
        const struct store_entry *entry = &store->entries[slot];
        if (entry->hash == hash && entry->index == index &&
            (index == BY_ID ||
             (!entry->record->dropped && slice_equal(entry->record->texts[index], text))))
            return entry->record;
    }
    return NULL;
}

void store_open(struct store *store, struct arena *arena, const mcptt_session *session,
                const struct role_part *role_part)
{
    *store = (struct store){
        .arena = arena, .session = session, .role_part = role_part, .last_id = session->last_id};
    memcpy(store->count, session->count, sizeof store->count);
    reserve_entries(store, 32);
}

struct inspection {
    struct arena *arena;
    const mcptt_session *session;
    const struct role_part *role_part;
    void (*work)(struct store *, void *);
    void *argument;
};

static void run_inspection(void *argument)
{
    struct inspection *inspection = argument;
    struct store store;
    store_open(&store, inspection->arena, inspection->session, inspection->role_part);
    inspection->work(&store, inspection->argument);
}

mcptt_result store_inspect(const mcptt_session *session, const struct role_part *role_part,
                           void (*work)(struct store *, void *), void *argument, mcptt_error *error)
{
    struct inspection inspection = {arena_new(&session->allocator, 4096), session, role_part, work,
                                    argument};
    if (!inspection.arena)
        return error_no_memory(error);
    mcptt_result result = arena_run(inspection.arena, run_inspection, &inspection, error);
    arena_free(inspection.arena);
    return result;
}

static size_t role_part_size(const struct store *store, const struct record_type *type)
{
    return is_leg_kind(type->kind) ? store->role_part->size : 0;
}

static struct record *touch(struct store *store, struct record *record,
                            const struct record_type *type, uint32_t id, const struct node *stored)
{
    *record = (struct record){.id = id, .type = type, .stored = stored};
    *(store->last_touched ? &store->last_touched->next_touched : &store->first_touched) = record;
    store->last_touched = record;
    store->touched_count++;
    remember(store, record, BY_ID, id);
    return record;
}

void *record_new(struct store *store, const struct record_type *type)
{
    do
        store->last_id++;
    while (!store->last_id || session_node(store->session, store->last_id));
    struct record *record =
        touch(store, arena_zeroed(store->arena, type->size + role_part_size(store, type)), type,
              store->last_id, NULL);
    struct record **last = &store->last_new[type->kind];
    *(*last ? &(*last)->next_new : &store->first_new[type->kind]) = record;
    *last = record;
    store->count[type->kind]++;
    return record;
}

void record_drop(struct store *store, void *record)
{
    struct record *dropped = record;
    store->count[dropped->type->kind] -= !dropped->dropped;
    dropped->dropped = true;
}

void record_index(struct store *store, void *record, enum record_index index, slice text)
{
    ((struct record *)record)->texts[index] = text;
    if (text.size)
        remember(store, record, index, index_hash(text));
}

/* The working copy of a stored record, dropped or not. */
static struct record *copy_of(struct store *store, const struct record_type *type,
                              const struct node *node)
{
    struct record *record = recall(store, BY_ID, node_id(node), NO_TEXT);
    if (!record) {
        size_t more = role_part_size(store, type);
        record =
            touch(store, arena_take(store->arena, type->size + more), type, node_id(node), node);
        memset((char *)record + type->size, 0, more);
        record_unpack(store, record);
    }
    return record;
}

static void *if_live(struct record *record, const struct record_type *type)
{
    return record && !record->dropped && record->type == type ? record : NULL;
}

void *record_get(struct store *store, const struct record_type *type, uint32_t id)
{
    struct record *record = id ? recall(store, BY_ID, id, NO_TEXT) : NULL;
    const struct node *node = record || !id ? NULL : session_node(store->session, id);
    return if_live(node && node->kind == type->kind ? copy_of(store, type, node) : record, type);
}

void *record_need(struct store *store, const struct record_type *type, uint32_t id)
{
    void *record = record_get(store, type, id);
    if (!record)
        arena_fail(store->arena, MCPTT_ERROR_DAMAGED,
                   "the session refers to record %u of kind %d, which it lacks", id,
                   (int)type->kind);
    return record;
}

void *record_find(struct store *store, const struct record_type *type, enum record_index index,
                  slice text)
{
    if (!text.size)
        return NULL;
    uint32_t hash = index_hash(text);
    struct record *record = recall(store, index, hash, text);
    const struct node *node = record ? NULL : session_find(store->session, index, text, hash);
    if (node && node->kind == type->kind)
        record = copy_of(store, type, node);
    return record && slice_equal(record->texts[index], text) ? if_live(record, type) : NULL;
}

static void *first_live(struct store *store, const struct record_type *type,
                        const struct node *node, struct record *added)
{
    for (; node; node = node->next) {
        struct record *record = copy_of(store, type, node);
        if (!record->dropped)
            return record;
    }
    while (added && added->dropped)
        added = added->next_new;
    return added;
}

void *record_first(struct store *store, const struct record_type *type)
{
    return first_live(store, type, store->session->first[type->kind], store->first_new[type->kind]);
}

void *record_next(struct store *store, const void *record)
{
    const struct record *last = record;
    if (last->stored)
        return first_live(store, last->type, last->stored->next,
                          store->first_new[last->type->kind]);
    return first_live(store, last->type, NULL, last->next_new);
}
