/* 6.3.1: which procedure a request outside a dialog enters. */
#ifndef MCPTT_MESSAGE_ROUTE_H
#define MCPTT_MESSAGE_ROUTE_H

#include "message/message.h"

#include <mcptt/route.h>

#define SESSION_KEY_PREFIX "session-"

/* The ID of an ad hoc group has its session's key after this. */
#define ADHOC_PREFIX "adhoc-"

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

/* The key of the session that has an ad hoc group of that ID, if it is one of ours; or nothing. */
slice key_of_adhoc_group(slice id);

/* The key of the emergency state of two users (G.9). It is the same in either order. */
slice pair_key(struct arena *arena, slice user, slice other_user);

/* For the first INVITE of a private or first-to-answer call: the pair key of the caller and each
 * listed user, ending in NULL. For any other message, NULL. */
const char *const *pair_keys_of(const mcptt_message *message);

#endif
