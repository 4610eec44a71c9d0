/* A host on the network: a participating and a controlling function in one process, or a client. */
#ifndef SERVE_SERVER_H
#define SERVE_SERVER_H

#include "host/host.h"
#include "serve/common/directory.h"
#include "serve/fork.h"

struct server {
    struct host host;
    struct directory directory;
    struct transactions transactions;
    struct forks forks;
    struct map third_party_registers;
    bool is_registrar;      /* of the REGISTER at hand, which has therefore had its response */
    struct event *deadline; /* the host library's */
    char contact[sizeof(struct peer_name) + sizeof ";transport=tcp"];
    /* A client's: its user, where all that it sends goes, and who hears of each step. */
    const char *device;
    struct peer proxy;
    void (*on_step)(struct server *server, const mcptt_output *decided);
};

/* server.c. The first two are the transaction layer's callbacks. */
bool server_receive(void *data, const mcptt_event *event, const struct arrival *arrival);
void server_report(void *data, struct sender sender, mcptt_event_type type);
/* Decides, and carries the decision out. Returns whether the event was taken up. */
bool server_take(struct server *server, mcptt_input input);

/* Opens the sockets, and makes their address the contact. False after a complaint. Follow it with
 * server_close() in either case. */
bool server_open(struct server *server, struct event_base *loop, const struct peer *local);
void server_close(struct server *server);

/* reply.c: a response of the server's own, where it stands in for the SIP core. `headers` end in
 * CRLF. It is dropped if the request has had its final response. */
void reply(struct server *server, const mcptt_event *received, int status, const char *phrase,
           const char *headers);

#endif
