/* The host library with a world file as its directory, as all the example hosts use it.
 *
 *     struct host host = {.world = world};
 *     host_open(&host, (mcptt_host_config){0}, &error);
 *     host_take(&host, (mcptt_input){...}, &error);
 *     for (const mcptt_output *output; (output = host_next(&host));)
 *         ...
 *     host_close(&host);
 */
#ifndef HOST_HOST_H
#define HOST_HOST_H

#include "host/world.h"

#include <mcptt/host.h>

enum {
    URI_ROOM = 1024
};

/* Set `world`, which must outlive the host, and leave the rest zero. It must not move. */
struct host {
    struct world *world;
    const char *contact; /* optional: in place of the world's, where hosts share one */
    const char *public_id, *client_id; /* optional: a device's, in place of its user's */
    mcptt_answer_mode answer_mode;     /* likewise */
    bool believes_from; /* From names the sender of an initial request with no other identity */
    bool seeded; /* draw from `seed`, not from the kernel: for tests and demonstrations only */
    uint64_t seed;
    /* Optional: in place of world_hop(). */
    const mcptt_hop *(*find_hop)(struct host *host, const mcptt_neighbour *neighbour);
    /* Optional: the last word on each context. */
    void (*complete)(struct host *host, const mcptt_session *session, mcptt_context *context);

    mcptt_host *library;
    mcptt_role role;
    struct json_t *affiliations; /* what differs from the world file: {group: {user: bool}} */
    /* What contexts point to. */
    mcptt_context shared;
    mcptt_config config, device_config;
    mcptt_user device_user;
    mcptt_credentials credentials;
    char own_client_id[URI_ROOM];
    const char **matching; /* with room for all users */
};

/* It fills in the size, the context and the directory. */
bool host_open(struct host *host, mcptt_host_config config, mcptt_error *error);
void host_close(struct host *host);

/* mcptt_host_take(), with what the world says of a command's target. Unless the input has an
 * asserted identity, it takes the word of an event's message for one. */
bool host_take(struct host *host, mcptt_input input, mcptt_error *error);
/* mcptt_host_next(). It records implicit affiliations. */
const mcptt_output *host_next(struct host *host);

/* NULL if there is none. */
const mcptt_session *host_session(const struct host *host, uint64_t id);
#define EACH_SESSION(session, host)                                                                \
    for (const mcptt_session *(session) = NULL;                                                    \
         ((session) = mcptt_host_session_after((host)->library, session));)
/* What all the sessions hold. */
size_t host_count(const struct host *host, mcptt_count what);

/* The user or group whose session of that role this is, as the world spells it; or NULL. */
const char *world_owner(const struct world *world, mcptt_role role, const char *name);
/* The same, but with an error. */
const char *host_owner(const struct host *host, mcptt_role role, const char *name,
                       mcptt_error *error);

/* Changes an affiliation and records it. Follow it with MCPTT_EVENT_AFFILIATION. */
bool host_affiliate(struct host *host, const char *group, const char *user, bool affiliated,
                    mcptt_error *error);

/* The text of the warning for a REGISTER that signs nobody on although it tries to; or NULL.
 * `cause` is written if its protection fails. */
const char *host_refuses_sign_on(const struct host *host, const mcptt_message *message,
                                 mcptt_error *cause);

/* Whether the role acts for one user, and needs no routing. */
bool role_is_device(mcptt_role role);

/* The "host[:port][;parameters]" that a session's Contact names. */
const char *host_contact(const struct host *host, mcptt_role role, const char *owner);

/* A message's wire text, with a NUL after it, which the caller frees; NULL for lack of memory.
 * A request gets a Via from `contact`, over UDP unless that names a transport. */
char *host_write(const mcptt_send *send, const char *contact, size_t *size);

enum {
    BRANCH_SIZE = sizeof "z9hG4bK0123456789abcdef"
};

/* The branch of that Via. */
void host_branch(const mcptt_send *send, char branch[BRANCH_SIZE]);

#endif
