/* The Resource-Priority header field (RFC 4412, RFC 8101). */
#ifndef MCPTT_PROCEDURE_RESOURCE_PRIORITY_H
#define MCPTT_PROCEDURE_RESOURCE_PRIORITY_H

#include "agent/outgoing.h"

/* 6.2.8.1.15, 6.3.3.1.19: the configured Resource-Priority, if there is one. */
static inline void add_priority(struct outgoing *out, mcptt_priority priority)
{
    add_header(&out->draft, H_RESOURCE_PRIORITY, out->step->settings.priority[priority]);
    state_priority(out, priority);
}

/* The highest priority whose configured value that request's Resource-Priority has. */
mcptt_priority priority_claimed_by(const struct step *step, const struct sip_view *request);

static inline mcptt_priority requested_priority(const struct step *step)
{
    return priority_claimed_by(step, step->sip);
}

static inline mcptt_priority higher_priority(mcptt_priority a, mcptt_priority b)
{
    return a > b ? a : b;
}

#endif
