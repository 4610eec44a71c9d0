#include "protect/base64.h"

#include <openssl/evp.h>

void put_base64(struct buffer *out, slice bytes)
{
    char *at = buffer_extend(out, (bytes.size + 2) / 3 * 4); /* a buffer has room for the NUL */
    EVP_EncodeBlock((unsigned char *)at, (const unsigned char *)bytes.data, (int)bytes.size);
}

void put_base64url(struct buffer *out, slice bytes)
{
    size_t start = out->size;
    put_base64(out, bytes);
    for (char *at = out->data + start; at < out->data + out->size; at++)
        *at = (char)(*at == '+' ? '-' : *at == '/' ? '_' : *at);
}

static slice in_standard_form(struct arena *arena, slice text)
{
    char *standard = arena_take(arena, text.size + 2);
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++) {
        char c = text.data[i];
        if (!is_space(c))
            standard[size++] = (char)(c == '-' ? '+' : c == '_' ? '/' : c);
    }
    while (size % 4 > 1)
        standard[size++] = '=';
    return (slice){standard, size};
}

slice base64_read(struct arena *arena, slice text)
{
    text = in_standard_form(arena, text);
    if (!text.size || text.size % 4)
        return NO_TEXT;
    char *room = arena_take(arena, text.size);
    int size =
        EVP_DecodeBlock((unsigned char *)room, (const unsigned char *)text.data, (int)text.size);
    if (size != (int)text.size / 4 * 3)
        return NO_TEXT;
    size_t padding = (size_t)(text.data[text.size - 1] == '=') + (text.data[text.size - 2] == '=');
    slice bytes = {room, (size_t)size - padding};
    struct buffer again = buffer_new(arena, text.size);
    put_base64(&again, bytes);
    return slice_equal(buffer_text(&again), text) ? bytes : NO_TEXT;
}
