/* The transaction layer: osip2's state machines, found by a hash table and woken by libevent. */
#ifndef SERVE_TRANSACTIONS_H
#define SERVE_TRANSACTIONS_H

#include "host/host.h"
#include "serve/answered.h"
#include "serve/transport.h"

enum {
    T1_MS = 500,
    T2_MS = 4000,
    TRANSACTION_MS = 64 * T1_MS
};

/* Whom to tell what became of a send. */
struct sender {
    uint64_t session;
    uint64_t send_id;
    unsigned branch; /* of a forked request, from 1; or else 0 */
};

struct arrival {
    const struct peer *from;
    mcptt_text bytes;
    struct sender sender; /* of the request that a response answers, if its transaction is open */
};

/* Set the first three fields, and the transport's loop and address; leave the rest zero. Neither
 * callback is ever called from within a function below. */
struct transactions {
    void *user;
    /* A new request, the ACK of a 2xx, a new response, or any 2xx to an INVITE. A request that
     * can be answered has a `request_id`. Returns whether it was taken up. */
    bool (*received)(void *user, const mcptt_event *event, const struct arrival *arrival);
    /* MCPTT_EVENT_TIMEOUT or MCPTT_EVENT_SEND_FAILED, for a request. */
    void (*failed)(void *user, struct sender sender, mcptt_event_type type);

    struct transport transport;
    struct osip *osip;
    struct map by_key;
    struct map by_request_id; /* the server transactions */
    uint64_t last_request_id;
    struct answered_table answered;
};

/* False with errno set. Follow it with transactions_close() in either case. */
bool transactions_open(struct transactions *layer);
void transactions_close(struct transactions *layer);

/* How many have had no final response yet. */
size_t transactions_count_open(const struct transactions *layer);

/* Adds the Via. An ACK gets no transaction, and a CANCEL goes where its INVITE went. */
bool transactions_request(struct transactions *layer, const mcptt_send *send, struct peer to,
                          uint64_t session);
/* The same with a Via branch of the caller's. */
bool transactions_request_in(struct transactions *layer, const char *branch, const mcptt_send *send,
                             struct peer to, struct sender sender);
/* Answers in the transaction of `request_id`. False if that is not open. */
bool transactions_respond(struct transactions *layer, const mcptt_send *send);
/* Sends a 2xx or a reliable 18x again, the way that it went. */
void transactions_repeat(struct transactions *layer, const mcptt_packet *response);

void timer_set(struct event *timer, uint64_t ms);

#endif
