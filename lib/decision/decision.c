#include "decision/decision.h"

#include "base/allocator.h"
#include "base/pack.h"

struct key_changes {
    struct list bind;
    struct list unbind;
};

static void compare_keys(struct arena *arena, const struct record *record, struct key_changes *keys)
{
    struct unpacker stored = unpacker_of(record->stored ? node_bytes(record->stored) : NO_TEXT);
    for (int index = BY_KEY; index <= BY_ALIAS; index++) {
        slice before = unpack_text(&stored);
        slice after = record->dropped ? NO_TEXT : record->texts[index];
        if (slice_equal(before, after))
            continue;
        if (before.size)
            list_add(arena, &keys->unbind, arena_string(arena, before));
        if (after.size)
            list_add(arena, &keys->bind, arena_string(arena, after));
    }
}

static void take_change(struct decision *decision, const struct store *store,
                        const struct record *record, struct buffer *scratch)
{
    struct change change = {record->id, NULL};
    if (!record->dropped) {
        record_pack(store, record, scratch);
        if (record->stored && slice_equal(node_bytes(record->stored), buffer_text(scratch)))
            return;
        change.node = node_new(&decision->arena->allocator, record->type->kind, record->id,
                               buffer_text(scratch));
        if (!change.node)
            arena_exhausted(decision->arena);
    }
    if (change.node || record->stored)
        decision->changes.records[decision->changes.count++] = change;
}

void decision_take_changes(struct decision *decision, const struct store *store, uint64_t entropy)
{
    struct arena *arena = decision->arena;
    mcptt_decision *public = &decision->public;
    struct key_changes keys = {0};
    uint32_t *ended = arena_take(arena, store->touched_count * sizeof *ended);
    decision->changes.records =
        arena_take(arena, store->touched_count * sizeof *decision->changes.records);
    char room[4096];
    struct buffer scratch = {arena, room, 0, sizeof room};
    for (const struct record *record = store->first_touched; record;
         record = record->next_touched) {
        compare_keys(arena, record, &keys);
        take_change(decision, store, record, &scratch);
        if (record->dropped && is_leg_kind(record->type->kind))
            ended[public->ended_leg_count++] = record->id;
    }
    public->ended_legs = ended;
    public->bind = (const char *const *)keys.bind.items;
    public->bind_count = keys.bind.count;
    public->unbind = (const char *const *)keys.unbind.items;
    public->unbind_count = keys.unbind.count;

    size_t records = 0;
    for (int kind = 0; kind < KIND_COUNT; kind++)
        records += store->count[kind];
    if (!session_prepare_table(store->session, records, &decision->changes.table))
        arena_exhausted(arena);
    decision->changes.last_id = store->last_id;
    decision->changes.stamp_before = store->session->stamp;
    /* Even a decision that only sends moves the stamp on, so that its tags are not used again. */
    bool acts = decision->changes.count || public->action_count ||
                store->last_id != store->session->last_id;
    decision->changes.stamp_after =
        acts ? (entropy + store->last_id + decision->changes.count) & PACK_MAX_NUMBER
             : decision->changes.stamp_before;
}

static bool same_allocator(const mcptt_allocator *a, const mcptt_allocator *b)
{
    return a->release == b->release && a->user == b->user;
}

static mcptt_result check_current(const mcptt_session *session, const struct decision *made,
                                  mcptt_error *error)
{
    if (!session || !made)
        return error_argument(error, "session and decision must not be NULL");
    if (made->committed)
        return error_set(error, MCPTT_ERROR_STALE, "the decision is committed already");
    if (made->changes.stamp_before != session->stamp ||
        !same_allocator(&made->arena->allocator, &session->allocator))
        return error_set(
            error, MCPTT_ERROR_STALE,
            "the decision was made from another session, or an earlier state of this one");
    return MCPTT_OK;
}

mcptt_result mcptt_session_commit(mcptt_session *session, mcptt_decision *decision,
                                  mcptt_error *error)
{
    struct decision *made = (struct decision *)decision;
    mcptt_result result = check_current(session, made, error);
    if (result)
        return result;
    changes_commit(&made->changes, session);
    made->committed = true;
    return MCPTT_OK;
}

uint64_t mcptt_decision_version(const mcptt_decision *decision)
{
    return ((const struct decision *)decision)->changes.stamp_after;
}

mcptt_result mcptt_session_changes(const mcptt_session *session, const mcptt_decision *decision,
                                   void *buffer, size_t capacity, size_t *size, mcptt_error *error)
{
    const struct decision *made = (const struct decision *)decision;
    if (!size)
        return error_argument(error, "size must not be NULL");
    *size = 0;
    mcptt_result result = check_current(session, made, error);
    if (!result && made->changes.stamp_after != made->changes.stamp_before)
        *size = changes_write(&made->changes, session, buffer, capacity);
    return result;
}

void mcptt_decision_free(mcptt_decision *decision)
{
    struct decision *made = (struct decision *)decision;
    if (!made)
        return;
    if (!made->committed)
        changes_release(&made->changes, &made->arena->allocator);
    arena_free(made->arena);
}
