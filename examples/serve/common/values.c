#include "serve/common/values.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *need(void *memory)
{
    if (!memory) {
        fputs("mcptt: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

char *printed(const char *format, ...)
{
    char *string = NULL;
    va_list arguments;
    va_start(arguments, format);
    int size = vasprintf(&string, format, arguments);
    va_end(arguments);
    return need(size < 0 ? NULL : string);
}

char *string_of(mcptt_text text)
{
    return printed("%.*s", TEXT_ARGS(text));
}

void map_keep(struct map *map, const char *key, void *value)
{
    need(map_put(map, key, value) ? map : NULL);
}

static bool is_among(char c, const char *set)
{
    return c && strchr(set, c);
}

mcptt_text text_until(mcptt_text *text, const char *stops)
{
    mcptt_text before = {text->data, 0};
    while (before.size < text->size && !is_among(text->data[before.size], stops))
        before.size++;
    *text = text_tail(*text, before.size);
    return before;
}
