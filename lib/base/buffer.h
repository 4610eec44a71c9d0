/* Text that grows in an arena. */
#ifndef MCPTT_BASE_BUFFER_H
#define MCPTT_BASE_BUFFER_H

#include "base/arena.h"

struct buffer {
    struct arena *arena;
    char *data;
    size_t size;
    size_t capacity;
};

static inline struct buffer buffer_new(struct arena *arena, size_t expected_bytes)
{
    size_t capacity = arena_rounded(expected_bytes + 1);
    return (struct buffer){arena, arena_take(arena, capacity), 0, capacity};
}

RARE void buffer_grow(struct buffer *buffer, size_t more);

static inline char *buffer_extend(struct buffer *buffer, size_t bytes)
{
    if (bytes >= buffer->capacity - buffer->size)
        buffer_grow(buffer, bytes);
    buffer->size += bytes;
    return buffer->data + buffer->size - bytes;
}

static inline char *copy_to(char *at, slice s)
{
    if (s.size)
        memcpy(at, s.data, s.size);
    return at + s.size;
}

static inline void put(struct buffer *buffer, slice s)
{
    copy_to(buffer_extend(buffer, s.size), s);
}

static inline void put_char(struct buffer *buffer, char c)
{
    put(buffer, (slice){&c, 1});
}

static inline void put_between(struct buffer *buffer, slice before, slice s, slice after)
{
    copy_to(copy_to(copy_to(buffer_extend(buffer, before.size + s.size + after.size), before), s),
            after);
}

void put_number(struct buffer *buffer, uint64_t number);

static inline slice buffer_text(const struct buffer *buffer)
{
    return (slice){buffer->data, buffer->size};
}

/* Ends the text with a NUL, and gives unused room back to the arena. */
slice buffer_finish(struct buffer *buffer);

/* Three pieces as one text, which ends in NUL. */
slice join(struct arena *arena, slice a, slice b, slice c);

slice number_text(struct arena *arena, uint64_t number);

/* Appends `text` with all but letters, digits and the characters in `kept` escaped. */
void put_escaped(struct buffer *buffer, slice text, slice kept);

#endif
