/* The Resource-Share header field (TS 24.229 7.2.13). */
#ifndef MCPTT_PARTICIPATING_STEPS_RESOURCE_SHARE_H
#define MCPTT_PARTICIPATING_STEPS_RESOURCE_SHARE_H

#include "agent/outgoing.h"

/* `owner` is the record that the sharing keys belong to: a pre-established session, or a call. */
void add_resource_share(struct outgoing *out, uint32_t owner, slice origin);

#endif
