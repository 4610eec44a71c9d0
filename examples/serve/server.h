/* A participating and a controlling function in one process. */
#ifndef SERVE_SERVER_H
#define SERVE_SERVER_H

#include "host/host.h"
#include "serve/common/directory.h"
#include "serve/transactions.h"

struct server {
    struct host host;
    struct directory directory;
    struct transactions transactions;
    struct map waits;
};

/* server.c. The first two are the transaction layer's callbacks. */
bool server_receive(void *data, const mcptt_event *event, const struct peer *from);
void server_report(void *data, struct sender sender, mcptt_event_type type);
void server_decide(struct server *server, uint32_t session, const mcptt_event *event);

/* reply.c: a response of the server's own, where it stands in for the SIP core. `headers` end in
 * CRLF. It is dropped if the request has had its final response. */
void reply(struct server *server, const mcptt_event *received, int status, const char *phrase,
           const char *headers);

/* waits.c: events that a session is to get later, unless it stops them first. */
void wait_for_timer(struct server *server, uint32_t session, const mcptt_timer *timer);
void wait_to_report_failure(struct server *server, struct sender sender, uint32_t status);
void start_repeating(struct server *server, uint32_t session, const mcptt_send *send,
                     const struct peer *to);
void stop_repeating(struct server *server, struct sender sender);
void waits_clear(struct server *server);

#endif
