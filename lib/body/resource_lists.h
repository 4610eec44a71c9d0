/* The resource-lists body (RFC 4826, RFC 5366). */
#ifndef MCPTT_BODY_RESOURCE_LISTS_H
#define MCPTT_BODY_RESOURCE_LISTS_H

#include "base/reading.h"

/* Adds the URI of each entry, as a string, to `uris`. */
void resource_lists_read(const struct reading *in, slice bytes, slice charset, struct list *uris);

/* A recipient list (RFC 5366) of URIs that have a space between them. */
mcptt_part resource_lists_write(struct arena *arena, slice uris);

#endif
