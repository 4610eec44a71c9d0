/* One write to the store in the making: the items that some steps have read and changed, and the
 * outputs that follow once it is done. Any failure unwinds by the batch's arena, and leaves
 * nothing. */
#ifndef MCPTT_HOST_BATCH_H
#define MCPTT_HOST_BATCH_H

#include "host/state.h"

enum {
    VERSION_SIZE = 8
};

/* An item as the batch sees it. */
struct touch {
    struct touch *next;
    struct item *item;
    mcptt_item write; /* its bytes are the item's as they are now, and have no version yet */
    bool is_fresh;    /* it was read from the store for this batch */
    bool is_new;      /* no other host can know its name */
    char *kept;       /* the bytes for the cache */
    /* Of a session. */
    mcptt_decision *uncommitted;
    struct buffer log;
    bool is_ahead;     /* the cached session has commits that the store has not */
    bool is_transient; /* it goes once it holds nothing */
};

struct batch {
    struct batch *next;
    struct arena *arena;
    mcptt_host *host;
    uint64_t now_ms;
    bool is_retry; /* so nothing in the cache is believed */
    struct touch *first_touch, *last_touch;
    size_t touch_count;
    size_t steps;
    bool is_initial;  /* it has begun with a request outside a dialog */
    bool is_full;     /* it takes no further step */
    struct list mail; /* the touches of what it has posted */
    struct list outputs;
    size_t outputs_given;
    struct list decisions, messages, strangers, protected_sends; /* to free */
};

/* NULL if there is no memory. */
struct batch *batch_open(mcptt_host *host, bool is_retry);
void batch_free(struct batch *batch);

/* Unwinds with the error unless `result` is MCPTT_OK. */
void batch_need(struct batch *batch, mcptt_result result, const mcptt_error *error);

/* A place in one of the lists of things to free, taken before the thing is made. It lasts until
 * the next is taken. */
void **batch_slot(struct batch *batch, struct list *list);

/* Such as "s:00c0ffee00c0ffee", with `rest` after it. */
slice item_name(struct batch *batch, enum item_kind kind, uint64_t number, slice rest);
/* Takes sixteen hexadecimal digits off `text`. */
uint64_t take_hex(slice *text);
slice hex_text(struct arena *arena, uint64_t number);

/* How far the cache is believed. The write checks it in any case. */
enum belief {
    CHANGES_OFTEN,
    CHANGES_RARELY,
    LIKELY_ABSENT
};

/* For an item that is to be written whatever it holds. */
struct touch *batch_touch(struct batch *batch, slice name);
struct touch *batch_create(struct batch *batch, slice name);
/* Its content is in `write.bytes`. */
struct touch *batch_read(struct batch *batch, slice name, enum belief belief);
bool batch_believes(const struct batch *batch, const struct item *item, enum belief belief);
/* The store's bytes from `offset` on. They last until it is next used. */
slice batch_fetch(struct batch *batch, const struct item *item, size_t offset);

/* One mistake is remembered for sixteen times of being right. */
static inline unsigned after_lesson(unsigned doubt, bool was_right)
{
    return was_right ? doubt - (doubt > 0) : 16;
}

/* Notes whether the cache was right. */
void batch_learn(struct batch *batch, bool was_right);

void touch_put(struct touch *touch, slice bytes, uint64_t due_ms, uint64_t lifetime_ms);

/* For one that the batch has read, and not written yet. Its old version stays within its bytes. */
void touch_append(struct batch *batch, struct touch *touch, slice bytes, uint64_t due_ms);

static inline void touch_remove(struct touch *touch)
{
    touch_put(touch, NO_TEXT, 0, 0);
}

/* Eight bytes, least significant first. */
slice word_text(struct arena *arena, uint64_t number);
uint64_t last_word(slice bytes);
/* Of an item other than a session. */
uint64_t version_of(slice bytes);

mcptt_output *add_output(struct batch *batch, mcptt_output output);
void add_failure(struct batch *batch, const mcptt_error *error);

#endif
