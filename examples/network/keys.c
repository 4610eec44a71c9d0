/* A key for each pair of parties. They follow from the seed, so they keep nothing secret. */
#include "host/hops.h"
#include "network/network.h"

bool network_make_keys(struct network *network, const struct party *party)
{
    uint64_t seed = network->seed;
    for (size_t lane = 0; lane <= party->lane; lane++) {
        const struct party *other = network->parties[lane];
        const struct party *client = other->role == MCPTT_ROLE_CLIENT ? other : party;
        bool is_csk = client->role == MCPTT_ROLE_CLIENT;
        uint32_t id = (is_csk ? 0x20000000U : 0x30000000U) | (uint32_t)(lane << 8 | party->lane);
        uint8_t secret[SECRET_SIZE];
        for (size_t i = 0; i < sizeof secret; i++)
            secret[i] = (uint8_t)seeded_next(&seed);
        const mcptt_key *key =
            world_make_key(network->world, id, secret, is_csk ? client->user->id : other->contact,
                           &network->error);
        if (!key)
            return false;
        network->keys[lane][party->lane] = network->keys[party->lane][lane] = key;
    }
    return true;
}

const mcptt_hop *network_hop(struct host *host, const mcptt_neighbour *neighbour)
{
    const struct party *party = (const struct party *)host;
    struct network *network = party->network;
    const struct party *other =
        neighbour->send ? network_receiver(network, party, neighbour->send) : network->sender;
    if (!other)
        return NULL;
    network->hop = (mcptt_hop){sizeof network->hop, &network->keys[party->lane][other->lane], 1};
    return &network->hop;
}
