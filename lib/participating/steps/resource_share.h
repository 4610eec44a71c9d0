/* The Resource-Share header field of a pre-established session. */
#ifndef MCPTT_PARTICIPATING_STEPS_RESOURCE_SHARE_H
#define MCPTT_PARTICIPATING_STEPS_RESOURCE_SHARE_H

#include "agent/outgoing.h"
#include "participating/records/pre_established.h"

void add_resource_share(struct outgoing *out, const struct pre_established *session, slice origin);

#endif
