/* Whole messages over UDP, over TCP on the same port, and within the process. */
#ifndef SERVE_TRANSPORT_H
#define SERVE_TRANSPORT_H

#include "serve/common/peer.h"

#include <event2/event.h>

/* Set the first five fields, and leave the rest zero. Neither callback is ever called from within
 * transport_send(). */
struct transport {
    struct event_base *loop;
    struct peer local; /* a port of 0 becomes the one that is picked */
    void *user;
    void (*received)(void *user, mcptt_text message, const struct peer *from);
    void (*unreachable)(void *user, const struct peer *peer); /* what was sent there is lost */

    struct event *datagrams;
    struct evconnlistener *listener;
    struct event *listen_again;
    struct map connections; /* by the peer's address */
    struct evbuffer *own_messages;
    struct event *own_delivery;
};

/* False with errno set. Follow it with transport_close() in either case. */
bool transport_open(struct transport *transport);
void transport_close(struct transport *transport);
bool transport_send(struct transport *transport, const struct peer *to, mcptt_text message);
bool transport_is_connected(const struct transport *transport, const struct peer *peer);

/* For transport.c, from connection.c. */
void connection_accept(struct transport *transport, evutil_socket_t socket,
                       const struct peer *from);
bool connection_send(struct transport *transport, const struct peer *to, mcptt_text message);
void connections_close(struct transport *transport);

#endif
