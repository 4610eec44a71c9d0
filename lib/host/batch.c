#include "host/batch.h"

#include "base/allocator.h"

struct batch *batch_open(mcptt_host *host, bool is_retry)
{
    enum {
        USUAL_BYTES = 16384
    };
    struct arena *arena = arena_new(&host->allocator, USUAL_BYTES);
    struct batch *batch = arena ? arena_try(arena, sizeof *batch) : NULL;
    if (batch)
        *batch = (struct batch){NULL, arena, host, host->now_ms, is_retry};
    else if (arena)
        arena_free(arena);
    return batch;
}

void batch_free(struct batch *batch)
{
    for (size_t i = 0; i < batch->decisions.count; i++)
        mcptt_decision_free(batch->decisions.items[i]);
    for (size_t i = 0; i < batch->messages.count; i++)
        mcptt_message_free(batch->messages.items[i]);
    for (size_t i = 0; i < batch->strangers.count; i++)
        mcptt_session_free(batch->strangers.items[i]);
    for (size_t i = 0; i < batch->protected_sends.count; i++)
        batch->host->filter.protected_free(batch->protected_sends.items[i]);
    arena_free(batch->arena);
}

void batch_need(struct batch *batch, mcptt_result result, const mcptt_error *error)
{
    if (result)
        arena_fail(batch->arena, result, "%s", error->message);
}

void **batch_slot(struct batch *batch, struct list *list)
{
    list_add(batch->arena, list, NULL);
    return &list->items[list->count - 1];
}

enum {
    HEX_DIGITS = 16
};

slice hex_text(struct arena *arena, uint64_t number)
{
    char *digits = arena_take(arena, HEX_DIGITS);
    for (int i = HEX_DIGITS; i--; number >>= 4)
        digits[i] = "0123456789abcdef"[number & 15];
    return (slice){digits, HEX_DIGITS};
}

uint64_t take_hex(slice *text)
{
    uint64_t number = 0;
    for (size_t i = 0; i < HEX_DIGITS && i < text->size; i++) {
        char digit = text->data[i];
        number = number << 4 | (uint64_t)((is_digit(digit) ? digit : digit + 9) & 15);
    }
    *text = slice_skip(*text, HEX_DIGITS);
    return number;
}

slice item_name(struct batch *batch, enum item_kind kind, uint64_t number, slice rest)
{
    char prefix[] = {(char)kind, ':'};
    return join(batch->arena, (slice){prefix, sizeof prefix}, hex_text(batch->arena, number), rest);
}

slice word_text(struct arena *arena, uint64_t number)
{
    char *bytes = arena_take(arena, VERSION_SIZE);
    for (int i = 0; i < VERSION_SIZE; i++)
        bytes[i] = (char)(number >> 8 * i);
    return (slice){bytes, VERSION_SIZE};
}

uint64_t last_word(slice bytes)
{
    uint64_t number = 0;
    for (size_t i = 1; i <= VERSION_SIZE && bytes.size >= VERSION_SIZE; i++)
        number = number << 8 | (unsigned char)bytes.data[bytes.size - i];
    return number;
}

uint64_t version_of(slice bytes)
{
    return bytes.size ? siphash((struct hash_key){{0, 0}}, bytes) | 1 : 0;
}

struct touch *batch_touch(struct batch *batch, slice name)
{
    struct cache *cache = &batch->host->cache;
    struct item *item = cache_look_up(cache, name);
    if (item && item->touch)
        return item->touch;
    struct touch *touch = ARENA_NEW(batch->arena, struct touch);
    if (item && has_store(batch->host))
        cache_renew(cache, item);
    touch->item = item ? item : cache_add(cache, name);
    if (!touch->item)
        arena_exhausted(batch->arena);
    touch->item->touch = touch;
    touch->write.name = touch->item->name;
    *(batch->last_touch ? &batch->last_touch->next : &batch->first_touch) = touch;
    batch->last_touch = touch;
    batch->touch_count++;
    return touch;
}

struct touch *batch_create(struct batch *batch, slice name)
{
    struct touch *touch = batch_touch(batch, name);
    touch->is_new |= !touch->item->is_known && !touch->write.op && !touch->write.is_checked;
    return touch;
}

bool batch_believes(const struct batch *batch, const struct item *item, enum belief belief)
{
    if (!has_store(batch->host))
        return true;
    if (batch->is_retry || !item->is_known)
        return !batch->is_retry && belief == LIKELY_ABSENT;
    return belief != CHANGES_OFTEN || !batch->host->doubt[batch->is_initial];
}

void batch_learn(struct batch *batch, bool was_right)
{
    unsigned *doubt = &batch->host->doubt[batch->is_initial];
    *doubt = after_lesson(*doubt, was_right);
}

slice batch_fetch(struct batch *batch, const struct item *item, size_t offset)
{
    const mcptt_store *store = &batch->host->store;
    mcptt_error error = {MCPTT_ERROR_STORE, "the store cannot be read"};
    slice bytes = NO_TEXT;
    batch_need(batch, store->read(store->user, item->name, offset, &bytes, &error), &error);
    return slice_or(bytes, NO_TEXT);
}

/* Of a long one, only what has been appended is read. */
static slice fetch_entry(struct batch *batch, const struct item *item)
{
    enum {
        LONG = 512
    };
    slice rest = item->size > LONG ? batch_fetch(batch, item, item->size) : NO_TEXT;
    if (rest.size >= VERSION_SIZE && last_word((slice){rest.data, VERSION_SIZE}) == item->version)
        return join(batch->arena, (slice){item->bytes, item->size}, rest, NO_TEXT);
    return batch_fetch(batch, item, 0);
}

static void refresh(struct batch *batch, struct item *item)
{
    slice stored = fetch_entry(batch, item);
    slice content = {stored.data, stored.size > VERSION_SIZE ? stored.size - VERSION_SIZE : 0};
    if (last_word(stored) != version_of(content) || (stored.size && !content.size))
        arena_fail(batch->arena, MCPTT_ERROR_DAMAGED, "the store's item %s is damaged", item->name);
    struct cache *cache = &batch->host->cache;
    cache_empty(cache, item);
    item->is_known = false;
    if (content.size) {
        item->bytes = allocate(cache->allocator, content.size);
        if (!item->bytes)
            arena_exhausted(batch->arena);
        copy_to(item->bytes, content);
        cache_resize(cache, item, content.size);
    }
    item->version = last_word(stored);
    item->is_known = true;
}

struct touch *batch_read(struct batch *batch, slice name, enum belief belief)
{
    struct touch *touch = batch_touch(batch, name);
    struct item *item = touch->item;
    if (touch->write.op || touch->write.is_checked)
        return touch;
    if (!touch->is_fresh && !batch_believes(batch, item, belief)) {
        refresh(batch, item);
        touch->is_fresh = true;
    }
    touch->write.is_checked = true;
    touch->write.version = item->version;
    touch->write.bytes = arena_copy(batch->arena, (slice){item->bytes, item->size});
    return touch;
}

void touch_put(struct touch *touch, slice bytes, uint64_t due_ms, uint64_t lifetime_ms)
{
    touch->write.op = MCPTT_ITEM_REPLACE;
    touch->write.bytes = bytes;
    touch->write.due_ms = due_ms;
    touch->write.lifetime_ms = lifetime_ms;
}

void touch_append(struct batch *batch, struct touch *touch, slice bytes, uint64_t due_ms)
{
    touch->write.bytes = join(batch->arena, touch->write.bytes,
                              word_text(batch->arena, touch->write.version), bytes);
    touch->write.op = MCPTT_ITEM_APPEND;
    touch->write.due_ms = due_ms;
}

mcptt_output *add_output(struct batch *batch, mcptt_output output)
{
    mcptt_output *added = arena_take(batch->arena, sizeof *added);
    *added = output;
    list_add(batch->arena, &batch->outputs, added);
    return added;
}

void add_failure(struct batch *batch, const mcptt_error *error)
{
    mcptt_error *copy = arena_take(batch->arena, sizeof *copy);
    *copy = *error;
    add_output(batch, (mcptt_output){MCPTT_OUTPUT_FAILURE, .failure = copy});
}
