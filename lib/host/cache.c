#include "host/cache.h"

#include "base/allocator.h"

enum {
    ITEM_OVERHEAD = 192
};

static struct item **bucket_of(const struct cache *cache, slice name)
{
    return &cache->buckets[siphash(cache->key, name) & (cache->bucket_count - 1)];
}

struct item *cache_look_up(const struct cache *cache, slice name)
{
    struct item *item = cache->bucket_count ? *bucket_of(cache, name) : NULL;
    while (item && !slice_equal(slice_of(item->name), name))
        item = item->next_in_bucket;
    return item;
}

static void add_to_bucket(struct cache *cache, struct item *item)
{
    struct item **bucket = bucket_of(cache, slice_of(item->name));
    item->next_in_bucket = *bucket;
    *bucket = item;
}

static bool grow(struct cache *cache)
{
    size_t count = cache->bucket_count ? 2 * cache->bucket_count : 16;
    struct item **buckets = allocate(cache->allocator, count * sizeof(struct item *));
    if (!buckets)
        return false;
    release(cache->allocator, cache->buckets);
    cache->buckets = memset(buckets, 0, count * sizeof(struct item *));
    cache->bucket_count = count;
    for (struct item *item = cache->oldest; item; item = item->newer)
        add_to_bucket(cache, item);
    return true;
}

static void link_as_newest(struct cache *cache, struct item *item)
{
    item->older = cache->newest;
    item->newer = NULL;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = item;
    cache->newest = item;
}

static void take_out_of_order(struct cache *cache, const struct item *item)
{
    *(item->older ? &item->older->newer : &cache->oldest) = item->newer;
    *(item->newer ? &item->newer->older : &cache->newest) = item->older;
}

struct item *cache_add(struct cache *cache, slice name)
{
    if (cache->count == cache->bucket_count && !grow(cache))
        return NULL;
    struct item *item = allocate(cache->allocator, sizeof *item + name.size + 1);
    if (!item)
        return NULL;
    memset(item, 0, sizeof *item);
    *copy_to(item->name, name) = '\0';
    add_to_bucket(cache, item);
    link_as_newest(cache, item);
    cache->count++;
    cache->bytes += ITEM_OVERHEAD;
    return item;
}

void cache_renew(struct cache *cache, struct item *item)
{
    take_out_of_order(cache, item);
    link_as_newest(cache, item);
}

void cache_resize(struct cache *cache, struct item *item, size_t size)
{
    cache->bytes = cache->bytes - item->size + size;
    item->size = size;
}

void cache_empty(struct cache *cache, struct item *item)
{
    mcptt_session_free(item->session);
    release(cache->allocator, item->bytes);
    item->session = NULL;
    item->bytes = NULL;
    item->version = 0;
    cache_resize(cache, item, 0);
}

void cache_remove(struct cache *cache, struct item *item)
{
    struct item **link = bucket_of(cache, slice_of(item->name));
    while (*link != item)
        link = &(*link)->next_in_bucket;
    *link = item->next_in_bucket;
    take_out_of_order(cache, item);
    cache_empty(cache, item);
    cache->count--;
    cache->bytes -= ITEM_OVERHEAD;
    release(cache->allocator, item);
}

void cache_clear(struct cache *cache)
{
    for (struct item *item = cache->oldest, *newer; item; item = newer) {
        newer = item->newer;
        cache_empty(cache, item);
        release(cache->allocator, item);
    }
    release(cache->allocator, cache->buckets);
}
