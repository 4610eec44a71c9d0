/* One of Kamailio's processes as a host. It holds nothing but a cache. */
#ifndef KAMAILIO_WORKER_H
#define KAMAILIO_WORKER_H

#include "host/host.h"
#include "kamailio/redis_store.h"

struct worker {
    struct host host;
    struct redis_store store;
    const char *proxy;  /* a URI: where all requests go */
    bool is_store_away; /* the log has been told */
};

/* All machines must agree on it. */
uint64_t wall_clock_ms(void);
/* Whether a refusal now would reach tm before it repeats a request. Otherwise a repeat may be in
 * some node's queue, and be carried out after all. */
bool can_be_refused(uint64_t arrival_ms);

/* After the fork, so that each has a secret and a connection of its own. */
bool worker_open(struct worker *worker);
/* `arrival_ms` is when the dispatcher first had the message. `must_last` if its sender will act on
 * it whatever the answer, as on a BYE. */
bool worker_receive(struct worker *worker, mcptt_input input, uint64_t arrival_ms, bool must_last);
/* Timers, repeats, and whatever a dead node has left. */
void worker_tick(struct worker *worker);

#endif
