/* A message that is under way, as an item: so any host can repeat it, match its answer, or give up
 * on it. Times are those of RFC 3261 17, for datagrams. */
#ifndef MCPTT_HOST_TRANSACTION_H
#define MCPTT_HOST_TRANSACTION_H

#include "host/batch.h"

enum {
    T1_MS = 500,
    T2_MS = 4000,
    TRANSACTION_MS = 64 * T1_MS,
    RINGING_MS = 185000 /* timer C of RFC 3261 16.6 */
};

/* Stored: add to the end. */
enum stage {
    STAGE_NONE,
    STAGE_REPEATING, /* a request, or a response that must be acknowledged */
    STAGE_CALLING,   /* the same for an INVITE or a reliable 18x, whose intervals have no cap */
    STAGE_RINGING,   /* our INVITE has had a provisional response */
    STAGE_CANCELLED, /* and now only waits for the final one */
    STAGE_LINGERING  /* nothing is due; a repeat of the peer's gets `wire` again */
};

struct transaction {
    enum stage stage;
    uint64_t session;
    uint64_t send_id;    /* 0 if the session need not hear of its end */
    uint64_t request_id; /* of a response */
    uint64_t due_ms;
    uint32_t interval_ms;
    uint32_t left_ms; /* after `due_ms`. Time in which the store is away does not count */
    slice next_hop;   /* of a request */
    slice wire;       /* none if it went by mail. Once an INVITE rings, the start of its ACK */
};

/* Its stage is STAGE_NONE if the item is absent. */
struct transaction transaction_in(const struct touch *touch);

/* These write the item. */
void transaction_repeat(struct batch *batch, struct touch *touch, struct transaction transaction);
void transaction_wait(struct batch *batch, struct touch *touch, struct transaction transaction,
                      uint32_t duration_ms);
void transaction_linger(struct batch *batch, struct touch *touch, struct transaction transaction,
                        uint32_t duration_ms);

/* Gives its wire out as a packet, if it has one. */
void transaction_transmit(struct batch *batch, const struct touch *touch,
                          const struct transaction *transaction);
void transmit(struct batch *batch, mcptt_packet packet);

/* Its time has come. True if that was the last time, and the session is due MCPTT_EVENT_TIMEOUT. */
bool transaction_times_out(struct batch *batch, struct touch *touch,
                           struct transaction transaction);

#endif
