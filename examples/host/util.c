#include "host/util.h"

#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool host_fail(mcptt_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->code = MCPTT_ERROR_ARGUMENT;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool host_no_memory(mcptt_error *error)
{
    *error = (mcptt_error){MCPTT_ERROR_MEMORY, "out of memory"};
    return false;
}

static char *read_stream(FILE *stream, size_t *size, mcptt_error *error)
{
    const size_t largest = (size_t)1 << 28;
    char *bytes = NULL;
    *size = 0;
    for (size_t capacity = 16384; capacity <= largest; capacity *= 2) {
        char *larger = realloc(bytes, capacity + 1);
        if (!larger) {
            free(bytes);
            host_no_memory(error);
            return NULL;
        }
        bytes = larger;
        *size += fread(bytes + *size, 1, capacity - *size, stream);
        bytes[*size] = '\0';
        if (ferror(stream))
            break;
        if (*size < capacity)
            return bytes;
    }
    host_fail(error, "%s", ferror(stream) ? strerror(errno) : "it holds 256 MiB or more");
    free(bytes);
    return NULL;
}

char *file_read(const char *path, size_t *size, mcptt_error *error)
{
    if (strcmp(path, "-") == 0)
        return read_stream(stdin, size, error);
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        host_fail(error, "%s", strerror(errno));
        return NULL;
    }
    char *bytes = read_stream(stream, size, error);
    fclose(stream);
    return bytes;
}

uint64_t hash_add(uint64_t hash, mcptt_text text)
{
    const uint64_t prime = 0x100000001b3;
    for (size_t i = 0; i < text.size; i++)
        hash = (hash ^ (unsigned char)text.data[i]) * prime;
    return hash * prime; /* as if a NUL followed, so that "ab", "c" is not "a", "bc" */
}

uint64_t seeded_next(uint64_t *seed)
{
    uint64_t z = *seed += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
}

/* jansson's object is a seeded hash table that keeps order, and the hosts link to it anyway. */
static void *pointer_in(const json_t *integer)
{
    return (void *)(intptr_t)json_integer_value(integer); /* NOLINT(performance-no-int-to-ptr) */
}

struct numeral numeral(uint64_t number)
{
    struct numeral written;
    snprintf(written.text, sizeof written.text, "%" PRIu64, number);
    return written;
}

void *map_get(const struct map *map, const char *key)
{
    return pointer_in(json_object_get(map->object, key));
}

bool map_put(struct map *map, const char *key, void *value)
{
    if (!map->object)
        map->object = json_object();
    return json_object_set_new_nocheck(map->object, key, json_integer((intptr_t)value)) == 0;
}

void map_remove(struct map *map, const char *key)
{
    json_object_del(map->object, key);
}

size_t map_size(const struct map *map)
{
    return json_object_size(map->object);
}

void *map_next(const struct map *map, void **cursor)
{
    *cursor = *cursor ? json_object_iter_next(map->object, *cursor) : json_object_iter(map->object);
    return pointer_in(json_object_iter_value(*cursor));
}

void *map_first(const struct map *map)
{
    return map_next(map, &(void *){NULL});
}

void map_clear(struct map *map)
{
    json_decref(map->object);
    map->object = NULL;
}

mcptt_text value_in(const mcptt_message *message, const char *name)
{
    const mcptt_header *header = mcptt_message_header(message, name);
    return header ? header->value : (mcptt_text){0};
}

bool info_says(const mcptt_message *message, const char *name)
{
    const mcptt_value *value = mcptt_message_info(message, name);
    return value && value->is_true;
}
