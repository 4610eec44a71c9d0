/* The keys in a world file. No error quotes one, and its text is wiped once it is read. */
#include "host/hops.h"
#include "host/schema.h"

#include <stdlib.h>
#include <string.h>

static bool read_hex(const json_t *value, uint8_t *bytes, size_t count)
{
    const char *text = json_string_value(value);
    if (!text || strlen(text) != 2 * count || strspn(text, "0123456789abcdefABCDEF") != 2 * count)
        return false;
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    return true;
}

/* Adds one to the hop for each identity, or for the entry's own. */
static bool read_key(struct loader *loader, const struct place *place, json_t *entry,
                     const char *const *identities, mcptt_hop *hop)
{
    uint8_t id[4];
    uint8_t secret[SECRET_SIZE];
    const json_t *identity = json_object_get(entry, "identity");
    const char *const own[] = {json_string_value(identity), NULL};
    size_t optional = (size_t)(identity != NULL) + (json_object_get(entry, "public-id") != NULL);
    if (!json_is_object(entry) || json_object_size(entry) != 2 + optional)
        return loader_fail(loader, place,
                           "expected \"id\", \"key\", and at most \"identity\" and \"public-id\"");
    if (identity && (!own[0] || !*own[0]))
        return loader_fail(loader, &(struct place){place, "identity"}, "expected a text");
    if (!read_hex(json_object_get(entry, "id"), id, sizeof id))
        return loader_fail(loader, &(struct place){place, "id"},
                           "expected a text of 8 hexadecimal digits");
    if (!read_hex(json_object_get(entry, "key"), secret, sizeof secret))
        return loader_fail(loader, &(struct place){place, "key"},
                           "expected a text of 32 hexadecimal digits");
    uint32_t number = (uint32_t)id[0] << 24 | (uint32_t)id[1] << 16 | (uint32_t)id[2] << 8 | id[3];
    const mcptt_key **keys = (const mcptt_key **)hop->keys;
    mcptt_error error = {0};
    for (identities = identity ? own : identities; *identities && !error.code; identities++)
        keys[hop->key_count++] = world_make_key(loader->world, number, secret, *identities, &error);
    explicit_bzero(secret, sizeof secret);
    return !error.code || loader_fail(loader, place, "%s", error.message);
}

/* `value` is one key, a list, or NULL. */
static bool read_hop(struct loader *loader, const struct place *place, json_t *value,
                     const char *const *identities, mcptt_hop *hop)
{
    size_t count = json_is_array(value) ? json_array_size(value) : 1;
    size_t each = 1;
    while (identities[each])
        each++;
    if (!value)
        return true;
    if (!count)
        return loader_fail(loader, place, "the list is empty; leave it out for a plain hop");
    *hop = (mcptt_hop){sizeof *hop, loader_take(loader, count * each, sizeof(mcptt_key *))};
    bool ok = hop->keys;
    if (!json_is_array(value))
        return ok && read_key(loader, place, value, identities, hop);
    for (size_t i = 0; ok && i < count; i++)
        ok = read_key(loader, &(struct place){place, NULL, i}, json_array_get(value, i), identities,
                      hop);
    return ok;
}

static void wipe_keys(const json_t *value)
{
    for (size_t i = 0; i < (json_is_array(value) ? json_array_size(value) : value != NULL); i++) {
        const json_t *key =
            json_object_get(json_is_array(value) ? json_array_get(value, i) : value, "key");
        if (json_is_string(key))
            explicit_bzero((char *)json_string_value(key), json_string_length(key));
    }
}

/* The protection that the service configuration turns off for one kind of hop. */
static uint64_t exemptions_in(const struct world *world, uint64_t (*of_hop)(const mcptt_document *))
{
    uint64_t exemptions = 0;
    for (size_t i = 0; i < world->document_count; i++)
        exemptions |= of_hop(world->documents[i].read);
    return exemptions;
}

static bool read_devices(struct loader *loader, const struct place *place, const json_t *value,
                         struct world_user *user)
{
    user->csk.exemptions = exemptions_in(loader->world, mcptt_document_exemptions);
    user->device_keys = loader_take(loader, user->csk.key_count, sizeof *user->device_keys);
    for (size_t i = 0; user->device_keys && i < user->csk.key_count; i++) {
        const json_t *named =
            json_object_get(json_is_array(value) ? json_array_get(value, i) : value, "public-id");
        if (!named)
            continue;
        size_t size =
            json_is_string(named) ? mcptt_identity_normalise(json_string_value(named), NULL, 0) : 0;
        if (!size)
            return loader_fail(loader, place, "\"public-id\": expected a URI");
        char *id = loader_take(loader, size + 1, 1);
        if (!id)
            return false;
        mcptt_identity_normalise(json_string_value(named), id, size + 1);
        user->device_keys[i] = (struct device_key){
            id, {sizeof(mcptt_hop), &user->csk.keys[i], 1, user->csk.exemptions}};
    }
    return user->device_keys;
}

bool keys_read_csk(struct loader *loader, const struct place *place, const json_t *object,
                   struct world_user *user)
{
    json_t *value = json_object_get(object, "csk");
    const struct place here = {place, "csk"};
    bool ok = read_hop(loader, &here, value, (const char *const[]){user->user.mcptt_id, NULL},
                       &user->csk) &&
              (!value || read_devices(loader, &here, value, user));
    wipe_keys(value);
    return ok;
}

/* A function sends under its own service identity, and takes any of the world's. */
static bool read_spk_of(struct loader *loader, json_t *value, bool controls, mcptt_hop *hop)
{
    const mcptt_config *config = &loader->world->config;
    const char *const named[] = {config->originating, config->terminating, config->controlling,
                                 config->private_controlling};
    const char *identities[COUNT_OF(named) + 1] = {config->host};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(named); i++) {
        const char *identity = named[(i + (controls ? 2 : 0)) % COUNT_OF(named)];
        if (identity)
            identities[count++] = identity;
    }
    return read_hop(loader, &(struct place){&(struct place){NULL, "server"}, "spk"}, value,
                    identities, hop);
}

bool keys_read_spk(struct loader *loader)
{
    struct world *world = loader->world;
    json_t *value = json_object_get(json_object_get(world->document, "server"), "spk");
    bool ok = read_spk_of(loader, value, false, &world->participating_spk) &&
              read_spk_of(loader, value, true, &world->controlling_spk);
    world->participating_spk.exemptions = world->controlling_spk.exemptions =
        exemptions_in(world, mcptt_document_server_exemptions);
    wipe_keys(value);
    return ok;
}
