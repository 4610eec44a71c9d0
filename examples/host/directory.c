/* A world's answers to what the host library asks. */
#include "host/directory.h"

#include "host/hops.h"

#include <inttypes.h>
#include <string.h>

static const struct world *world_of(const void *host)
{
    return ((const struct host *)host)->world;
}

static const mcptt_user *user_of(const struct world_user *known)
{
    return known ? &known->user : NULL;
}

static const mcptt_user *find_user(void *host, const char *mcptt_id)
{
    return user_of(map_get(&world_of(host)->by_mcptt_id, mcptt_id));
}

static const mcptt_user *find_caller(void *host, const char *public_id)
{
    return user_of(world_user_at(world_of(host), public_id));
}

/* A real host checks a token's signature and expiry. These know each user's by heart. An identity
 * that the world file gives to one user is not for another to take. */
static const mcptt_user *check_token(void *host, const char *token, const char *public_id)
{
    const struct world_user *holder = map_get(&world_of(host)->by_token, token);
    const struct world_user *owner = world_user_at(world_of(host), public_id);
    return !owner || owner == holder ? user_of(holder) : NULL;
}

/* NULL if the message has no token, or one that is refused. */
static const mcptt_user *holder_of_token(const struct host *host, const mcptt_message *message,
                                         bool *has_token)
{
    mcptt_route route = {.size = sizeof route};
    mcptt_route_message_from(&host->world->config, MCPTT_ROLE_PARTICIPATING, MCPTT_SENDER_SERVER,
                             message, &route, NULL);
    *has_token = route.access_token;
    return *has_token ? check_token((void *)host, route.access_token, route.id) : NULL;
}

const char *host_refuses_sign_on(const struct host *host, const mcptt_message *message,
                                 mcptt_error *cause)
{
    const struct world *world = host->world;
    mcptt_message *plain = world->any_key.key_count ? world_reveal(world, message, NULL) : NULL;
    bool has_token = false;
    const mcptt_user *holder = holder_of_token(host, plain ? plain : message, &has_token);
    const mcptt_hop *own =
        holder ? world_hop(world, &(mcptt_neighbour){.has_csk = true, .user = holder->mcptt_id})
               : NULL;
    if (own) {
        mcptt_message_free(plain);
        protection_filter()->unprotect(own, message, NULL, &plain, NULL);
    }
    uint32_t warning = plain ? mcptt_message_defect_warning(plain) : 0;
    if (warning)
        *cause = *mcptt_message_defect(plain);
    mcptt_message_free(plain);
    if (warning)
        return warning == 139 ? "139 integrity protection check failed"
                              : "140 unable to decrypt XML content";
    if (holder && !own) /* it must not have come under another's key */
        holder = holder_of_token(host, message, &(bool){0});
    return has_token && !holder ? "101 service authorisation failed" : NULL;
}

static const mcptt_group *find_group(void *host, const char *id)
{
    const struct world_group *known = map_get(&world_of(host)->by_group_id, id);
    return known ? known->group : NULL;
}

const char *host_contact(const struct host *host, mcptt_role role, const char *owner)
{
    const mcptt_config *config = &host->world->config;
    const struct world_user *user = role_is_device(role) ? world_user(host->world, owner) : NULL;
    if (host->contact)
        return host->contact;
    if (user && user->contact)
        return user->contact;
    return config->contact ? config->contact : config->host;
}

/* The user as this device knows them. One with no client ID gets one that follows from who it is.
 */
static mcptt_user device_user(struct host *host, const struct world_user *known)
{
    mcptt_user user = known->user;
    user.public_id = host->public_id ? host->public_id : user.public_id;
    user.answer_mode = host->answer_mode ? host->answer_mode : user.answer_mode;
    user.client_id = host->client_id ? host->client_id : host->public_id ? NULL : user.client_id;
    if (user.client_id || (!user.access_token && !host->public_id))
        return user;
    uint64_t seed = hash_add(hash_add(HASH_START, text_from(known->id)), text_from(user.public_id));
    uint64_t high = seeded_next(&seed);
    uint64_t low = seeded_next(&seed);
    snprintf(host->own_client_id, URI_ROOM, "urn:uuid:%08x-%04x-8%03x-8%03x-%012" PRIx64,
             (unsigned)(high >> 32), (unsigned)(high >> 16 & 0xffff), (unsigned)(high & 0xfff),
             (unsigned)(low >> 52), low & 0xffffffffffff);
    user.client_id = host->own_client_id;
    return user;
}

static void complete_device(struct host *host, const struct world_user *known,
                            mcptt_context *context)
{
    const mcptt_user *own = context->user = &host->device_user;
    host->device_user = device_user(host, known);
    if (!known->password)
        return;
    const char *name = strchr(own->public_id ? own->public_id : own->mcptt_id, ':') + 1;
    host->credentials =
        (mcptt_credentials){sizeof host->credentials, known->username ? known->username : name,
                            text_from(known->password)};
    context->credentials = &host->credentials;
}

static void complete(void *data, const mcptt_session *session, const mcptt_event *event,
                     mcptt_context *context)
{
    struct host *host = data;
    mcptt_role role = mcptt_session_role(session);
    const char *owner = mcptt_session_owner(session);
    const struct world_user *device = role_is_device(role) ? world_user(host->world, owner) : NULL;
    const struct world_group *target = world_group(host->world, event->target);
    if (device) {
        mcptt_config *config = &host->device_config;
        *config = *context->config;
        config->contact = host_contact(host, role, owner);
        context->config = config;
        complete_device(host, device, context);
    }
    if (event->type == MCPTT_EVENT_COMMAND && target &&
        target->config.policy & MCPTT_GROUP_FUNCTIONAL_ALIAS)
        context->group = NULL;
    if (host->complete)
        host->complete(host, session, context);
}

static const mcptt_hop *find_hop(void *data, const mcptt_neighbour *neighbour)
{
    struct host *host = data;
    return host->find_hop ? host->find_hop(host, neighbour) : world_hop(host->world, neighbour);
}

static bool meets(const struct world_user *user, const char *criteria)
{
    bool meets_any = false;
    while (*(criteria += strspn(criteria, ", "))) {
        mcptt_text wanted = {criteria, strcspn(criteria, ",")};
        criteria += wanted.size;
        while (wanted.data[wanted.size - 1] == ' ')
            wanted.size--;
        const char *const *own = user->criteria;
        while (own && *own && !text_is(wanted, *own))
            own++;
        meets_any = own && *own;
        if (!meets_any)
            break;
    }
    return meets_any;
}

/* Their meaning is local policy. Here a user must have each of the words. */
static const char *const *find_matching(void *data, const char *criteria)
{
    struct host *host = data;
    size_t count = 0;
    for (size_t i = 0; i < host->world->user_count; i++)
        if (meets(&host->world->users[i], criteria))
            host->matching[count++] = host->world->users[i].id;
    host->matching[count] = NULL;
    return host->matching;
}

mcptt_directory world_directory(struct host *host)
{
    return (mcptt_directory){sizeof(mcptt_directory),
                             host,
                             find_user,
                             find_caller,
                             check_token,
                             find_group,
                             complete,
                             host->world->any_key.key_count || host->find_hop ? find_hop : NULL,
                             find_matching};
}
