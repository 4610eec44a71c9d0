/* What every part of an example host needs: errors, files, hashing and a map. */
#ifndef HOST_UTIL_H
#define HOST_UTIL_H

#include <mcptt/mcptt.h>

#include "host/text.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* These fill `error`, and return false. */
bool host_fail(mcptt_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool host_no_memory(mcptt_error *error);

/* The value of a message's first such header, or no text. */
mcptt_text value_in(const mcptt_message *message, const char *name);
/* Whether that element of mcptt-info is present, and true. */
bool info_says(const mcptt_message *message, const char *name);

/* All of a file, or of standard input for "-", with a NUL after it. The caller frees it. */
char *file_read(const char *path, size_t *size, mcptt_error *error);

/* FNV-1a, for branches and checksums. Start with HASH_START. */
#define HASH_START UINT64_C(0xcbf29ce484222325)
uint64_t hash_add(uint64_t hash, mcptt_text text);

/* The next of a repeatable sequence (SplitMix64). For tests and demonstrations only. */
uint64_t seeded_next(uint64_t *seed);

/* A hash table from string to pointer, in order of insertion. Zero is an empty one. */
struct map {
    struct json_t *object;
};

/* A number as a key. */
struct numeral {
    char text[sizeof "18446744073709551615"];
};
struct numeral numeral(uint64_t number);

void *map_get(const struct map *map, const char *key);
/* False for lack of memory. */
bool map_put(struct map *map, const char *key, void *value);
void map_remove(struct map *map, const char *key);
size_t map_size(const struct map *map);
/* The next value, or NULL. Start with *cursor NULL, and remove nothing meanwhile. */
void *map_next(const struct map *map, void **cursor);
/* The oldest value, or NULL: for emptying a map. */
void *map_first(const struct map *map);
void map_clear(struct map *map);

#endif
