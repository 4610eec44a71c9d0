#include "host/hops.h"

#include <stdlib.h>
#include <string.h>

#ifdef WITH_PROTECTION
const mcptt_filter *protection_filter(void)
{
    return mcptt_protect_filter();
}

bool protection_claim(const mcptt_message *message, mcptt_claim *claim, mcptt_error *error)
{
    *claim = (mcptt_claim){.size = sizeof *claim};
    return !mcptt_message_claim(message, NULL, claim, error);
}

const mcptt_key *world_make_key(struct world *world, uint32_t id, const uint8_t *secret,
                                const char *identity, mcptt_error *error)
{
    mcptt_hop *all = &world->any_key;
    const mcptt_key **keys = realloc((void *)all->keys, (all->key_count + 1) * sizeof(mcptt_key *));
    if (!keys) {
        host_no_memory(error);
        return NULL;
    }
    *all = (mcptt_hop){sizeof *all, keys, all->key_count, MCPTT_NO_INTEGRITY};
    mcptt_key_config config = {sizeof config, id, {(const char *)secret, SECRET_SIZE}, identity};
    mcptt_key *key = NULL;
    if (!mcptt_key_new(&config, &key, error))
        keys[all->key_count++] = key;
    return key;
}

void world_free_keys(struct world *world)
{
    for (size_t i = 0; i < world->any_key.key_count; i++)
        mcptt_key_free((mcptt_key *)world->any_key.keys[i]);
    free((void *)world->any_key.keys);
}
#else
const mcptt_filter *protection_filter(void)
{
    return NULL;
}

bool protection_claim(const mcptt_message *message, mcptt_claim *claim, mcptt_error *error)
{
    (void)message, (void)error;
    *claim = (mcptt_claim){.size = sizeof *claim};
    return true;
}

const mcptt_key *world_make_key(struct world *world, uint32_t id, const uint8_t *secret,
                                const char *identity, mcptt_error *error)
{
    (void)world, (void)id, (void)secret, (void)identity;
    host_fail(error, "this build has no protection, for lack of OpenSSL's libcrypto");
    return NULL;
}

void world_free_keys(struct world *world)
{
    (void)world;
}
#endif

/* Any of a user's keys is taken. A device that has its own is sent to under that. */
static const mcptt_hop *hop_of_user(const struct world_user *user, const mcptt_neighbour *neighbour)
{
    for (size_t i = 0; neighbour->send && neighbour->public_id && i < user->csk.key_count; i++) {
        const struct device_key *key = &user->device_keys[i];
        if (key->public_id && strcmp(key->public_id, neighbour->public_id) == 0)
            return &key->hop;
    }
    return &user->csk;
}

const mcptt_hop *world_hop(const struct world *world, const mcptt_neighbour *neighbour)
{
    const struct world_user *user = world_user(world, neighbour->user);
    bool controls =
        neighbour->role == MCPTT_ROLE_CONTROLLING || neighbour->role == MCPTT_ROLE_NON_CONTROLLING;
    const mcptt_hop *hop = controls ? &world->controlling_spk : &world->participating_spk;
    /* Whoever a stranger turns out to be, their own key is asked for next. */
    if (neighbour->has_csk)
        hop = user ? hop_of_user(user, neighbour) : neighbour->message ? &world->any_key : NULL;
    return hop && hop->key_count ? hop : NULL;
}

mcptt_message *world_reveal(const struct world *world, const mcptt_message *message,
                            mcptt_error *error)
{
    mcptt_claim claim;
    mcptt_hop hop = world->any_key;
    mcptt_message *plain = NULL;
    if (!protection_claim(message, &claim, error))
        return NULL;
    hop.exemptions = claim.is_signed ? 0 : MCPTT_NO_INTEGRITY;
    protection_filter()->unprotect(&hop, message, NULL, &plain, error);
    return plain;
}
