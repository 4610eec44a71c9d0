/* Taking over a session that was saved whole. */
#ifndef MCPTT_HOST_ADOPTION_H
#define MCPTT_HOST_ADOPTION_H

#include "host/routing.h"

void adopt(struct batch *batch, slice saved);

/* Whether the session of a response may be waiting for it from before it was taken over. */
bool is_awaited_since_adoption(struct batch *batch, struct job job);
/* Those that it still waits for time out. */
void end_adoption(struct batch *batch, struct touch *waits, uint64_t session);

#endif
