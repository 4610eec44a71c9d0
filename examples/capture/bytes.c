/* Growing bytes, and pieces of text. */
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

mcptt_text text_head(mcptt_text text, size_t size)
{
    return (mcptt_text){text.data, size < text.size ? size : text.size};
}

mcptt_text text_tail(mcptt_text text, size_t from)
{
    from = from < text.size ? from : text.size;
    return from ? (mcptt_text){text.data + from, text.size - from} : text;
}

static bool is_one_of(char character, const char *characters)
{
    return character && strchr(characters, character);
}

size_t text_span(mcptt_text text, const char *characters)
{
    size_t size = 0;
    while (size < text.size && is_one_of(text.data[size], characters))
        size++;
    return size;
}

mcptt_text text_trim_end(mcptt_text text)
{
    while (text.size && is_one_of(text.data[text.size - 1], " \t\r\n"))
        text.size--;
    return text;
}

mcptt_text text_trim(mcptt_text text)
{
    return text_trim_end(text_tail(text, text_span(text, " \t\r\n")));
}

size_t text_find(mcptt_text text, const char *string)
{
    const char *found = text.size ? memmem(text.data, text.size, string, strlen(string)) : NULL;
    return found ? (size_t)(found - text.data) : text.size;
}

bool text_has(mcptt_text text, const char *string)
{
    return text_find(text, string) < text.size;
}

bool text_starts(mcptt_text text, const char *string)
{
    return text.size && text.size >= strlen(string) && !memcmp(text.data, string, strlen(string));
}

bool text_ends(mcptt_text text, const char *string)
{
    size_t size = strlen(string);
    return text.size >= size && text_starts(text_tail(text, text.size - size), string);
}

mcptt_text text_next_line(mcptt_text *text)
{
    mcptt_text line = text_head(*text, text_find(*text, "\n") + 1);
    *text = text_tail(*text, line.size);
    return line;
}
