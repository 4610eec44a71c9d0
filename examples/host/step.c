/* One step of a host: load the context, decide, commit, and keep the books. */
#include "host/routing.h"

#include <errno.h>
#include <inttypes.h>
#include <jansson.h>
#include <string.h>
#include <sys/random.h>

static bool draw_random(struct host *host, uint8_t random[16], mcptt_error *error)
{
    if (!host->seeded)
        return getrandom(random, 16, 0) == 16 || host_fail(error, "getrandom: %s", strerror(errno));
    for (size_t i = 0; i < 16; i++)
        random[i] = (uint8_t)seeded_next(&host->seed);
    return true;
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

/* The user as this device knows them. One with no client ID gets one that follows from who it is.
 */
static mcptt_user device_user(const struct host *host, const struct world_user *known,
                              char client_id[URI_ROOM])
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
    snprintf(client_id, URI_ROOM, "urn:uuid:%08x-%04x-8%03x-8%03x-%012" PRIx64,
             (unsigned)(high >> 32), (unsigned)(high >> 16 & 0xffff), (unsigned)(high & 0xfff),
             (unsigned)(low >> 52), low & 0xffffffffffff);
    user.client_id = client_id;
    return user;
}

/* What the target of a command is, where the world knows. */
static void classify_target(const struct world *world, mcptt_event *event, mcptt_context *context)
{
    const struct world_group *known = world_group(world, event->target);
    if (known && known->config.policy & MCPTT_GROUP_FUNCTIONAL_ALIAS) {
        context->group = NULL;
        if (event->command == MCPTT_COMMAND_CALL || event->command == MCPTT_COMMAND_EMERGENCY)
            event->flags |= MCPTT_WITH_CALLED_ALIAS;
    }
    if (!context->group && !event->call_type)
        event->call_type = MCPTT_CALL_PRIVATE;
}

static const char *dedicated_group(const mcptt_user *user, mcptt_command command)
{
    if (user->flags & MCPTT_USER_SEPARATE_RIGHTS && command == MCPTT_COMMAND_IMMINENT_PERIL)
        return user->imminent_peril_group;
    return user->flags & MCPTT_USER_SEPARATE_RIGHTS && command == MCPTT_COMMAND_ALERT
               ? user->alert_group
               : user->emergency_group;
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
        .other_groups = world->groups_elsewhere,
        .sender = event.type == MCPTT_EVENT_MESSAGE ? host->sender : MCPTT_SENDER_UNKNOWN,
    };
    char identity[URI_ROOM];
    mcptt_user own = {0};
    if (is_device && session->user) {
        own = device_user(host, session->user, identity);
        context.user = &own;
    }
    mcptt_credentials credentials;
    if (own.mcptt_id && session->user->password) {
        const char *name = strchr(own.public_id ? own.public_id : own.mcptt_id, ':') + 1;
        credentials = (mcptt_credentials){sizeof credentials,
                                          session->user->username ? session->user->username : name,
                                          text_from(session->user->password)};
        context.credentials = &credentials;
    }
    if (event.type == MCPTT_EVENT_MESSAGE && !is_device)
        load_subject(host, session, event.message, &context, identity);
    if (event.type == MCPTT_EVENT_COMMAND && event.target)
        classify_target(world, &event, &context);
    if (event.type == MCPTT_EVENT_COMMAND && !event.target && session->user)
        context.group = group_named(world, dedicated_group(&session->user->user, event.command));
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

static bool bind_keys(struct host *host, struct host_step *step, mcptt_error *error)
{
    const mcptt_decision *decision = step->decision;
    bool serves_user = mcptt_session_role(step->session->session) == MCPTT_ROLE_PARTICIPATING;
    for (size_t i = 0; serves_user && i < decision->bind_count; i++) {
        const struct host_session *earlier = map_get(&host->by_key, decision->bind[i]);
        if (earlier && earlier != step->session && earlier->user) {
            step->displaced = earlier->number;
            step->identity = decision->bind[i];
        }
    }
    return host_bind(host, step->session, decision, error);
}

bool host_decide(struct host *host, struct host_session *session, const mcptt_event *event,
                 uint64_t now_ms, struct host_step *step, mcptt_error *error)
{
    *step = (struct host_step){.session = session};
    if (decide(host, session, *event, now_ms, &step->decision, error) &&
        !mcptt_session_commit(session->session, step->decision, error) &&
        bind_keys(host, step, error) && record_affiliations(host, step->decision, error))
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
