#include "host/directory.h"
#include "host/hops.h"

#include <errno.h>
#include <jansson.h>
#include <string.h>
#include <sys/random.h>

bool role_is_device(mcptt_role role)
{
    return role == MCPTT_ROLE_CLIENT || role == MCPTT_ROLE_IWF;
}

bool host_open(struct host *host, mcptt_host_config config, mcptt_error *error)
{
    const struct world *world = host->world;
    host->role = config.role;
    host->config = world->config;
    host->config.contact = host_contact(host, config.role, config.owner);
    host->shared = (mcptt_context){
        .size = sizeof host->shared,
        .config = &host->config,
        .media_address = world->media_address,
        .other_media_address = world->other_media_address,
        .first_port = world->first_port,
        .port_count = world->port_count,
        .overloaded = world->overloaded,
        .other_groups = world->groups_elsewhere,
    };
    uint8_t *random = host->shared.random;
    for (size_t i = 0; host->seeded && i < sizeof host->shared.random; i++)
        random[i] = (uint8_t)seeded_next(&host->seed);
    if ((!host->seeded &&
         getrandom(random, sizeof host->shared.random, 0) != sizeof host->shared.random) ||
        getrandom(config.iv_seed, sizeof config.iv_seed, 0) != sizeof config.iv_seed)
        return host_fail(error, "getrandom: %s", strerror(errno));
    if (role_is_device(config.role)) /* away from the server's, which may be on the same machine */
        host->shared.next_port_set = random[0] << 8 | random[1];
    host->matching = calloc(world->user_count + 1, sizeof *host->matching);
    if (!host->matching)
        return host_no_memory(error);
    mcptt_directory directory = world_directory(host);
    config.size = sizeof config;
    config.context = &host->shared;
    config.directory = &directory;
    config.filter = directory.find_hop ? protection_filter() : NULL;
    return !mcptt_host_new(&config, &host->library, error);
}

void host_close(struct host *host)
{
    mcptt_host_free(host->library);
    json_decref(host->affiliations);
    free((void *)host->matching);
    host->matching = NULL;
    host->library = NULL;
    host->affiliations = NULL;
}

/* These hosts stand in for the SIP core, which would authenticate a request's preferred identity
 * and then assert it. They take the sender's word, which a real host must not. */
static const char *vouched_identity(const struct host *host, const mcptt_message *message,
                                    char uri[URI_ROOM])
{
    if (mcptt_message_status(message) || mcptt_message_header(message, "P-Asserted-Identity") ||
        strcmp(mcptt_message_method(message), "REGISTER") == 0)
        return NULL;
    const mcptt_header *header = mcptt_message_header(message, "To");
    bool in_dialog = header && mcptt_header_parameter(header->value, "tag").size;
    bool by_from =
        host->believes_from && !in_dialog && !mcptt_message_header(message, "P-Preferred-Identity");
    const char *identity = NULL;
    for (size_t i = 0; (header = mcptt_message_header_at(message, i)); i++) {
        mcptt_text named = mcptt_header_uri(header->value);
        if (!text_is(header->name, by_from ? "From" : "P-Preferred-Identity") ||
            named.size >= URI_ROOM || !named.size)
            continue;
        snprintf(uri, URI_ROOM, "%.*s", TEXT_ARGS(named));
        const struct world_user *known = world_user_at(host->world, uri);
        if (known)
            return known->user.public_id;
        identity = uri;
    }
    return identity;
}

/* What the target of a command is, where the world knows. */
static void classify_target(const struct world *world, mcptt_event *event)
{
    const struct world_group *known = world_group(world, event->target);
    bool is_alias = known && known->config.policy & MCPTT_GROUP_FUNCTIONAL_ALIAS;
    if (is_alias &&
        (event->command == MCPTT_COMMAND_CALL || event->command == MCPTT_COMMAND_EMERGENCY))
        event->flags |= MCPTT_WITH_CALLED_ALIAS;
    if ((!known || is_alias) && !event->call_type)
        event->call_type = MCPTT_CALL_PRIVATE;
}

bool host_take(struct host *host, mcptt_input input, mcptt_error *error)
{
    char uri[URI_ROOM];
    mcptt_event event = input.event ? *input.event : (mcptt_event){0};
    event.size = sizeof event;
    if (event.type == MCPTT_EVENT_COMMAND && event.target)
        classify_target(host->world, &event);
    if (event.message && !input.asserted_identity && !role_is_device(host->role))
        input.asserted_identity = vouched_identity(host, event.message, uri);
    input.size = sizeof input;
    input.event = &event;
    return !mcptt_host_take(host->library, &input, error);
}

bool host_affiliate(struct host *host, const char *group, const char *user, bool affiliated,
                    mcptt_error *error)
{
    const struct world_group *known = world_group(host->world, group);
    if (!known)
        return host_fail(error, "the world has no group \"%s\"", group);
    if (mcptt_group_set_affiliated(known->group, user, affiliated, error))
        return false;
    char id[URI_ROOM];
    mcptt_identity_normalise(user, id, sizeof id);
    json_t *change = json_pack("{s{sb}}", known->id, id, affiliated);
    if (!host->affiliations)
        host->affiliations = json_object();
    bool recorded = json_object_update_recursive(host->affiliations, change) == 0;
    json_decref(change);
    return recorded || host_no_memory(error);
}

const mcptt_output *host_next(struct host *host)
{
    const mcptt_output *output = mcptt_host_next(host->library);
    bool is_decision = output && output->kind == MCPTT_OUTPUT_DECISION;
    for (size_t i = 0; is_decision && i < output->decision->action_count; i++) {
        const mcptt_indication *told = output->decision->actions[i]->indication;
        if (told && told->type == MCPTT_INDICATE_IMPLICIT_AFFILIATION)
            host_affiliate(host, told->group, told->user, true, &(mcptt_error){0});
    }
    return output;
}

const mcptt_session *host_session(const struct host *host, uint64_t id)
{
    const mcptt_session *session = NULL;
    mcptt_host_session(host->library, id, &session, NULL);
    return session;
}

size_t host_count(const struct host *host, mcptt_count what)
{
    size_t count = 0;
    EACH_SESSION (session, host)
        count += mcptt_session_count(session, what);
    return count;
}

static bool is_owned_by_users(mcptt_role role)
{
    return role == MCPTT_ROLE_PARTICIPATING || role_is_device(role);
}

const char *world_owner(const struct world *world, mcptt_role role, const char *name)
{
    const struct world_user *user = is_owned_by_users(role) ? world_user(world, name) : NULL;
    const struct world_group *group = is_owned_by_users(role) ? NULL : world_group(world, name);
    if (user)
        return user->id;
    return group ? group->id : NULL;
}

const char *host_owner(const struct host *host, mcptt_role role, const char *name,
                       mcptt_error *error)
{
    const char *owner = world_owner(host->world, role, name);
    if (!owner)
        host_fail(error, "the world has no %s \"%s\"", is_owned_by_users(role) ? "user" : "group",
                  name ? name : "");
    return owner;
}
