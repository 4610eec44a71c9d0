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

/* After the fork, so that each has a secret and a connection of its own. */
bool worker_open(struct worker *worker);
bool worker_receive(struct worker *worker, mcptt_input input);
/* Timers, repeats, and whatever a dead node has left. */
void worker_tick(struct worker *worker);

#endif
