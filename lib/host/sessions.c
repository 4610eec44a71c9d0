#include "host/sessions.h"

#include "base/pack.h"

enum {
    LONGEST_OWNER = 1024,
    SIZE_AND_VERSION = 2 * VERSION_SIZE
};

uint64_t mcptt_host_session_id(mcptt_role role, const char *owner)
{
    char normal[LONGEST_OWNER];
    slice name = slice_of(owner);
    /* A private call's owner is a key, which has a space and is no URI. */
    if (name.size && !slice_find_char(name, ' ') &&
        mcptt_identity_normalise(owner, normal, sizeof normal) < sizeof normal)
        name = slice_of(normal);
    return (siphash((struct hash_key){{role, 0}}, name) & PACK_MAX_NUMBER) | 1;
}

uint64_t id_of_session(const mcptt_session *session)
{
    return mcptt_host_session_id(mcptt_session_role(session), mcptt_session_owner(session));
}

static size_t record_count(const mcptt_session *session)
{
    return mcptt_session_count(session, MCPTT_COUNT_RECORDS);
}

bool is_large(const mcptt_session *session)
{
    return session && record_count(session) > 64;
}

static void replay(struct batch *batch, struct item *item, slice log)
{
    mcptt_host *host = batch->host;
    mcptt_error error;
    item->is_known = false;
    while (log.size) {
        uint64_t size =
            log.size > SIZE_AND_VERSION ? last_word((slice){log.data, VERSION_SIZE}) : 0;
        if (!size || size > log.size - SIZE_AND_VERSION)
            arena_fail(batch->arena, MCPTT_ERROR_DAMAGED, "the store's item %s is damaged",
                       item->name);
        const char *piece = log.data + VERSION_SIZE;
        mcptt_result result =
            item->session
                ? mcptt_session_apply(item->session, piece, (size_t)size, &error)
                : mcptt_session_load(piece, (size_t)size, &host->allocator, &item->session, &error);
        if (result)
            arena_fail(batch->arena, result == MCPTT_ERROR_STALE ? MCPTT_ERROR_DAMAGED : result,
                       "the store's item %s: %s", item->name, error.message);
        item->version = last_word((slice){log.data, (size_t)size + SIZE_AND_VERSION});
        cache_resize(&host->cache, item, item->size + (size_t)size + SIZE_AND_VERSION);
        log = slice_skip(log, (size_t)size + SIZE_AND_VERSION);
    }
    item->is_known = true;
}

static void catch_up(struct batch *batch, struct item *item)
{
    if (item->size) {
        slice rest = batch_fetch(batch, item, item->size - VERSION_SIZE);
        bool follows = rest.size >= VERSION_SIZE &&
                       last_word((slice){rest.data, VERSION_SIZE}) == item->version;
        bool was_right = follows && rest.size == VERSION_SIZE;
        batch_learn(batch, was_right);
        item->contention = after_lesson(item->contention, was_right);
        if (follows) {
            replay(batch, item, slice_skip(rest, VERSION_SIZE));
            return;
        }
    }
    slice log = batch_fetch(batch, item, 0);
    cache_empty(&batch->host->cache, item);
    replay(batch, item, log);
}

struct touch *session_read(struct batch *batch, uint64_t id, enum belief belief)
{
    struct touch *touch = batch_touch(batch, item_name(batch, ITEM_SESSION, id, NO_TEXT));
    struct item *item = touch->item;
    if (touch->write.is_checked)
        return touch;
    touch->is_fresh =
        has_store(batch->host) && (!batch_believes(batch, item, belief) || is_large(item->session));
    if (touch->is_fresh)
        catch_up(batch, item);
    touch->write.is_checked = true;
    touch->write.version = item->version;
    return touch;
}

struct touch *session_open(struct batch *batch, mcptt_role role, const char *owner,
                           enum belief belief)
{
    struct touch *touch = session_read(batch, mcptt_host_session_id(role, owner), belief);
    mcptt_error error;
    if (!touch->item->session)
        batch_need(
            batch,
            mcptt_session_new(role, owner, &batch->host->allocator, &touch->item->session, &error),
            &error);
    return touch;
}

/* Room for a piece of that size, with what goes around it. */
static char *add_piece(struct buffer *log, size_t size, uint64_t version)
{
    slice head = word_text(log->arena, size);
    slice tail = word_text(log->arena, version);
    char *piece = copy_to(buffer_extend(log, size + SIZE_AND_VERSION), head);
    copy_to(piece + size, tail);
    return piece;
}

static struct buffer log_from(struct batch *batch, const mcptt_session *session)
{
    size_t size = mcptt_session_save(session, NULL, 0);
    struct buffer log = buffer_new(batch->arena, size + SIZE_AND_VERSION);
    mcptt_session_save(session, add_piece(&log, size, mcptt_session_version(session)), size);
    return log;
}

const mcptt_session *session_now(struct batch *batch, struct touch *touch)
{
    mcptt_error error;
    if (touch->uncommitted) {
        batch_need(batch, mcptt_session_commit(touch->item->session, touch->uncommitted, &error),
                   &error);
        touch->uncommitted = NULL;
        touch->is_ahead = true;
    }
    return touch->item->session;
}

/* Whether the log has grown to much more than the session would take. */
static bool is_wasteful(const struct touch *touch, size_t added)
{
    enum {
        SLACK = 2048,
        PER_RECORD = 1500
    };
    const mcptt_session *session = touch->item->session;
    size_t size = (touch->write.op == MCPTT_ITEM_REPLACE ? 0 : touch->item->size) + added;
    return size > SLACK + PER_RECORD * record_count(session) &&
           size > 2 * mcptt_session_save(session, NULL, 0);
}

void session_note(struct batch *batch, struct touch *touch, mcptt_decision *decision)
{
    const mcptt_session *session = touch->item->session;
    size_t size = 0;
    touch->uncommitted = decision;
    batch->is_full |= is_large(session);
    if (has_store(batch->host))
        mcptt_session_changes(session, decision, NULL, 0, &size, NULL);
    if (!size)
        return;
    if (!touch->write.op) {
        bool starts_anew = !touch->item->size || (is_large(session) && is_wasteful(touch, 0));
        touch->write.op = starts_anew ? MCPTT_ITEM_REPLACE : MCPTT_ITEM_APPEND;
        touch->log = starts_anew ? log_from(batch, session)
                                 : buffer_new(batch->arena, size + SIZE_AND_VERSION);
    }
    char *piece = add_piece(&touch->log, size, mcptt_decision_version(decision));
    mcptt_session_changes(session, decision, piece, size, &size, NULL);
}

void session_replace(struct batch *batch, struct touch *touch, mcptt_session *loaded)
{
    mcptt_session_free(touch->item->session);
    touch->item->session = loaded;
    if (!has_store(batch->host))
        return;
    touch->is_ahead = true;
    touch->log = log_from(batch, loaded);
    touch->write.op = MCPTT_ITEM_REPLACE;
}

void session_seal(struct batch *batch, struct touch *touch)
{
    if (!touch->write.op)
        return;
    if (!is_large(touch->item->session)) {
        const mcptt_session *session = session_now(batch, touch);
        if (touch->is_transient && !record_count(session)) {
            touch_remove(touch);
            return;
        }
        if (is_wasteful(touch, touch->log.size)) {
            touch->log = log_from(batch, session);
            touch->write.op = MCPTT_ITEM_REPLACE;
        }
    }
    touch->write.bytes = buffer_text(&touch->log);
}

void session_settle(struct batch *batch, struct touch *touch)
{
    struct item *item = touch->item;
    struct cache *cache = &batch->host->cache;
    const mcptt_item *write = &touch->write;
    if (touch->uncommitted)
        mcptt_session_commit(item->session, touch->uncommitted, NULL);
    if (!has_store(batch->host)) {
        item->version = !touch->is_transient || record_count(item->session);
    } else if (write->op) {
        item->version = last_word(write->bytes);
        cache_resize(cache, item,
                     (write->op == MCPTT_ITEM_APPEND ? item->size : 0) + write->bytes.size);
    }
    item->is_known = true;
}
