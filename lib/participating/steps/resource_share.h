/* The Resource-Share header field . */
#ifndef MCPTT_PARTICIPATING_STEPS_RESOURCE_SHARE_H
#define MCPTT_PARTICIPATING_STEPS_RESOURCE_SHARE_H

#include "agent/outgoing.h"

/* `owner` is the record whose keys they are: a pre-established session, or a call. */
void add_resource_share(struct outgoing *out, uint32_t owner, slice origin);

#endif
