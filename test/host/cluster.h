/* Servers and clients, each a host with the library's transactions, on fake time. */
#ifndef TEST_HOST_CLUSTER_H
#define TEST_HOST_CLUSTER_H

#include "store.h"
#include "support/harness.h"

enum {
    NODES = 2,
    DEVICES = 3, /* of the first users. Requests to the others get no answer */
    MOST_USERS = 200
};

#define SERVER_ADDRESS "127.0.0.1:5060"

struct site {
    struct cluster *cluster;
    mcptt_host *host;
    mcptt_config config;
    mcptt_context context;
};

struct datagram {
    struct datagram *next;
    uint64_t at_ms;
    int from, to; /* a device, or -1 for the servers */
    const char *next_hop;
    uint64_t transaction;
    const char *wire;
};

struct cluster {
    struct memory_store store;
    bool has_store; /* without one there is one node */
    struct site nodes[NODES], devices[DEVICES];
    mcptt_user users[MOST_USERS];
    mcptt_group *groups[2]; /* FIREGROUND and STATION */
    /* Optional, for protect_cluster(). The hop of each device's user, as it and the nodes know it.
     */
    const mcptt_filter *filter;
    const mcptt_hop *at_device[DEVICES], *at_nodes[DEVICES];
    bool hides_senders;
    mcptt_allocator allocator;
    long fail_after; /* the nodes' allocation that fails; negative: none */
    uint64_t now_ms, random;
    unsigned loss, deaths, races; /* chances in a hundred */
    size_t die_at_write;          /* the node that makes it sends nothing more */
    bool holds_packets;           /* they go into `sent`, and no further */
    bool is_racing;

    struct datagram *in_flight;
    struct datagram *sent; /* by the servers, the latest first */
    const char *failure;   /* the last */
    bool port_taken[(UINT16_MAX + 1) / 4];
    size_t ports_taken;
};

/* The first `members` of the users are in both groups, and affiliated. */
struct cluster *cluster_new(bool has_store, int members);
/* Starts all anew, with the filter. */
void protect_cluster(struct cluster *cluster, const mcptt_filter *filter);
/* As after a crash. */
void restart_node(struct cluster *cluster, int node);
/* The first node of `to` takes over the saved sessions of that of `from`. */
void adopt_all(struct cluster *to, const struct cluster *from);

/* These carry out what follows. */
mcptt_result give(struct cluster *cluster, int node, int device, const char *wire);
void take_outputs(struct site *site);
void command(struct cluster *cluster, int device, mcptt_command what, const char *target);
void run_for(struct cluster *cluster, uint64_t duration_ms);

mcptt_client_state device_state(struct cluster *cluster, int device, const char *target);
mcptt_group_state focus_state(struct cluster *cluster, const char *group);
/* The first words of what the servers have sent since this was last asked, such as "100 INVITE". */
const char *take_sent(struct cluster *cluster);
/* The latest whose text starts so. */
const struct datagram *last_sent(const struct cluster *cluster, const char *start);
void assert_cluster_at_rest(struct cluster *cluster);

/* From user 0, as a client writes it. */
const char *call_from_client(const char *info, const char *callee);

#endif
