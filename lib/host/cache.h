/* The items in a host's memory: all there are, or those of the store that it has last used. */
#ifndef MCPTT_HOST_CACHE_H
#define MCPTT_HOST_CACHE_H

#include "base/hash.h"

#include <mcptt/host.h>

/* The first letter of an item's name. Both are part of the stored form. */
enum item_kind {
    ITEM_SESSION = 's',
    ITEM_KEY = 'k',
    ITEM_PORTS = 'p',
    ITEM_TIMER = 't',
    ITEM_TIDY = 'y',
    ITEM_MAIL = 'm',
    ITEM_SENT = 'c',     /* a client transaction */
    ITEM_RECEIVED = 'r', /* a server transaction */
    ITEM_REPEAT = 'a',   /* a response that waits for its ACK or PRACK */
    ITEM_ADOPTED = 'w'   /* the requests that a session had open when it was taken over */
};

struct item {
    struct item *next_in_bucket, *older, *newer;
    struct touch *touch; /* while a batch uses it */
    mcptt_session *session;
    char *bytes; /* of any other kind, without the version */
    size_t size; /* of those; for a session, of all its bytes in the store */
    uint64_t version;
    bool is_known;       /* what it holds was in the store at some time */
    unsigned contention; /* of a session: above 0 while other hosts have lately changed it */
                         /* These three are only used without a store. */
    bool lapses;         /* at its time, it just goes */
    uint64_t due_ms;
    size_t place; /* in the agenda, from 1 */
    char name[];
};

struct cache {
    const mcptt_allocator *allocator;
    struct hash_key key;
    struct item **buckets;
    size_t bucket_count, count, bytes;
    struct item *oldest, *newest;
};

struct item *cache_look_up(const struct cache *cache, slice name);
/* An item that holds nothing; NULL if there is no memory. */
struct item *cache_add(struct cache *cache, slice name);
void cache_renew(struct cache *cache, struct item *item);
void cache_resize(struct cache *cache, struct item *item, size_t size);
/* Frees what the item holds. */
void cache_empty(struct cache *cache, struct item *item);
void cache_remove(struct cache *cache, struct item *item);
void cache_clear(struct cache *cache);

#endif
