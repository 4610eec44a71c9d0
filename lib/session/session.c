#include "session/session.h"

#include "base/allocator.h"
#include "base/hash.h"
#include "base/pack.h"

uint32_t index_hash(slice text)
{
    return hash_text(text) | 0x80000000U;
}

struct node *node_new(const mcptt_allocator *allocator, enum record_kind kind, uint32_t id,
                      slice bytes)
{
    struct node *node =
        bytes.size <= UINT32_MAX ? allocate(allocator, sizeof *node + bytes.size) : NULL;
    if (!node)
        return NULL;
    node->kind = (uint8_t)kind;
    node->size = (uint32_t)bytes.size;
    node->hash[BY_ID] = id;
    memcpy(node->bytes, bytes.data, bytes.size);
    struct unpacker in = unpacker_of(bytes);
    for (int index = 0; index < TEXT_INDEXES; index++) {
        slice text = unpack_text(&in);
        node->hash[index] = text.size ? index_hash(text) : 0;
    }
    return node;
}

slice node_text(const struct node *node, enum record_index index)
{
    struct unpacker in = unpacker_of(node_bytes(node));
    for (int before = 0; before < (int)index; before++)
        unpack_text(&in);
    return unpack_text(&in);
}

static struct node **bucket_of(const mcptt_session *session, int index, uint32_t hash)
{
    /* Ids are spread, since those of one kind come at a fixed stride. */
    uint32_t spread = index == BY_ID ? (uint32_t)(hash * UINT64_C(0x9e3779b97f4a7c15) >> 32) : hash;
    return &session->buckets[spread & (session->bucket_count - 1)].first[index];
}

struct node *session_node(const mcptt_session *session, uint32_t id)
{
    struct node *node = *bucket_of(session, BY_ID, id);
    while (node && node_id(node) != id)
        node = node->next_in_bucket[BY_ID];
    return node;
}

struct node *session_find(const mcptt_session *session, enum record_index index, slice text,
                          uint32_t hash)
{
    struct node *node = *bucket_of(session, (int)index, hash);
    while (node && (node->hash[index] != hash || !slice_equal(node_text(node, index), text)))
        node = node->next_in_bucket[index];
    return node;
}

static void add_to_indexes(mcptt_session *session, struct node *node)
{
    for (int index = 0; index < INDEX_COUNT; index++) {
        if (!node->hash[index])
            continue;
        struct node **bucket = bucket_of(session, index, node->hash[index]);
        node->next_in_bucket[index] = *bucket;
        *bucket = node;
    }
}

static void remove_from_indexes(mcptt_session *session, const struct node *node)
{
    for (int index = 0; index < INDEX_COUNT; index++) {
        if (!node->hash[index])
            continue;
        struct node **link = bucket_of(session, index, node->hash[index]);
        while (*link != node)
            link = &(*link)->next_in_bucket[index];
        *link = node->next_in_bucket[index];
    }
}

/* Before `next`, or last if that is NULL. */
static void insert(mcptt_session *session, struct node *node, struct node *next)
{
    struct node **first = &session->first[node->kind];
    struct node *after = next ? next : *first;
    node->next = next;
    node->previous = after ? after->previous : node;
    if (next == *first)
        *first = node;
    else
        node->previous->next = node;
    if (after)
        after->previous = node;
    session->count[node->kind]++;
    add_to_indexes(session, node);
}

static void discard(mcptt_session *session, struct node *node)
{
    struct node **first = &session->first[node->kind];
    (node->next ? node->next : *first)->previous = node->previous;
    if (node == *first)
        *first = node->next;
    else
        node->previous->next = node->next;
    session->count[node->kind]--;
    remove_from_indexes(session, node);
    release(&session->allocator, node);
}

void session_put(mcptt_session *session, uint32_t id, struct node *node)
{
    struct node *old = session_node(session, id);
    struct node *next = old && node && old->kind == node->kind ? old->next : NULL;
    if (old)
        discard(session, old);
    if (node)
        insert(session, node, next);
}

bool session_prepare_table(const mcptt_session *session, size_t records, struct table *table)
{
    *table = (struct table){NULL, FEWEST_BUCKETS};
    if (records <= 16 || records <= 3 * (size_t)session->bucket_count)
        return true;
    while (table->count < records / 2)
        table->count *= 2;
    table->buckets = allocate(&session->allocator, table->count * sizeof *table->buckets);
    return table->buckets != NULL;
}

void session_adopt_table(mcptt_session *session, struct table table)
{
    bool grown = session->buckets != session->own_buckets;
    if (!table.buckets &&
        !(grown && mcptt_session_count(session, MCPTT_COUNT_RECORDS) <= FEWEST_BUCKETS))
        return;
    if (grown)
        release(&session->allocator, session->buckets);
    session->buckets = table.buckets ? table.buckets : session->own_buckets;
    session->bucket_count = table.buckets ? table.count : FEWEST_BUCKETS;
    memset(session->buckets, 0, session->bucket_count * sizeof *session->buckets);
    for (int kind = 0; kind < KIND_COUNT; kind++)
        for (struct node *node = session->first[kind]; node; node = node->next)
            add_to_indexes(session, node);
}

mcptt_result mcptt_session_new(mcptt_role role, const char *owner, const mcptt_allocator *allocator,
                               mcptt_session **session, mcptt_error *error)
{
    if (session)
        *session = NULL;
    if (!session || !owner)
        return error_argument(error, "owner and session must not be NULL");
    if (role == MCPTT_ROLE_NONE || !mcptt_role_name(role))
        return error_argument(error, "a session needs a role");
    mcptt_allocator chosen;
    mcptt_result result = allocator_choose(&chosen, allocator, error);
    if (result)
        return result;
    slice name = slice_of(owner);
    mcptt_session *made = allocate(&chosen, sizeof *made + name.size + 1);
    if (!made)
        return error_no_memory(error);
    memset(made, 0, sizeof *made);
    made->allocator = chosen;
    made->role = role;
    made->stamp = siphash((struct hash_key){{role, 0}}, name) & PACK_MAX_NUMBER;
    made->buckets = made->own_buckets;
    made->bucket_count = FEWEST_BUCKETS;
    memcpy(made->owner, owner, name.size + 1);
    *session = made;
    return MCPTT_OK;
}

void mcptt_session_free(mcptt_session *session)
{
    if (!session)
        return;
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (struct node *node = session->first[kind], *next; node; node = next) {
            next = node->next;
            release(&session->allocator, node);
        }
    }
    if (session->buckets != session->own_buckets)
        release(&session->allocator, session->buckets);
    release(&session->allocator, session);
}

mcptt_role mcptt_session_role(const mcptt_session *session)
{
    return session->role;
}

const char *mcptt_session_owner(const mcptt_session *session)
{
    return session->owner;
}

uint64_t mcptt_session_version(const mcptt_session *session)
{
    return session->stamp;
}

size_t mcptt_session_count(const mcptt_session *session, mcptt_count what)
{
    static const uint32_t kinds[] = {
        [MCPTT_COUNT_RECORDS] = UINT32_MAX,
        [MCPTT_COUNT_DIALOGS] = 1U << KIND_LEG,
        [MCPTT_COUNT_SUBSCRIPTIONS] = 1U << KIND_SUBSCRIPTION | 1U << KIND_PRESENCE,
        [MCPTT_COUNT_TRANSACTIONS] = 1U << KIND_STANDALONE | 1U << KIND_RELAY,
        [MCPTT_COUNT_TIMERS] = 1U << KIND_TIMER,
        [MCPTT_COUNT_PRE_ESTABLISHED] = 1U << KIND_PRE_ESTABLISHED,
    };
    size_t count = 0;
    for (int kind = 0; (size_t)what < COUNT_OF(kinds) && kind < KIND_COUNT; kind++)
        count += kinds[what] >> kind & 1 ? session->count[kind] : 0;
    return count;
}
