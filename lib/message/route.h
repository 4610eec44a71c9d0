/* 6.3.1: which procedure a request outside a dialog enters. */
#ifndef MCPTT_MESSAGE_ROUTE_H
#define MCPTT_MESSAGE_ROUTE_H

#include "message/keys.h"
#include "message/message.h"

#include <mcptt/route.h>

enum service {
    SERVICE_UNKNOWN,
    SERVICE_SESSION, /* it is sent to a session identity */
    SERVICE_PRE_ESTABLISHED,
    SERVICE_ORIGINATING,
    SERVICE_TERMINATING,
    SERVICE_GROUP,
    SERVICE_PRIVATE,    /* or whatever else has a session of its own */
    SERVICE_FOR_SERVERS /* a client has sent it to an identity that is not for clients */
};

enum service service_of(const mcptt_config *config, mcptt_role role, mcptt_sender sender,
                        const mcptt_message *request);

/* Whether the Request-URI is that identity, which may be empty. */
bool is_sent_to(const mcptt_message *request, slice identity);

/* Whether the Request-URI is an identity that serves private calls and no groups. */
bool is_sent_to_private_service(const mcptt_config *config, const mcptt_message *request);

/* Whether it is about signing on, affiliations or aliases, and not about a call. */
bool is_about_presence(const mcptt_message *request);

#endif
