/* Which session an event is for, and the context to decide it in. */
#ifndef MCPTT_HOST_ROUTING_H
#define MCPTT_HOST_ROUTING_H

#include "host/batch.h"

/* An event on its way to a decision. */
struct job {
    mcptt_event event;
    mcptt_sender sender;
    const char *asserted_identity;
    const char *timer;
    /* Its session, by either of these; or by neither, for a message. */
    uint64_t session;
    const char *owner;
    mcptt_role role;

    /* What locate() finds. */
    bool is_located;
    mcptt_route route;
    struct touch *touch; /* NULL for a stranger */
    const char *checked_token;

    /* For protection. Mail between the host's own roles has none. */
    bool is_from_outside;
    bool has_unread_bodies;
    const char *source;
};

/* The part of each context that is the same for all. `config` is what it points to. */
mcptt_context shared_context(struct batch *batch, mcptt_config *config);

void locate(struct batch *batch, struct job *job);
/* Adds the user and the group. */
void add_user_and_group(struct batch *batch, const struct job *job, const mcptt_session *session,
                        mcptt_context *context);
const mcptt_group *find_group(struct batch *batch, const char *id);
/* What a function such as mcptt_identity_normalise() makes of a URI; NULL for none. */
const char *spelt_by(struct batch *batch, size_t (*spell)(const char *, char *, size_t),
                     const char *uri);

/* The item of a key holds the id of its session. */
slice key_name(struct batch *batch, const char *key);
/* Whether the key can pass from one session of that role to another: a public identity at a
 * participating function, or the key of a pair of users at a controlling function. */
bool key_can_pass(mcptt_role role, const char *key);

#endif
