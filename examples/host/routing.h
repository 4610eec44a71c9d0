/* What routing.c gives to step.c. */
#ifndef HOST_ROUTING_H
#define HOST_ROUTING_H

#include "host/host.h"

enum {
    URI_ROOM = 1024
};

const mcptt_group *group_named(const struct world *world, const char *id); /* or NULL */
/* Adds whom and what a server's message is about. The context may point into `uri`. */
void load_subject(const struct host *host, const struct host_session *session,
                  const mcptt_message *message, mcptt_context *context, char uri[URI_ROOM]);

#endif
