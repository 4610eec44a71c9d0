/* The table of sessions: by number, by role and owner, and by key. */
#include "host/host.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

bool role_is_device(mcptt_role role)
{
    return role == MCPTT_ROLE_CLIENT || role == MCPTT_ROLE_IWF;
}

static bool is_owned_by_users(mcptt_role role)
{
    return role == MCPTT_ROLE_PARTICIPATING || role_is_device(role);
}

static struct map *owners(struct host *host, const struct host_session *session)
{
    return &host->by_owner[mcptt_session_role(session->session)];
}

/* The range that starts at `wanted`, or with 0 any that is free. */
static struct ports take_private_ports(struct host *host, uint32_t wanted)
{
    struct ports pool = host->world->private_ports;
    size_t count = pool.count / PRIVATE_CALL_PORTS;
    unsigned char *taken = host->private_ports_taken;
    const unsigned char *unused = memchr(taken, 0, count);
    size_t slot = unused ? (size_t)(unused - taken) : count;
    if (wanted)
        slot = (wanted - pool.first) / PRIVATE_CALL_PORTS;
    if (slot >= count || taken[slot])
        return host->world->shared_ports;
    taken[slot] = 1;
    return (struct ports){(uint16_t)(pool.first + slot * PRIVATE_CALL_PORTS), PRIVATE_CALL_PORTS};
}

static struct ports ports_for(struct host *host, const struct host_session *entry, uint32_t wanted)
{
    mcptt_role role = mcptt_session_role(entry->session);
    if (entry->user && role == MCPTT_ROLE_PARTICIPATING)
        return entry->user->served_ports;
    if (entry->user)
        return role == MCPTT_ROLE_CLIENT ? entry->user->client_ports : entry->user->iwf_ports;
    if (role != MCPTT_ROLE_CONTROLLING || !*mcptt_session_owner(entry->session))
        return host->world->shared_ports;
    return entry->group ? entry->group->ports : take_private_ports(host, wanted);
}

/* A saved session has its owner as an earlier release has spelt it. */
static const char *owner_of(const struct host_session *entry)
{
    if (entry->user)
        return entry->user->id;
    return entry->group ? entry->group->id : mcptt_session_owner(entry->session);
}

static void end_session(struct host *host, struct host_session *entry)
{
    if (!entry->user && !entry->group && entry->ports.count)
        host->private_ports_taken[(entry->ports.first - host->world->private_ports.first) /
                                  PRIVATE_CALL_PORTS] = 0;
    map_remove(owners(host, entry), owner_of(entry));
    map_remove(&host->by_number, numeral(entry->number).text);
    mcptt_session_free(entry->session);
    free(entry);
}

struct host_session *host_adopt(struct host *host, mcptt_session *loaded, uint32_t number,
                                uint32_t first_port, mcptt_error *error)
{
    struct host_session *entry = calloc(1, sizeof *entry);
    if (!entry) {
        mcptt_session_free(loaded);
        host_no_memory(error);
        return NULL;
    }
    const char *owner = mcptt_session_owner(loaded);
    entry->session = loaded;
    entry->number = number;
    if (is_owned_by_users(mcptt_session_role(loaded)))
        entry->user = world_user(host->world, owner);
    else
        entry->group = world_group(host->world, owner);
    entry->ports = ports_for(host, entry, first_port);
    if (number > host->last_number)
        host->last_number = number;
    if (map_put(&host->by_number, numeral(number).text, entry) &&
        (!*owner || map_put(owners(host, entry), owner_of(entry), entry)))
        return entry;
    end_session(host, entry);
    host_no_memory(error);
    return NULL;
}

struct host_session *host_session_new(struct host *host, mcptt_role role, const char *owner,
                                      mcptt_error *error)
{
    mcptt_session *session = NULL;
    if (mcptt_session_new(role, owner, NULL, &session, error))
        return NULL;
    return host_adopt(host, session, host->last_number + 1, 0, error);
}

struct host_session *host_session(struct host *host, mcptt_role role, const char *owner,
                                  mcptt_error *error)
{
    const struct world_user *user = is_owned_by_users(role) ? world_user(host->world, owner) : NULL;
    const struct world_group *group =
        is_owned_by_users(role) ? NULL : world_group(host->world, owner);
    if (!user && !group) {
        host_fail(error, "the world has no %s \"%s\"", is_owned_by_users(role) ? "user" : "group",
                  owner ? owner : "");
        return NULL;
    }
    const char *id = user ? user->id : group->id;
    struct host_session *known = map_get(&host->by_owner[role], id);
    return known ? known : host_session_new(host, role, id, error);
}

struct host_session *host_session_numbered(const struct host *host, uint32_t number)
{
    return map_get(&host->by_number, numeral(number).text);
}

struct host_session *host_session_next(const struct host *host, void **cursor)
{
    return map_next(&host->by_number, cursor);
}

bool host_is_spent(const struct host_session *session)
{
    return !session->user && !session->group &&
           !mcptt_session_count(session->session, MCPTT_COUNT_RECORDS);
}

void host_release(struct host *host, struct host_session *session)
{
    if (host_is_spent(session))
        end_session(host, session);
}

bool host_bind(struct host *host, struct host_session *session, const mcptt_decision *decision,
               mcptt_error *error)
{
    /* Devices are not routed to, and their keys must not hide a server's in the same host. */
    if (role_is_device(mcptt_session_role(session->session)))
        return true;
    for (size_t i = 0; i < decision->unbind_count; i++)
        if (map_get(&host->by_key, decision->unbind[i]) == session)
            map_remove(&host->by_key, decision->unbind[i]);
    for (size_t i = 0; i < decision->bind_count; i++)
        if (!map_put(&host->by_key, decision->bind[i], session))
            return host_no_memory(error);
    return true;
}

void host_clear(struct host *host)
{
    while (map_size(&host->by_number))
        end_session(host, host_session_next(host, &(void *){NULL}));
    for (size_t i = 0; i < COUNT_OF(host->by_owner); i++)
        map_clear(&host->by_owner[i]);
    map_clear(&host->by_number);
    map_clear(&host->by_key);
    json_decref(host->affiliations);
    host->affiliations = NULL;
}
