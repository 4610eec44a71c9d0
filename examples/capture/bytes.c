/* Growing bytes. */
#include <stdlib.h>
#include <string.h>

#include "capture/parts.h"

void bytes_add(struct source *source, struct bytes *bytes, mcptt_text text)
{
    if (!text.size)
        return;
    if (!bytes->data || text.size > bytes->capacity - bytes->size) {
        size_t capacity = 2 * bytes->size + text.size;
        char *larger = realloc(bytes->data, capacity);
        if (!larger) {
            source->is_exhausted = source->is_stopped = true;
            return;
        }
        *bytes = (struct bytes){larger, bytes->size, capacity};
    }
    memcpy(bytes->data + bytes->size, text.data, text.size);
    bytes->size += text.size;
}

void bytes_drop_front(struct bytes *bytes, size_t count)
{
    bytes->size -= count;
    if (count)
        memmove(bytes->data, bytes->data + count, bytes->size);
}

void bytes_replace(struct bytes *bytes, const char *from, const char *to)
{
    mcptt_text rest = bytes_text(bytes);
    bytes->size = 0;
    while (rest.size) {
        size_t kept = text_find(rest, from);
        memmove(bytes->data + bytes->size, rest.data, kept);
        bytes->size += kept;
        for (const char *each = to; kept < rest.size && *each; each++)
            bytes->data[bytes->size++] = *each;
        rest = text_tail(rest, kept + strlen(from));
    }
}

mcptt_text bytes_text(const struct bytes *bytes)
{
    return (mcptt_text){bytes->data ? bytes->data : "", bytes->size};
}

void bytes_free(struct bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct bytes){0};
}
