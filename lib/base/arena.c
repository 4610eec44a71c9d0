#include "base/arena.h"

#include "base/allocator.h"
#include "base/sized.h"

#include <setjmp.h>

struct chunk {
    struct chunk *older;
    uint64_t memory[];
};

struct escape {
    jmp_buf jump;
    mcptt_error *error;
    volatile mcptt_result code;
};

static void *add_chunk(struct arena *arena, size_t bytes)
{
    if (bytes > SIZE_MAX / 4)
        return NULL;
#ifdef ARENA_CHECKED
    /* Under AddressSanitizer each object is an allocation, so that it sees an overrun. */
    size_t size = bytes;
    size_t used = bytes;
#else
    size_t used = arena_rounded(bytes);
    size_t size = used + arena->total;
#endif
    struct chunk *chunk = allocate(&arena->allocator, sizeof *chunk + size);
    if (!chunk)
        return NULL;
    chunk->older = arena->chunks;
    arena->chunks = chunk;
    arena->total += size;
    arena->next = (char *)chunk->memory + used;
    arena->room = size - used;
    return chunk->memory;
}

void *arena_grow(struct arena *arena, size_t bytes)
{
    return add_chunk(arena, bytes);
}

void *arena_take_more(struct arena *arena, size_t bytes)
{
    void *memory = add_chunk(arena, bytes);
    if (!memory)
        arena_exhausted(arena);
    return memory;
}

struct arena *arena_new(const mcptt_allocator *allocator, size_t expected_bytes)
{
    struct arena first = {.total = arena_rounded(expected_bytes), .allocator = *allocator};
    struct arena *arena = add_chunk(&first, sizeof first);
    if (arena) {
        *arena = first;
        arena->total = arena_rounded(expected_bytes);
    }
    return arena;
}

void arena_free(struct arena *arena)
{
    mcptt_allocator allocator = arena->allocator;
    for (struct chunk *chunk = arena->chunks, *older; chunk; chunk = older) {
        older = chunk->older;
        release(&allocator, chunk);
    }
}

mcptt_result arena_run(struct arena *arena, void (*work)(void *), void *argument,
                       mcptt_error *error)
{
    struct escape escape;
    escape.error = error;
    escape.code = MCPTT_OK;
    struct escape *outer = arena->escape;
    arena->escape = &escape;
    if (!setjmp(escape.jump))
        work(argument);
    arena->escape = outer;
    return escape.code;
}

void arena_fail(struct arena *arena, mcptt_result code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_write(arena->escape->error, code, format, arguments);
    va_end(arguments);
    arena->escape->code = code;
    longjmp(arena->escape->jump, 1);
}

void arena_exhausted(struct arena *arena)
{
    arena_fail(arena, MCPTT_ERROR_MEMORY, "out of memory");
}

void list_grow(struct arena *arena, struct list *list)
{
    size_t capacity = list->capacity ? list->capacity * 4 : 8;
    void **items = arena_take(arena, capacity * sizeof *items);
    if (list->count)
        memcpy(items, list->items, list->count * sizeof *items);
    list->items = items;
    list->capacity = capacity;
}

void sized_take(struct arena *arena, void *ours, size_t our_size, const void *theirs,
                const char *name)
{
    mcptt_error error;
    if (sized_read(ours, our_size, theirs, name, &error))
        arena_fail(arena, error.code, "%s", error.message);
}
