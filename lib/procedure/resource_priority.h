/* The Resource-Priority header field (RFC 4412, RFC 8101). */
#ifndef MCPTT_PROCEDURE_RESOURCE_PRIORITY_H
#define MCPTT_PROCEDURE_RESOURCE_PRIORITY_H

#include "agent/outgoing.h"

/* 6.2.8.1.15, 6.3.3.1.19: the configured Resource-Priority, if there is one. */
static inline void add_priority(struct outgoing *out, mcptt_priority priority)
{
    add_header(&out->draft, H_RESOURCE_PRIORITY, out->step->settings.priority[priority]);
}

/* The highest priority whose configured value the request's Resource-Priority has. */
mcptt_priority requested_priority(const struct step *step);

#endif
