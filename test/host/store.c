#include "store.h"

#include <stdlib.h>
#include <string.h>

static bool is_there(const struct memory_store *store, struct stored *item)
{
    if (item->lapses_ms && item->lapses_ms <= store->now_ms)
        item->size = item->lapses_ms = 0;
    return item->size || item->due_ms;
}

struct stored *store_item(struct memory_store *store, const char *name)
{
    struct stored **link = &store->items;
    while (*link && strcmp((*link)->name, name) != 0)
        link = &(*link)->next;
    if (!*link) {
        *link = calloc(1, sizeof **link + strlen(name) + 1);
        memcpy((*link)->name, name, strlen(name) + 1);
    }
    is_there(store, *link);
    return *link;
}

static mcptt_result away(mcptt_error *error)
{
    *error = (mcptt_error){MCPTT_ERROR_STORE, "the store is away"};
    return error->code;
}

static mcptt_result read_item(void *user, const char *name, size_t offset, mcptt_text *bytes,
                              mcptt_error *error)
{
    struct memory_store *store = user;
    const struct stored *item = store_item(store, name);
    *bytes = item->size > offset ? (mcptt_text){item->bytes + offset, item->size - offset}
                                 : (mcptt_text){0};
    return store->is_away ? away(error) : MCPTT_OK;
}

static uint64_t version_of(const struct stored *item)
{
    uint64_t version = 0;
    for (size_t i = 1; i <= 8 && item->size >= 8; i++)
        version = version << 8 | (unsigned char)item->bytes[item->size - i];
    return version;
}

static mcptt_result write_items(void *user, const mcptt_item *items, size_t count,
                                mcptt_error *error)
{
    struct memory_store *store = user;
    if (store->before_write)
        store->before_write(store->user);
    if (store->is_away)
        return away(error);
    for (size_t i = 0; i < count; i++) {
        if (items[i].is_checked &&
            version_of(store_item(store, items[i].name)) != items[i].version) {
            store->conflicts++;
            return MCPTT_ERROR_STALE;
        }
    }
    for (const mcptt_item *given = items; given < items + count; given++) {
        struct stored *item = store_item(store, given->name);
        if (given->op == MCPTT_ITEM_REPLACE) {
            item->size = 0;
            item->due_ms = given->due_ms;
            item->lapses_ms = given->lifetime_ms ? store->now_ms + given->lifetime_ms : 0;
        }
        if (given->op && given->due_ms)
            item->due_ms = given->due_ms;
        if (!given->op || !given->bytes.size)
            continue;
        char *bytes = realloc(item->bytes, item->size + given->bytes.size);
        if (!bytes)
            abort();
        memcpy(bytes + item->size, given->bytes.data, given->bytes.size);
        item->bytes = bytes;
        item->size += given->bytes.size;
    }
    store->writes++;
    return MCPTT_OK;
}

static mcptt_result take_due(void *user, uint64_t now_ms, uint64_t again_ms, const char **name,
                             uint64_t *next_ms, mcptt_error *error)
{
    struct memory_store *store = user;
    struct stored *first = NULL;
    if (store->is_away)
        return away(error);
    for (struct stored *item = store->items; item; item = item->next)
        if (item->due_ms && (!first || item->due_ms < first->due_ms))
            first = item;
    *next_ms = first ? first->due_ms : 0;
    *name = first && first->due_ms <= now_ms ? first->name : NULL;
    if (first && *name)
        first->due_ms = again_ms;
    return MCPTT_OK;
}

void store_open(struct memory_store *store)
{
    *store = (struct memory_store){{sizeof store->public, store, read_item, write_items, take_due}};
}

void store_close(struct memory_store *store)
{
    while (store->items) {
        struct stored *item = store->items;
        store->items = item->next;
        free(item->bytes);
        free(item);
    }
}

size_t store_count(struct memory_store *store, char kind)
{
    size_t count = 0;
    for (struct stored *item = store->items; item; item = item->next)
        count += item->name[0] == kind && is_there(store, item);
    return count;
}
