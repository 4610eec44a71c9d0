/* Roles wired together in memory, on a clock of their own. Each party is a host of its own, and
 * SIP passes between them as wire text. There is no transaction layer: no 100, no retransmission,
 * and no ACK of a failure. */
#ifndef NETWORK_NETWORK_H
#define NETWORK_NETWORK_H

#include "host/host.h"
#include "network/ladder.h"

struct party {
    struct host host; /* first, since its callbacks give that */
    struct network *network;
    size_t lane; /* its index */
    mcptt_role role;
    const struct world_user *user; /* of a client or IWF */
    struct party *home;            /* a client's participating function */
    char contact[64];
    uint32_t leg_on_ports[32]; /* where MCPC arrives at a client */
};

/* A message in flight. */
struct packet {
    struct packet *next;
    struct party *from, *to;

    bool in_dialog;
    mcptt_text wire;   /* SIP; or none, and then */
    mcptt_event event; /* MCPC, as the client's event */
    char text[];
};

/* Set `world`, `seed` and perhaps `is_protected`, and leave the rest zero. A function that returns
 * false or NULL has written `error`. */
struct network {
    struct world *world;
    uint64_t seed;
    bool is_protected; /* with another key on each hop */
    const mcptt_key *keys[LADDER_LANES][LADDER_LANES];
    mcptt_hop hop;
    const struct party *sender; /* of the packet that is being delivered */
    uint64_t now_ms;
    struct party *parties[LADDER_LANES];
    size_t party_count;
    struct packet *packets; /* oldest first */

    struct ladder ladder;
    mcptt_error error;
};

/* Adds a party and its lane, left to right. `label` names the lane, and `name` the host
 * NAME.example.org. `user` is the MCPTT ID of a client or IWF, and else NULL. */
struct party *network_add(struct network *network, const char *name, const char *label,
                          mcptt_role role, const char *user);
void network_clear(struct network *network);

/* Gives an event to a party's session of `owner`, and puts what it sends in flight. `label` is for
 * the ladder. */
bool network_tell(struct network *network, struct party *party, const char *owner,
                  const mcptt_event *event, const char *label);
/* Takes any packet out of flight. The caller delivers it, or not, and frees it. */
void network_take(struct network *network, const struct packet *packet);
bool network_deliver(struct network *network, const struct packet *packet);
/* Delivers packets in order, a few milliseconds apart, until none is left. */
bool network_settle(struct network *network);
/* Moves the clock to the soonest timer, which must have that name, and fires it. */
bool network_fire(struct network *network, const char *name);

/* Between the files of this directory. */
struct party *network_receiver(struct network *network, const struct party *from,
                               const mcptt_send *send);
/* Of a new party with each of the others. */
bool network_make_keys(struct network *network, const struct party *party);
const mcptt_hop *network_hop(struct host *host, const mcptt_neighbour *neighbour);
struct party *network_device(const struct network *network, const struct world_user *user);
mcptt_priority priority_shown(const mcptt_message *message);
/* Says which request or response it is. */
void rung_label(struct rung *rung, const mcptt_message *message, bool in_dialog);
struct rung rung_of_packet(const struct packet *packet, const mcptt_message *message);
struct rung rung_of_event(const struct party *party, const mcptt_event *event, const char *label);
/* Adds the rung, with the decision that it led to and what that shows to the user. */
bool network_record(struct network *network, struct rung *rung, const mcptt_decision *decision);

#endif
