/* Which session a received message is for (6.3.1.1). A client, with its one session, needs none
 * of this. */
#ifndef MCPTT_ROUTE_H
#define MCPTT_ROUTE_H

#include <mcptt/base.h>
#include <mcptt/context.h>
#include <mcptt/message.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum mcptt_route_by {
    /* Look `id` up in the map that decisions bind keys in. */
    MCPTT_ROUTE_BY_KEY = 1,
    /* `id` is the MCPTT ID of the user who is called. */
    MCPTT_ROUTE_BY_MCPTT_ID = 2,
    /* `id` is the P-Asserted-Identity of the user who calls, or "" if there is none. A host that
     * authenticates senders itself looks up the identity that it has found instead, and gives
     * that as the context's `asserted_identity`. Look it up in the map of keys first: signing on
     * binds it there. For a third-party REGISTER it is the identity in To. From
     * MCPTT_SENDER_SERVER, an originating P-Served-User takes the place of P-Asserted-Identity. */
    MCPTT_ROUTE_BY_PUBLIC_ID = 3,
    /* `id` is the group. */
    MCPTT_ROUTE_BY_GROUP = 4,
    /* A private, first-to-answer, ambient-listening or ad hoc call starts, or one user asks
     * something of another, in a session of its own that `id` names. */
    MCPTT_ROUTE_BY_PRIVATE_CALL = 5
} mcptt_route_by;

/* A key that starts with this prefix names the emergency state of two users (G.9). Like a public
 * identity, it can pass from one session to another. When a session binds such a key, give
 * MCPTT_EVENT_IDENTITY_LOST to the session that had it. When a session unbinds it, remove it only
 * if it is still bound to that session. */
#define MCPTT_PAIR_KEY_PREFIX "p "

/* The strings belong to the message. Identities are in the form of mcptt_identity_normalise(). */
typedef struct mcptt_route {
    size_t size;
    mcptt_role role; /* for a key, only a guess: the session that it is bound to knows */
    mcptt_route_by by;
    const char *id;
    const char *group; /* a group to put into the context if the host knows it, or NULL */
    const char *user;  /* the sender's MCPTT ID, for a controlling function's context; or NULL */
    /* For a public identity that the host does not find by `id`: its mcptt_identity_number(), or
     * NULL. */
    const char *number;
    /* If not NULL, the request asks for service authorisation (7.3). The host checks this token,
     * and takes the user that it names in place of the user of `id`; see context.checked_token. */
    const char *access_token;
    /* If either is not NULL, the context needs `matching_users`: those who meet an ad hoc call's
     * criteria, whose meaning is the host's; or whom mcptt_session_publisher_at() gives for that
     * functional alias. */
    const char *criteria;
    const char *alias;
    /* For a new private or first-to-answer call: a key for each pair that the caller forms with a
     * listed user. The list ends in NULL, or is NULL. Look each up in the map of keys. Where a
     * session has bound it, put the `pair` of that session's mcptt_group_state into the context's
     * `pairs`. Without this, the new call does not know of an emergency from an earlier call.
     * With an `alias`, make the keys yourself, one for `user` and each holder: the prefix, and the
     * two MCPTT IDs in the order of strcmp(), with a space between them. */
    const char *const *pair_keys;
    /* If not NULL, another server passes on this user's request to read or change the affiliations
     * of the user `id`. Give this user's profile as the context's `calling_user`. */
    const char *calling_user;
} mcptt_route;

/* Fills `route`, whose size the caller has set. `role` is the one that the host plays, or
 * MCPTT_ROLE_NONE if it is both the participating and the controlling function.
 *
 * Where the host finds no such key, user or group, it decides with a new session of route->role
 * and without that user or group: that gives the right refusal. Errors: _ARGUMENT. */
mcptt_result mcptt_route_message(const mcptt_config *config, mcptt_role role,
                                 const mcptt_message *message, mcptt_route *route,
                                 mcptt_error *error);

/* The same for a host that knows the `sender`, which it also puts into the context. A client's
 * request then leads to that client's own user, and never to the one that it names. */
mcptt_result mcptt_route_message_from(const mcptt_config *config, mcptt_role role,
                                      mcptt_sender sender, const mcptt_message *message,
                                      mcptt_route *route, mcptt_error *error);

#ifdef __cplusplus
}
#endif

#endif
