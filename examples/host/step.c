/* One step of a host: route, load the context, decide, commit, and keep the books. */
#include "host/host.h"

#include <errno.h>
#include <jansson.h>
#include <string.h>
#include <sys/random.h>

/* The user whose public identity a header value such as "A <b>" <sip:a@example.org> names. */
static const struct world_user *user_in(const struct world *world, mcptt_text value)
{
    char uri[1024];
    mcptt_text found = mcptt_header_uri(value);
    if (found.size >= sizeof uri)
        return NULL;
    snprintf(uri, sizeof uri, "%.*s", TEXT_ARGS(found));
    return world_user_at(world, uri);
}

static const struct world_user *user_named_by(const struct world *world,
                                              const mcptt_message *message, const char *name)
{
    const mcptt_header *header = NULL;
    const struct world_user *user = NULL;
    for (size_t i = 0; !user && (header = mcptt_message_header_at(message, i)); i++)
        if (header->value.size && text_is(header->name, name))
            user = user_in(world, header->value);
    return user;
}

/* These hosts stand in for the SIP core, which would authenticate a request's preferred identity
 * and then assert it. They take the sender's word, which a real host must not. */
static const struct world_user *vouched_user(const struct host *host, const mcptt_message *message)
{
    if (mcptt_message_status(message) || mcptt_message_header(message, "P-Asserted-Identity"))
        return NULL;
    const mcptt_header *to = mcptt_message_header(message, "To");
    bool in_dialog = to && mcptt_header_parameter(to->value, "tag").size;
    bool by_from =
        host->believes_from && !in_dialog && !mcptt_message_header(message, "P-Preferred-Identity");
    return user_named_by(host->world, message, by_from ? "From" : "P-Preferred-Identity");
}

static const struct world_user *caller(const struct host *host, const mcptt_message *message,
                                       const char *asserted)
{
    const struct world_user *user = world_user_at(host->world, asserted);
    if (!user) /* the route has the SIP URI, but the binding may be to the tel URI beside it */
        user = user_named_by(host->world, message, "P-Asserted-Identity");
    return user ? user : vouched_user(host, message);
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
        user = caller(host, message, route.id);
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

static bool draw_random(struct host *host, uint8_t random[16], mcptt_error *error)
{
    if (!host->seeded)
        return getrandom(random, 16, 0) == 16 || host_fail(error, "getrandom: %s", strerror(errno));
    for (size_t i = 0; i < 16; i++)
        random[i] = (uint8_t)seeded_next(&host->seed);
    return true;
}

static const mcptt_group *group_named(const struct world *world, const char *id)
{
    const struct world_group *known = world_group(world, id);
    return known ? known->group : NULL;
}

/* Adds whom and what a server's message is about. */
static void load_subject(const struct host *host, const struct host_session *session,
                         const mcptt_message *message, mcptt_context *context)
{
    const struct world *world = host->world;
    mcptt_role role = mcptt_session_role(session->session);
    mcptt_route route = {.size = sizeof route};
    if (mcptt_route_message_from(&world->config, role, host->sender, message, &route, NULL))
        return;
    const struct world_user *vouched = vouched_user(host, message);
    if (vouched)
        context->asserted_identity = vouched->user.public_id;
    if (session->user) {
        context->group = group_named(world, route.group);
    } else if (!session->group && role == MCPTT_ROLE_CONTROLLING) {
        const struct world_user *sender = world_user(world, route.user);
        context->user = sender ? &sender->user : NULL;
    }
}

const char *host_contact(const struct host *host, const struct host_session *session)
{
    const mcptt_config *config = &host->world->config;
    if (host->contact)
        return host->contact;
    if (role_is_device(mcptt_session_role(session->session)) && session->user &&
        session->user->contact)
        return session->user->contact;
    return config->contact ? config->contact : config->host;
}

static bool decide(struct host *host, const struct host_session *session, mcptt_event event,
                   uint64_t now_ms, mcptt_decision **decision, mcptt_error *error)
{
    const struct world *world = host->world;
    bool is_device = role_is_device(mcptt_session_role(session->session));
    mcptt_config config = world->config;
    config.contact = host_contact(host, session);
    mcptt_context context = {
        .size = sizeof context,
        .config = &config,
        .user = session->user ? &session->user->user : NULL,
        .group = session->group ? session->group->group : group_named(world, event.target),
        .media_address = world->media_address,
        .other_media_address = world->other_media_address,
        .first_port = session->ports.first,
        .port_count = session->ports.count,
        .overloaded = world->overloaded,
        .now_ms = now_ms,
        .sender = event.type == MCPTT_EVENT_MESSAGE ? host->sender : MCPTT_SENDER_UNKNOWN,
    };
    mcptt_credentials credentials;
    if (is_device && session->user && session->user->password) {
        credentials = (mcptt_credentials){sizeof credentials, session->user->username,
                                          text_from(session->user->password)};
        context.credentials = &credentials;
    }
    if (event.type == MCPTT_EVENT_MESSAGE && !is_device)
        load_subject(host, session, event.message, &context);
    if (event.type == MCPTT_EVENT_COMMAND && event.target && !context.group && !event.call_type)
        event.call_type = MCPTT_CALL_PRIVATE;
    if (event.type == MCPTT_EVENT_COMMAND && !event.target && session->user)
        context.group = group_named(world, session->user->user.emergency_group);
    if (!draw_random(host, context.random, error) ||
        mcptt_decide(session->session, &context, &event, decision, error))
        return false;
    if (event.target || event.command < MCPTT_COMMAND_EMERGENCY ||
        event.command > MCPTT_COMMAND_CANCEL_ALERT)
        return true;

    /* An alert goes by its group's settings, and only the session knows the group of the call that
     * is up. Deciding changes nothing, so ask again. */
    context.group = group_named(world, (*decision)->subject);
    mcptt_decision_free(*decision);
    return !mcptt_decide(session->session, &context, &event, decision, error);
}

bool host_affiliate(struct host *host, const char *group, const char *user, bool affiliated,
                    mcptt_error *error)
{
    const struct world_group *known = world_group(host->world, group);
    if (!known)
        return host_fail(error, "the world has no group \"%s\"", group);
    if (mcptt_group_set_affiliated(known->group, user, affiliated, error))
        return false;
    char id[1024];
    mcptt_identity_normalise(user, id, sizeof id);
    json_t *change = json_pack("{s{sb}}", known->id, id, affiliated);
    if (!host->affiliations)
        host->affiliations = json_object();
    bool recorded = json_object_update_recursive(host->affiliations, change) == 0;
    json_decref(change);
    return recorded || host_no_memory(error);
}

static bool record_affiliations(struct host *host, const mcptt_decision *decision,
                                mcptt_error *error)
{
    for (size_t i = 0; i < decision->action_count; i++) {
        const mcptt_indication *told = decision->actions[i]->indication;
        if (told && told->type == MCPTT_INDICATE_IMPLICIT_AFFILIATION &&
            !host_affiliate(host, told->group, told->user, true, error))
            return false;
    }
    return true;
}

bool host_decide(struct host *host, struct host_session *session, const mcptt_event *event,
                 uint64_t now_ms, struct host_step *step, mcptt_error *error)
{
    *step = (struct host_step){.session = session};
    if (decide(host, session, *event, now_ms, &step->decision, error) &&
        !mcptt_session_commit(session->session, step->decision, error) &&
        host_bind(host, session, step->decision, error) &&
        record_affiliations(host, step->decision, error))
        return true;
    host_step_end(host, step);
    return false;
}

void host_step_end(struct host *host, struct host_step *step)
{
    mcptt_decision_free(step->decision);
    if (step->session)
        host_release(host, step->session);
    *step = (struct host_step){0};
}
