/* Memory that is freed all at once, and the way out when it runs short.
 *
 * Work on an arena runs inside arena_run(). A failure unwinds to there with longjmp, which is
 * safe because such work owns nothing but the arena's memory; so no procedure checks an
 * allocation. It never unwinds through a frame of the host or of libxml2. */
#ifndef MCPTT_BASE_ARENA_H
#define MCPTT_BASE_ARENA_H

#include "base/error.h"
#include "base/slice.h"

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define ARENA_CHECKED
#endif
#elif defined(__SANITIZE_ADDRESS__)
#define ARENA_CHECKED
#endif

struct arena {
    char *next;
    size_t room;
    size_t total;
    struct chunk *chunks;
    struct escape *escape;
    mcptt_allocator allocator;
};

/* The arena lives in its own first chunk. NULL if there is no memory. */
struct arena *arena_new(const mcptt_allocator *allocator, size_t expected_bytes);
void arena_free(struct arena *arena);

mcptt_result arena_run(struct arena *arena, void (*work)(void *), void *argument,
                       mcptt_error *error);
RARE _Noreturn void arena_fail(struct arena *arena, mcptt_result code, const char *format, ...)
    PRINTF_LIKE(3, 4);
RARE _Noreturn void arena_exhausted(struct arena *arena);

RARE void *arena_grow(struct arena *arena, size_t bytes);
/* The same, but it does not return if there is no memory. */
RARE void *arena_take_more(struct arena *arena, size_t bytes);

static inline size_t arena_rounded(size_t bytes)
{
    return (bytes + 7) & ~(size_t)7;
}

static inline void *arena_cut(struct arena *arena, size_t bytes)
{
    void *memory = arena->next;
    arena->next += arena_rounded(bytes);
    arena->room -= arena_rounded(bytes);
    return memory;
}

/* For where unwinding is not allowed: NULL if there is no memory. */
static inline void *arena_try(struct arena *arena, size_t bytes)
{
    return bytes < arena->room ? arena_cut(arena, bytes) : arena_grow(arena, bytes);
}

static inline void *arena_take(struct arena *arena, size_t bytes)
{
    return bytes < arena->room ? arena_cut(arena, bytes) : arena_take_more(arena, bytes);
}

static inline void *arena_zeroed(struct arena *arena, size_t bytes)
{
    return memset(arena_take(arena, bytes), 0, bytes);
}

#define ARENA_NEW(arena, type) ((type *)arena_zeroed(arena, sizeof(type)))

/* The copy ends in NUL. */
static inline slice arena_copy(struct arena *arena, slice s)
{
    char *copy = arena_take(arena, s.size + 1);
    if (s.size)
        memcpy(copy, s.data, s.size);
    copy[s.size] = '\0';
    return (slice){copy, s.size};
}

/* As arena_copy(), but NULL for an empty slice. */
static inline const char *arena_string(struct arena *arena, slice s)
{
    return s.size ? arena_copy(arena, s).data : NULL;
}

/* As sized_read(), but a failure unwinds the work on `arena`. */
void sized_take(struct arena *arena, void *ours, size_t our_size, const void *theirs,
                const char *name);

/* A growing array of pointers. */
struct list {
    void **items;
    size_t count;
    size_t capacity;
};

void list_grow(struct arena *arena, struct list *list);

static inline void list_add(struct arena *arena, struct list *list, const void *item)
{
    if (list->count == list->capacity)
        list_grow(arena, list);
    list->items[list->count++] = (void *)item;
}

static inline void *list_at(const struct list *list, size_t index)
{
    return index < list->count ? list->items[index] : NULL;
}

#endif
