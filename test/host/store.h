/* A store in memory, as plain as mcptt/host.h allows. */
#ifndef TEST_HOST_STORE_H
#define TEST_HOST_STORE_H

#include <mcptt/host.h>

struct stored {
    struct stored *next;
    char *bytes;
    size_t size;
    uint64_t due_ms, lapses_ms;
    char name[];
};

struct memory_store {
    mcptt_store public;
    struct stored *items;
    uint64_t now_ms;
    bool is_away;
    size_t writes, conflicts;
    /* Called between a host's reads and its write. */
    void (*before_write)(void *user);
    void *user;
};

void store_open(struct memory_store *store);
void store_close(struct memory_store *store);
/* How many items of that kind hold bytes or are due. */
size_t store_count(struct memory_store *store, char kind);
struct stored *store_item(struct memory_store *store, const char *name);

#endif
