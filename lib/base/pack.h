/* Numbers and texts as bytes that do not depend on the machine: the form of stored state.
 *
 * An item starts with a LEB128 number. Its lowest bit is 0 for a number, which the other bits
 * hold, and 1 for a text, whose length they hold and whose bytes follow, with a NUL. */
#ifndef MCPTT_BASE_PACK_H
#define MCPTT_BASE_PACK_H

#include "base/buffer.h"

enum {
    PACK_OVERHEAD = 11
}; /* the most that an item takes beyond its text */
#define PACK_MAX_NUMBER (UINT64_MAX >> 1)

static inline char *pack_head(char *at, uint64_t head)
{
    for (; head >= 0x80; head >>= 7)
        *at++ = (char)(head | 0x80);
    *at++ = (char)head;
    return at;
}

static inline char *pack_number(char *at, uint64_t number)
{
    return pack_head(at, number << 1);
}

static inline char *pack_text(char *at, slice s)
{
    at = pack_head(at, (uint64_t)s.size << 1 | 1);
    if (!s.size)
        return at;
    memcpy(at, s.data, s.size);
    at[s.size] = '\0';
    return at + s.size + 1;
}

static inline void put_packed(struct buffer *buffer, slice s)
{
    if (s.size + PACK_OVERHEAD >= buffer->capacity - buffer->size)
        buffer_grow(buffer, s.size + PACK_OVERHEAD);
    buffer->size = (size_t)(pack_text(buffer->data + buffer->size, s) - buffer->data);
}

/* Reads items. Past the end they are 0 or empty, so a later format can add some. */
struct unpacker {
    const char *at;
    const char *end;
    bool damaged;
};

static inline struct unpacker unpacker_of(slice bytes)
{
    bytes = slice_or(bytes, NO_TEXT);
    return (struct unpacker){bytes.data, bytes.data + bytes.size, false};
}

static inline uint64_t unpack_head(struct unpacker *in, uint64_t kind)
{
    if (in->at == in->end)
        return 0;
    unsigned char first = (unsigned char)*in->at;
    if ((first & 0x81) == kind) { /* nearly all take one byte */
        in->at++;
        return first >> 1;
    }
    uint64_t head = 0;
    for (unsigned shift = 0; shift < 64 && in->at < in->end; shift += 7) {
        uint64_t byte = (unsigned char)*in->at++;
        head |= (byte & 0x7f) << shift;
        if (byte >= 0x80)
            continue;
        if ((head & 1) == kind)
            return head >> 1;
        break;
    }
    in->damaged = true;
    return 0;
}

static inline uint64_t unpack_number(struct unpacker *in)
{
    return unpack_head(in, 0);
}

/* The text ends in NUL. */
static inline slice unpack_text(struct unpacker *in)
{
    uint64_t size = unpack_head(in, 1);
    if (!size)
        return NO_TEXT;
    if (size >= (uint64_t)(in->end - in->at) || in->at[size]) {
        in->damaged = true;
        return NO_TEXT;
    }
    slice s = {in->at, (size_t)size};
    in->at += size + 1;
    return s;
}

#endif
