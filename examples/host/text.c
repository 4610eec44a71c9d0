#include "host/text.h"

#include <string.h>
#include <strings.h>

mcptt_text text_from(const char *string)
{
    return (mcptt_text){string, string ? strlen(string) : 0};
}

bool text_same(mcptt_text one, mcptt_text other)
{
    return one.size == other.size && (!one.size || !strncasecmp(one.data, other.data, one.size));
}

bool text_is(mcptt_text text, const char *string)
{
    return text_same(text, text_from(string));
}

mcptt_text text_without_mark(mcptt_text text)
{
    bool marked = text.size >= 3 && memcmp(text.data, "\xef\xbb\xbf", 3) == 0;
    return marked ? (mcptt_text){text.data + 3, text.size - 3} : text;
}

bool text_is_utf16(mcptt_text text)
{
    return text.size >= 2 &&
           (!text.data[0] || !text.data[1] || memcmp(text.data, "\xff\xfe", 2) == 0 ||
            memcmp(text.data, "\xfe\xff", 2) == 0);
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

bool text_number(mcptt_text text, uint32_t *number)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (text.data[i] < '0' || text.data[i] > '9')
            return false;
        sum = sum * 10 + (uint64_t)(text.data[i] - '0');
        sum = sum < UINT32_MAX ? sum : UINT32_MAX;
    }
    if (text.size)
        *number = (uint32_t)sum;
    return text.size > 0;
}

mcptt_text text_next_line(mcptt_text *text)
{
    mcptt_text line = text_head(*text, text_find(*text, "\n") + 1);
    *text = text_tail(*text, line.size);
    return line;
}

mcptt_text text_cut(mcptt_text *text, const char *separator)
{
    mcptt_text front = text_head(*text, text_find(*text, separator));
    *text = text_tail(*text, front.size + strlen(separator));
    return front;
}
