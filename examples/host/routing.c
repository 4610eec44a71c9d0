/* Who has sent a message, and which session and group it is for. */
#include "host/routing.h"

#include <string.h>

/* Signing on binds an identity in the map of keys, and that comes before the world file. */
static const struct world_user *user_at(const struct host *host, const char *uri)
{
    char key[URI_ROOM];
    const struct host_session *bound = NULL;
    if (mcptt_identity_normalise(uri, key, sizeof key) < sizeof key)
        bound = map_get(&host->by_key, key);
    if (!bound && mcptt_identity_number(uri, key, sizeof key) < sizeof key)
        bound = map_get(&host->by_key, key);
    return bound && bound->user ? bound->user : world_user_at(host->world, uri);
}

/* The first known user that those headers name. `uri` is that one's, or else the last. */
static const struct world_user *user_named_by(const struct host *host, const mcptt_message *message,
                                              const char *name, char uri[URI_ROOM])
{
    const mcptt_header *header = NULL;
    const struct world_user *user = NULL;
    for (size_t i = 0; !user && (header = mcptt_message_header_at(message, i)); i++) {
        if (!header->value.size || !text_is(header->name, name) ||
            mcptt_header_uri(header->value).size >= URI_ROOM)
            continue;
        snprintf(uri, URI_ROOM, "%.*s", TEXT_ARGS(mcptt_header_uri(header->value)));
        user = user_at(host, uri);
    }
    return user;
}

/* These hosts stand in for the SIP core, which would authenticate a request's preferred identity
 * and then assert it. They take the sender's word, which a real host must not. */
static const struct world_user *vouched_user(const struct host *host, const mcptt_message *message,
                                             char uri[URI_ROOM])
{
    *uri = '\0';
    if (mcptt_message_status(message) || mcptt_message_header(message, "P-Asserted-Identity") ||
        strcmp(mcptt_message_method(message), "REGISTER") == 0)
        return NULL;
    const mcptt_header *to = mcptt_message_header(message, "To");
    bool in_dialog = to && mcptt_header_parameter(to->value, "tag").size;
    bool by_from =
        host->believes_from && !in_dialog && !mcptt_message_header(message, "P-Preferred-Identity");
    return user_named_by(host, message, by_from ? "From" : "P-Preferred-Identity", uri);
}

/* A real host checks a token's signature and expiry. These know each user's by heart. */
static const struct world_user *token_holder(const struct host *host, const mcptt_route *route)
{
    return route->access_token ? map_get(&host->world->by_token, route->access_token) : NULL;
}

/* An identity that the world file gives to one user is not for another to take. */
static bool may_sign_on(const struct host *host, const struct world_user *user,
                        const char *identity)
{
    const struct world_user *owner = world_user_at(host->world, identity);
    return user && (!owner || owner == user);
}

bool host_refuses_token(const struct host *host, const mcptt_message *message)
{
    mcptt_route route = {.size = sizeof route};
    return !mcptt_route_message_from(&host->world->config, MCPTT_ROLE_PARTICIPATING,
                                     MCPTT_SENDER_SERVER, message, &route, NULL) &&
           route.access_token && !may_sign_on(host, token_holder(host, &route), route.id);
}

static const struct world_user *caller(const struct host *host, const mcptt_message *message,
                                       const mcptt_route *route)
{
    char uri[URI_ROOM];
    const struct world_user *user = token_holder(host, route);
    user = user ? user : user_at(host, route->id);
    if (!user) /* the route has the SIP URI, but the binding may be to the tel URI beside it */
        user = user_named_by(host, message, "P-Asserted-Identity", uri);
    return user ? user : vouched_user(host, message, uri);
}

struct host_session *host_route(struct host *host, mcptt_role role, const mcptt_message *message,
                                mcptt_error *error)
{
    const struct world *world = host->world;
    mcptt_route route = {.size = sizeof route};
    if (mcptt_route_message_from(&world->config, role, host->sender, message, &route, error))
        return NULL;
    struct host_session *found = NULL;
    const struct world_user *user = NULL;
    switch (route.by) {
    case MCPTT_ROUTE_BY_MCPTT_ID:
        user = world_user(world, route.id);
        break;
    case MCPTT_ROUTE_BY_PUBLIC_ID:
        user = caller(host, message, &route);
        break;
    case MCPTT_ROUTE_BY_GROUP:
        if (world_group(world, route.id))
            return host_session(host, route.role, route.id, error);
        break;
    case MCPTT_ROUTE_BY_PRIVATE_CALL:
        found = map_get(&host->by_owner[route.role], route.id);
        return found ? found : host_session_new(host, route.role, route.id, error);
    default:
        found = map_get(&host->by_key, route.id);
        if (found && (!role || mcptt_session_role(found->session) == role))
            return found;
    }
    return user ? host_session(host, route.role, user->id, error)
                : host_session_new(host, route.role, "", error);
}

const mcptt_group *group_named(const struct world *world, const char *id)
{
    const struct world_group *known = world_group(world, id);
    return known ? known->group : NULL;
}

void load_subject(const struct host *host, const struct host_session *session,
                  const mcptt_message *message, mcptt_context *context, char uri[URI_ROOM])
{
    const struct world *world = host->world;
    mcptt_role role = mcptt_session_role(session->session);
    mcptt_route route = {.size = sizeof route};
    if (mcptt_route_message_from(&world->config, role, host->sender, message, &route, NULL))
        return;
    const struct world_user *vouched = vouched_user(host, message, uri);
    if (vouched && vouched == world_user_at(world, uri))
        context->asserted_identity = vouched->user.public_id;
    else if (*uri && (vouched || route.access_token))
        context->asserted_identity = uri;
    if (session->user) {
        if (token_holder(host, &route) == session->user &&
            may_sign_on(host, session->user, *uri ? uri : route.id))
            context->checked_token = route.access_token;
        context->group = group_named(world, route.group);
    } else if (!session->group && role == MCPTT_ROLE_CONTROLLING) {
        const struct world_user *sender = world_user(world, route.user);
        context->user = sender ? &sender->user : NULL;
    }
}
