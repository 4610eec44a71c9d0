/* What all the example hosts share: their sessions, and the one step that takes an event to a
 * committed decision. Carrying out its actions is left to the caller.
 *
 *     struct host host = {.world = world};
 *     struct host_step step;
 *     struct host_session *session = host_route(&host, MCPTT_ROLE_NONE, event.message, &error);
 *     if (session && host_decide(&host, session, &event, now_ms, &step, &error)) {
 *         ... step.decision->actions, remembering step.session->number with timers and sends ...
 *         host_step_end(&host, &step);
 *     }
 *     host_clear(&host);
 */
#ifndef HOST_HOST_H
#define HOST_HOST_H

#include "host/world.h"

/* A user's or group's session lasts as long as the host. Any other (a private call's, or one made
 * to refuse a stranger) ends with the step that leaves it empty, so remember it by number. */
struct host_session {
    mcptt_session *session;
    uint32_t number;                 /* from 1; never used again */
    const struct world_user *user;   /* its owner, if a user */
    const struct world_group *group; /* its owner, if a group */
    struct ports ports;
    void *data; /* the caller's */
};

/* Set `world`, which must outlive the host, and leave the rest zero. */
struct host {
    struct world *world;
    const char *contact; /* optional: in place of the world's, where hosts share one */
    const char *public_id, *client_id; /* optional: a device's, in place of its user's */
    mcptt_answer_mode answer_mode;     /* likewise */
    bool believes_from;  /* From names the sender of an initial request with no other identity */
    mcptt_sender sender; /* of the message at hand: set it before host_route() */
    bool seeded; /* draw from `seed`, not from the kernel: for tests and demonstrations only */
    uint64_t seed;

    uint32_t last_number;
    struct map by_number, by_key, by_owner[MCPTT_ROLE_IWF + 1];
    struct json_t *affiliations; /* what differs from the world file: {group: {user: bool}} */
    unsigned char private_ports_taken[(UINT16_MAX + 1) / PRIVATE_CALL_PORTS];
};

struct host_step {
    struct host_session *session;
    mcptt_decision *decision; /* committed */
    /* A session that is due MCPTT_EVENT_IDENTITY_LOST, or 0; and that key. */
    uint32_t displaced;
    const char *identity;
};

/* Frees the sessions. */
void host_clear(struct host *host);

/* The session of a user (participating, client, IWF) or group (controlling, non-controlling),
 * made if need be. It is an error if the world has no such owner. */
struct host_session *host_session(struct host *host, mcptt_role role, const char *owner,
                                  mcptt_error *error);
/* NULL if it has ended. */
struct host_session *host_session_numbered(const struct host *host, uint32_t number);
/* The next session, oldest first, or NULL. Start with *cursor NULL, and take no step meanwhile. */
struct host_session *host_session_next(const struct host *host, void **cursor);
/* A new session of `role` that belongs to no user or group. `owner` is "" for a stranger's. */
struct host_session *host_session_new(struct host *host, mcptt_role role, const char *owner,
                                      mcptt_error *error);
/* Takes over a loaded session, also on failure. A private call keeps its `first_port`. */
struct host_session *host_adopt(struct host *host, mcptt_session *loaded, uint32_t number,
                                uint32_t first_port, mcptt_error *error);
/* Whether a session is no user's or group's, and holds nothing. */
bool host_is_spent(const struct host_session *session);
/* Ends a session if it is spent. Steps do this themselves. */
void host_release(struct host *host, struct host_session *session);

/* The session that a server's message is for, made if need be. `role` is as for
 * mcptt_route_message(). Follow it with host_decide(). */
struct host_session *host_route(struct host *host, mcptt_role role, const mcptt_message *message,
                                mcptt_error *error);

/* Loads the context, decides, commits, updates the key map and records implicit affiliations.
 * A client's message, and any event but a message, enters here. On failure there is no step to
 * end, and `session` is released. */
bool host_decide(struct host *host, struct host_session *session, const mcptt_event *event,
                 uint64_t now_ms, struct host_step *step, mcptt_error *error);
/* Frees the decision, and releases the session. */
void host_step_end(struct host *host, struct host_step *step);

/* Applies a decision's changes to the key map. host_decide() does this itself. */
bool host_bind(struct host *host, struct host_session *session, const mcptt_decision *decision,
               mcptt_error *error);
/* Changes an affiliation and records it. Follow it with MCPTT_EVENT_AFFILIATION. */
bool host_affiliate(struct host *host, const char *group, const char *user, bool affiliated,
                    mcptt_error *error);

/* Whether the message carries a token that signs nobody on. */
bool host_refuses_token(const struct host *host, const mcptt_message *message);

/* Whether the role acts for one user, and needs no routing. */
bool role_is_device(mcptt_role role);

/* The "host[:port][;parameters]" that a session's Contact names. */
const char *host_contact(const struct host *host, const struct host_session *session);

/* A message's wire text, with a NUL after it, which the caller frees; NULL for lack of memory.
 * A request gets a Via from `contact`, over UDP unless that names a transport. */
char *host_write(const mcptt_send *send, const char *contact, size_t *size);

enum {
    BRANCH_SIZE = sizeof "z9hG4bK0123456789abcdef"
};

/* The branch of that Via. It derives from the Call-ID, the tags and the CSeq number, so a CANCEL
 * gets that of its INVITE; an ACK gets its own. */
void host_branch(const mcptt_send *send, char branch[BRANCH_SIZE]);

#endif
