#include "base/buffer.h"

enum {
    MAX_DIGITS = 20
};

void buffer_grow(struct buffer *buffer, size_t more)
{
    size_t capacity = arena_rounded(buffer->capacity * 2 + more + 1);
    char *data = arena_take(buffer->arena, capacity);
    memcpy(data, buffer->data, buffer->size);
    buffer->data = data;
    buffer->capacity = capacity;
}

void put_number(struct buffer *buffer, uint64_t number)
{
    char digits[MAX_DIGITS];
    char *first = digits + sizeof digits;
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    put(buffer, slice_between(first, digits + sizeof digits));
}

slice buffer_finish(struct buffer *buffer)
{
    struct arena *arena = buffer->arena;
    buffer->data[buffer->size] = '\0';
#ifndef ARENA_CHECKED
    if (buffer->data + buffer->capacity == arena->next) {
        size_t unused = buffer->capacity - arena_rounded(buffer->size + 1);
        buffer->capacity -= unused;
        arena->next -= unused;
        arena->room += unused;
    }
#endif
    (void)arena;
    return buffer_text(buffer);
}

slice join(struct arena *arena, slice a, slice b, slice c)
{
    struct buffer joined = buffer_new(arena, a.size + b.size + c.size);
    put_between(&joined, a, b, c);
    return buffer_finish(&joined);
}

slice number_text(struct arena *arena, uint64_t number)
{
    struct buffer text = buffer_new(arena, MAX_DIGITS);
    put_number(&text, number);
    return buffer_finish(&text);
}

void put_escaped(struct buffer *buffer, slice text, slice kept)
{
    size_t start = 0;
    for (size_t i = 0; i < text.size; i++) {
        char c = text.data[i];
        if (is_letter(c) || is_digit(c) || slice_find_char(kept, c))
            continue;
        static const char digits[] = "0123456789ABCDEF";
        char escape[] = {'%', digits[(unsigned char)c >> 4], digits[c & 15]};
        put(buffer, (slice){text.data + start, i - start});
        put(buffer, (slice){escape, sizeof escape});
        start = i + 1;
    }
    put(buffer, slice_skip(text, start));
}
