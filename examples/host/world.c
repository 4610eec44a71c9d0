#include "host/hops.h"
#include "host/schema.h"

#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_IDENTITY = 1023
};

static void *find(const struct map *map, const char *uri)
{
    char id[LONGEST_IDENTITY + 1];
    return uri && mcptt_identity_normalise(uri, id, sizeof id) < sizeof id ? map_get(map, id)
                                                                           : NULL;
}

const struct world_user *world_user(const struct world *world, const char *mcptt_id)
{
    return find(&world->by_mcptt_id, mcptt_id);
}

const struct world_user *world_user_at(const struct world *world, const char *public_id)
{
    char number[LONGEST_IDENTITY + 1];
    const struct world_user *user = find(&world->by_public_id, public_id);
    if (user || mcptt_identity_number(public_id, number, sizeof number) >= sizeof number)
        return user;
    return map_get(&world->by_number, number);
}

const struct world_group *world_group(const struct world *world, const char *id)
{
    return find(&world->by_group_id, id);
}

const struct world_user *world_subscriber(const struct world *world, const char *username)
{
    return map_get(&world->by_username, username);
}

bool world_has_peer(const struct world *world, const struct endpoint *sender)
{
    for (size_t i = 0; world->peers && world->peers[i]; i++)
        if (endpoint_covers(&world->peer_addresses[i], sender))
            return true;
    return false;
}

const char *enrol(struct loader *loader, const struct place *place, struct map *map,
                  const char *uri, void *value)
{
    size_t size = mcptt_identity_normalise(uri, NULL, 0);
    char *id = loader_take(loader, size + 1, 1);
    if (!id)
        return NULL;
    mcptt_identity_normalise(uri, id, size + 1);
    if (size > LONGEST_IDENTITY)
        loader_fail(loader, place, "longer than %d bytes", LONGEST_IDENTITY);
    else if (map_get(map, id))
        loader_fail(loader, place, "\"%s\" is listed twice", uri);
    else if (map_put(map, id, value) || host_no_memory(loader->error))
        return id;
    return NULL;
}

/* Of two users with one number, the first is found by it. */
static bool enrol_number(struct loader *loader, struct world_user *entry)
{
    struct map *map = &loader->world->by_number;
    char number[LONGEST_IDENTITY + 1];
    size_t size = mcptt_identity_number(entry->user.public_id, number, sizeof number);
    return !size || size >= sizeof number || map_get(map, number) || map_put(map, number, entry) ||
           host_no_memory(loader->error);
}

static bool enrol_token(struct loader *loader, const struct place *place, struct world_user *entry)
{
    const char *token = entry->user.access_token;
    if (token && map_get(&loader->world->by_token, token))
        return loader_fail(loader, place, "another user has the same token");
    return !token || map_put(&loader->world->by_token, token, entry) ||
           host_no_memory(loader->error);
}

/* Of two users with one name, the last is found by it. */
static bool enrol_username(struct loader *loader, struct world_user *entry)
{
    const char *identity = entry->user.public_id ? entry->user.public_id : entry->user.mcptt_id;
    return !entry->password ||
           map_put(&loader->world->by_username,
                   entry->username ? entry->username : strchr(identity, ':') + 1, entry) ||
           host_no_memory(loader->error);
}

static bool read_user(struct loader *loader, const struct place *place, json_t *object)
{
    struct world *world = loader->world;
    struct world_user *entry =
        find(&world->by_mcptt_id, json_string_value(json_object_get(object, "mcptt-id")));
    if (!entry || entry->is_listed)
        entry = &world->users[world->user_count++];
    mcptt_user *user = &entry->user;
    user->size = sizeof *user;
    entry->is_listed = true;
    if (!schema_read(loader, place, object, user_keys, entry) ||
        !keys_read_csk(loader, place, object, entry))
        return false;
    if (json_object_get(object, "allow")) {
        user->may = user->allow >> ALLOW_BITS;
        user->allow &= (UINT64_C(1) << ALLOW_BITS) - 1;
    }
    if (!entry->id)
        entry->id = enrol(loader, &(struct place){place, "mcptt-id"}, &world->by_mcptt_id,
                          user->mcptt_id, entry);
    return entry->id && enrol_number(loader, entry) && enrol_username(loader, entry) &&
           enrol_token(loader, &(struct place){place, "access-token"}, entry) &&
           (!user->public_id || enrol(loader, &(struct place){place, "public-id"},
                                      &world->by_public_id, user->public_id, entry));
}

void add_user_to_member(const struct loader *loader, mcptt_member *member,
                        const struct world_user *user)
{
    if (loader->is_shared || (user && user->user.access_token))
        member->flags |= MCPTT_MEMBER_PUBLISHES;
    if (user && !member->organization)
        member->organization = user->user.organization;
}

static bool read_member(struct loader *loader, const struct place *place, json_t *value,
                        struct map *seen, const struct world_group *owner)
{
    mcptt_group *group = owner->group;
    struct member_entry entry = {.member.size = sizeof entry.member};
    mcptt_member *member = &entry.member;
    if (json_is_object(value) ? !schema_read(loader, place, value, member_keys, &entry)
                              : !schema_read_value(loader, place, value, member_keys, &entry))
        return false;
    const struct world_user *user = world_user(loader->world, member->mcptt_id);
    if (!json_object_get(value, "allow"))
        member->allow = (user ? user->user.allow : 0) | MCPTT_ALLOW_INITIATE | MCPTT_ALLOW_JOIN;
    if (user && !json_object_get(value, "allow"))
        member->allow = mcptt_member_rights(member->allow, owner->id, &user->user);
    member->allow &= ~entry.deny;
    add_user_to_member(loader, member, user);
    mcptt_error error;
    return enrol(loader, place, seen, member->mcptt_id, group) &&
           (!mcptt_group_set_member(group, member, &error) ||
            loader_fail(loader, place, "%s", error.message));
}

static bool read_members(struct loader *loader, const struct place *place, const json_t *list,
                         struct world_group *entry)
{
    struct map seen = {0};
    bool ok = true;

    for (size_t i = 0; ok && i < json_array_size(list); i++)
        ok = read_member(loader, &(struct place){place, NULL, i}, json_array_get(list, i), &seen,
                         entry);
    map_clear(&seen);
    return ok;
}

static bool read_affiliated(struct loader *loader, const struct place *place, const json_t *list,
                            mcptt_group *group)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        struct place here = {place, NULL, i};
        const char *id = NULL;
        if (!schema_read_value(loader, &here, json_array_get(list, i),
                               &(struct key){.kind = KEY_URI}, &id))
            return false;
        if (mcptt_group_set_affiliated(group, id, true, NULL))
            return loader_fail(loader, &here, "\"%s\" is not among the members", id);
    }
    return true;
}

static bool make_group(struct loader *loader, const struct place *place, struct world_group *entry)
{
    mcptt_error error;
    if (mcptt_group_new(&entry->config, NULL, &entry->group, &error))
        return loader_fail(loader, place, "%s", error.message);
    return (!entry->source || documents_add_members(loader, entry)) &&
           read_members(loader, &(struct place){place, "members"},
                        json_object_get(entry->listing, "members"), entry) &&
           read_affiliated(loader, &(struct place){place, "affiliated"},
                           json_object_get(entry->listing, "affiliated"), entry->group);
}

static bool read_group(struct loader *loader, const struct place *place, json_t *object)
{
    struct world *world = loader->world;
    struct place id = {place, "id"};
    struct world_group *entry =
        find(&world->by_group_id, json_string_value(json_object_get(object, "id")));
    if (!entry || entry->listing)
        entry = &world->groups[world->group_count++];
    entry->config.size = sizeof entry->config;
    entry->listing = object;
    if (!schema_read(loader, place, object, group_keys, entry))
        return false;
    if (!entry->config.type && !(entry->config.policy & MCPTT_GROUP_FUNCTIONAL_ALIAS))
        return loader_fail(loader, place, "the key \"type\" is missing");
    if (world_user(world, entry->config.id))
        return loader_fail(loader, &id, "\"%s\" is a user's MCPTT ID", entry->config.id);
    if (!entry->id)
        entry->id = enrol(loader, &id, &world->by_group_id, entry->config.id, entry);
    return entry->id && make_group(loader, place, entry);
}

static bool read_users(struct loader *loader, size_t of_documents)
{
    struct world *world = loader->world;
    const json_t *users = json_object_get(world->document, "users");
    world->users = loader_take(loader, of_documents + json_array_size(users), sizeof *world->users);
    bool ok = world->users && documents_add_users(loader);
    for (size_t i = 0; ok && i < json_array_size(users); i++)
        ok = read_user(loader, &(struct place){&(struct place){NULL, "users"}, NULL, i},
                       json_array_get(users, i));
    return ok;
}

static bool read_groups(struct loader *loader, size_t of_documents)
{
    struct world *world = loader->world;
    const json_t *groups = json_object_get(world->document, "groups");
    size_t most = of_documents + json_array_size(groups);
    size_t elsewhere = 0;
    world->groups = loader_take(loader, most, sizeof *world->groups);
    world->groups_elsewhere = loader_take(loader, most + 1, sizeof(const mcptt_group *));
    bool ok = world->groups && world->groups_elsewhere && documents_add_groups(loader);
    for (size_t i = 0; ok && i < json_array_size(groups); i++)
        ok = read_group(loader, &(struct place){&(struct place){NULL, "groups"}, NULL, i},
                        json_array_get(groups, i));
    for (size_t i = 0; ok && i < world->group_count; i++) {
        struct world_group *entry = &world->groups[i];
        ok = entry->group || make_group(loader, &(struct place){NULL, "documents"}, entry);
        if (entry->config.controlling)
            world->groups_elsewhere[elsewhere++] = entry->group;
    }
    return ok;
}

/* Where there is no room for two legs, all share one set. */
static bool count_ports(struct loader *loader)
{
    struct world *world = loader->world;
    unsigned room = (UINT16_MAX + 1U - world->first_port) / 4 * 4;
    if (world->port_count > room)
        return host_fail(loader->error, "server.media.port-count: the ports reach past 65535");
    if (!world->port_count && room >= 8)
        world->port_count = (uint16_t)room;
    return true;
}

static bool read_peers(struct loader *loader)
{
    struct world *world = loader->world;
    size_t count = 0;
    while (world->peers && world->peers[count])
        count++;
    world->peer_addresses = loader_take(loader, count + 1, sizeof *world->peer_addresses);
    for (size_t i = 0; world->peer_addresses && i < count; i++)
        endpoint_read(world->peers[i], &world->peer_addresses[i]);
    return world->peer_addresses;
}

static bool read_world(struct loader *loader)
{
    struct world *world = loader->world;
    size_t users = 0;
    size_t groups = 0;
    world->config.size = sizeof world->config;
    if (!documents_read(loader, &users, &groups) ||
        !schema_read(loader, NULL, world->document, world_keys, world))
        return false;
    if (world->other_media_address &&
        !strchr(world->other_media_address, ':') == !strchr(world->media_address, ':'))
        return host_fail(
            loader->error,
            "server.media: of address and other-address, one must be IPv4 and one IPv6");
    if (!read_peers(loader) || !keys_read_spk(loader) || !read_users(loader, users) ||
        !read_groups(loader, groups))
        return false;
    return !world->media_address || count_ports(loader);
}

static json_t *parse_json(mcptt_text text, mcptt_error *error)
{
    if (text_is_utf16(text)) {
        host_fail(error, "the file is in UTF-16 or UTF-32; save it as UTF-8");
        return NULL;
    }
    json_error_t fault;
    text = text_without_mark(text);
    json_t *document = json_loadb(text.data, text.size, JSON_REJECT_DUPLICATES, &fault);
    char *quoted = document ? NULL : strstr(fault.text, " near '");
    for (const char *at = quoted; at && *at; at++)
        if (strspn(at, "0123456789abcdefABCDEF") > 8) /* it may be a key */
            *quoted = '\0';
    if (!document)
        host_fail(error, "line %d, column %d: %s%s", fault.line, fault.column, fault.text,
                  json_error_code(&fault) == json_error_invalid_utf8 ? "; save it as UTF-8" : "");
    return document;
}

static struct world *parse_at(const char *path, mcptt_text json, bool is_shared, mcptt_error *error)
{
    struct loader loader = {calloc(1, sizeof *loader.world), NULL, error, path, is_shared};
    if (!loader.world) {
        host_no_memory(error);
        return NULL;
    }
    loader.world->document = parse_json(json, error);
    bool ok = loader.world->document &&
              !mcptt_session_new(MCPTT_ROLE_PARTICIPATING, "", NULL, &loader.probe, error) &&
              read_world(&loader);
    mcptt_session_free(loader.probe);
    if (ok)
        return loader.world;
    world_free(loader.world);
    return NULL;
}

struct world *world_parse(mcptt_text json, mcptt_error *error)
{
    return parse_at(NULL, json, false, error);
}

static struct world *load(const char *path, bool is_shared, mcptt_error *error)
{
    size_t size = 0;
    char *json = file_read(path, &size, error);
    struct world *world = json ? parse_at(path, (mcptt_text){json, size}, is_shared, error) : NULL;
    if (json)
        explicit_bzero(json, size);
    free(json);
    return world;
}

struct world *world_load(const char *path, mcptt_error *error)
{
    return load(path, false, error);
}

struct world *world_load_shared(const char *path, mcptt_error *error)
{
    return load(path, true, error);
}

void world_free(struct world *world)
{
    if (!world)
        return;
    for (size_t i = 0; i < world->group_count; i++)
        mcptt_group_free(world->groups[i].group);
    for (size_t i = 0; i < world->document_count; i++)
        mcptt_document_free(world->documents[i].read);
    world_free_keys(world);
    while (world->blocks) {
        struct block *block = world->blocks;
        world->blocks = block->next;
        free(block);
    }
    map_clear(&world->by_mcptt_id);
    map_clear(&world->by_public_id);
    map_clear(&world->by_number);
    map_clear(&world->by_token);
    map_clear(&world->by_username);
    map_clear(&world->by_group_id);
    json_decref(world->document);
    free(world);
}
