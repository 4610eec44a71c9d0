/* Structs that start with their own size, as compiled against this or another release. */
#ifndef MCPTT_BASE_SIZED_H
#define MCPTT_BASE_SIZED_H

#include <mcptt/base.h>

/* Copies the caller's struct into ours, with zero in the fields that theirs lacks. Fails if it is
 * NULL, has no size, or sets fields that this release does not know. */
mcptt_result sized_read(void *ours, size_t our_size, const void *theirs, const char *name,
                        mcptt_error *error);

/* Copies ours into as much as the caller's struct has room for, leaving its size as it is. */
mcptt_result sized_write(const void *ours, size_t our_size, void *theirs, const char *name,
                         mcptt_error *error);

#endif
