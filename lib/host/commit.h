/* The end of a batch: all of it reaches the store and the cache, or none. */
#ifndef MCPTT_HOST_COMMIT_H
#define MCPTT_HOST_COMMIT_H

#include "host/batch.h"

/* Unwinds with MCPTT_ERROR_STALE if another host was first. After the write it cannot fail. */
void batch_commit(struct batch *batch);
/* After either outcome. */
void batch_release_items(struct batch *batch, bool is_committed);

#endif
