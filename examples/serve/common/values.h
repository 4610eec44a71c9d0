/* Strings and maps, for a server that ends when memory does. */
#ifndef SERVE_VALUES_H
#define SERVE_VALUES_H

#include "host/util.h"

/* Returns `memory`, or ends the program if that is NULL: osip2 does not survive a lack of it. */
void *need(void *memory) __attribute__((returns_nonnull));
/* These make a string, which the caller frees. */
char *printed(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *string_of(mcptt_text text) __attribute__((returns_nonnull));
/* As map_put(), with need()'s way out. */
void map_keep(struct map *map, const char *key, void *value);

/* What stands before the first of `stops`; *text keeps the rest, from that character on. */
mcptt_text text_until(mcptt_text *text, const char *stops);

#endif
