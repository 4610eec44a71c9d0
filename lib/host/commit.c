#include "host/commit.h"

#include "base/allocator.h"
#include "host/sessions.h"

static bool is_session(const struct touch *touch)
{
    return touch->item->name[0] == ITEM_SESSION;
}

static void reserve_mail(struct batch *batch)
{
    const mcptt_allocator *allocator = &batch->host->allocator;
    struct mail_queue *queue = &batch->host->mail;
    if (queue->end + batch->mail.count <= queue->capacity)
        return;
    size_t waiting = queue->end - queue->first;
    size_t capacity = 2 * (waiting + batch->mail.count) + 16;
    uint64_t *numbers = allocate(allocator, capacity * sizeof *numbers);
    if (!numbers)
        arena_exhausted(batch->arena);
    if (waiting)
        memcpy(numbers, queue->numbers + queue->first, waiting * sizeof *numbers);
    release(allocator, queue->numbers);
    *queue = (struct mail_queue){numbers, 0, waiting, capacity};
}

static void queue_mail(const struct batch *batch)
{
    struct mail_queue *queue = &batch->host->mail;
    for (size_t i = 0; i < batch->mail.count; i++) {
        const struct touch *touch = batch->mail.items[i];
        slice number = slice_skip(slice_of(touch->item->name), 2);
        if (touch->write.bytes.size)
            queue->numbers[queue->end++] = take_hex(&number);
    }
}

static void seal_entry(struct batch *batch, struct touch *touch)
{
    slice *bytes = &touch->write.bytes;
    if (!touch->write.op)
        *bytes = NO_TEXT;
    if (!bytes->size)
        return;
    touch->kept = allocate(&batch->host->allocator, bytes->size);
    if (!touch->kept)
        arena_exhausted(batch->arena);
    copy_to(touch->kept, *bytes);
    *bytes = has_store(batch->host)
                 ? join(batch->arena, *bytes, word_text(batch->arena, version_of(*bytes)), NO_TEXT)
                 : *bytes;
}

static void settle_entry(struct batch *batch, struct touch *touch)
{
    mcptt_host *host = batch->host;
    struct item *item = touch->item;
    const mcptt_item *write = &touch->write;
    if (!write->op)
        return;
    cache_empty(&host->cache, item);
    item->is_known = true;
    item->bytes = touch->kept;
    touch->kept = NULL;
    if (item->bytes) {
        cache_resize(&host->cache, item, write->bytes.size - (has_store(host) ? VERSION_SIZE : 0));
        item->version = has_store(host) ? last_word(write->bytes) : 1;
    }
    item->lapses = write->lifetime_ms > 0;
    if (!has_store(host))
        agenda_set(&host->agenda, item,
                   item->lapses ? batch->now_ms + write->lifetime_ms : write->due_ms);
    else if (write->due_ms && write->due_ms < host->poll_ms)
        host->poll_ms = write->due_ms;
}

static void write_to_store(struct batch *batch)
{
    mcptt_item *items = arena_take(batch->arena, batch->touch_count * sizeof *items);
    size_t count = 0;
    bool is_needed = false;
    for (const struct touch *touch = batch->first_touch; touch; touch = touch->next) {
        const mcptt_item *write = &touch->write;
        if (touch->is_new ? !write->bytes.size && !write->due_ms : !write->op && !write->is_checked)
            continue;
        items[count] = *write;
        if (write->op == MCPTT_ITEM_APPEND && !is_session(touch))
            items[count].bytes = slice_skip(write->bytes, touch->item->size + VERSION_SIZE);
        count++;
        is_needed |= write->op || !touch->is_fresh;
    }
    const mcptt_store *store = &batch->host->store;
    mcptt_error error = {MCPTT_ERROR_STORE, "the store cannot be written"};
    mcptt_result result = is_needed ? store->write(store->user, items, count, &error) : MCPTT_OK;
    if (result == MCPTT_ERROR_STALE) {
        batch_learn(batch, false);
        arena_fail(batch->arena, result, "other hosts keep changing the session first");
    }
    batch_need(batch, result, &error);
}

void batch_commit(struct batch *batch)
{
    mcptt_host *host = batch->host;
    reserve_mail(batch);
    for (struct touch *touch = batch->first_touch; touch; touch = touch->next)
        (is_session(touch) ? session_seal : seal_entry)(batch, touch);
    if (has_store(host))
        write_to_store(batch);
    else if (!agenda_reserve(&host->agenda, &host->allocator, batch->touch_count))
        arena_exhausted(batch->arena);
    for (struct touch *touch = batch->first_touch; touch; touch = touch->next) {
        if (!is_session(touch))
            settle_entry(batch, touch);
        else if (touch->item->session)
            session_settle(batch, touch);
    }
    queue_mail(batch);
}

void batch_release_items(struct batch *batch, bool is_committed)
{
    mcptt_host *host = batch->host;
    for (struct touch *touch = batch->first_touch; touch; touch = touch->next) {
        struct item *item = touch->item;
        bool is_wrong = !item->is_known || (touch->is_ahead && !is_committed);
        release(&host->allocator, touch->kept);
        item->touch = NULL;
        if (is_wrong || (!item->version && !item->place))
            cache_remove(&host->cache, item);
    }
    while (has_store(host) && host->cache.bytes > host->cache_bytes &&
           host->cache.count > batch->touch_count)
        cache_remove(&host->cache, host->cache.oldest);
}
