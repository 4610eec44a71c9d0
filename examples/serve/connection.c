/* TCP connections, accepted or opened, each known by its peer's address. */
#include "serve/common/journal.h"
#include "serve/framing.h"
#include "serve/transport.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    LARGEST_BACKLOG = 16 << 20
};

/* For half a message to be completed, and for the peer to take ours. An idle one stays open. */
static const struct timeval patience = {.tv_sec = 32};
/* A firewall may drop the attempt in silence, and the request may be an emergency. */
static const struct timeval trial = {.tv_usec = 500000};

struct connection {
    struct transport *transport;
    struct bufferevent *stream;
    struct peer peer;
    struct frame frame;
    bool closing; /* nothing more is read or queued; it ends once the rest is written */
};

static void connection_free(struct connection *connection)
{
    map_remove(&connection->transport->connections, peer_name(&connection->peer).text);
    bufferevent_free(connection->stream);
    free(connection);
}

static size_t backlog(const struct connection *connection)
{
    return evbuffer_get_length(bufferevent_get_output(connection->stream));
}

static void close_when_written(struct connection *connection)
{
    connection->closing = true;
    bufferevent_disable(connection->stream, EV_READ);
    if (!backlog(connection))
        connection_free(connection);
}

static void on_written(struct bufferevent *stream, void *data)
{
    (void)stream;
    struct connection *connection = data;
    if (connection->closing)
        close_when_written(connection);
}

/* RFC 5626 3.5.1: two line ends between messages ask for one. */
static size_t take_line_ends(struct connection *connection, mcptt_text waiting)
{
    size_t count = 0;
    while (count < waiting.size && (waiting.data[count] == '\r' || waiting.data[count] == '\n'))
        count++;
    if (count >= 4 && !backlog(connection))
        bufferevent_write(connection->stream, "\r\n", 2);
    return count;
}

static void on_readable(struct bufferevent *stream, void *data)
{
    struct connection *connection = data;
    struct transport *transport = connection->transport;
    struct evbuffer *input = bufferevent_get_input(stream);
    mcptt_text all = {(const char *)evbuffer_pullup(input, -1), evbuffer_get_length(input)};
    mcptt_text waiting = all;
    for (;;) {
        waiting = text_tail(waiting, take_line_ends(connection, waiting));
        if (!frame_is_whole(&connection->frame, waiting))
            break;
        mcptt_text message = {waiting.data, connection->frame.size};
        transport->received(transport->user, message, &connection->peer);
        waiting = text_tail(waiting, message.size);
        connection->frame = (struct frame){0};
    }
    evbuffer_drain(input, all.size - waiting.size);
    bufferevent_set_timeouts(stream, waiting.size ? &patience : NULL, &patience);
    if (connection->frame.fault) {
        journal("closed the connection of %s: %s", peer_name(&connection->peer).text,
                connection->frame.fault);
        close_when_written(connection);
    }
}

static void on_trouble(struct bufferevent *stream, short what, void *data)
{
    struct connection *connection = data;
    if (what & BEV_EVENT_CONNECTED) {
        connection->peer.may_lack_tcp = false;
        bufferevent_set_timeouts(stream, NULL, &patience);
        return;
    }
    if (what & BEV_EVENT_EOF) {
        close_when_written(connection);
        return;
    }
    struct transport *transport = connection->transport;
    struct peer peer = connection->peer;
    bool lost = backlog(connection) > 0;
    if (!peer.may_lack_tcp && (lost || what & BEV_EVENT_TIMEOUT))
        journal("lost the connection of %s: %s", peer_name(&peer).text,
                strerror(what & BEV_EVENT_TIMEOUT ? ETIMEDOUT : errno));
    connection_free(connection);
    if (lost)
        transport->unreachable(transport->user, &peer);
}

static struct connection *connection_with(const struct transport *transport,
                                          const struct peer *peer)
{
    return map_get(&transport->connections, peer_name(peer).text);
}

bool transport_is_connected(const struct transport *transport, const struct peer *peer)
{
    const struct connection *connection = connection_with(transport, peer);
    return connection && !connection->closing;
}

static struct connection *connection_new(struct transport *transport, evutil_socket_t socket,
                                         const struct peer *peer)
{
    struct connection *older = connection_with(transport, peer);
    if (older)
        connection_free(older);
    struct connection *connection = need(calloc(1, sizeof *connection));
    connection->transport = transport;
    connection->peer = *peer;
    connection->stream = need(bufferevent_socket_new(
        transport->loop, socket, BEV_OPT_CLOSE_ON_FREE | BEV_OPT_DEFER_CALLBACKS));
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    setsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &(int){1}, sizeof(int));
    bufferevent_setcb(connection->stream, on_readable, on_written, on_trouble, connection);
    bufferevent_set_timeouts(connection->stream, NULL, peer->may_lack_tcp ? &trial : &patience);
    bufferevent_enable(connection->stream, EV_READ);
    map_keep(&transport->connections, peer_name(peer).text, connection);
    return connection;
}

void connection_accept(struct transport *transport, evutil_socket_t socket, const struct peer *from)
{
    connection_new(transport, socket, from);
}

static struct connection *connection_open(struct transport *transport, const struct peer *to)
{
    struct peer from = transport->local;
    peer_set_port(&from, 0);
    int tcp = socket(to->address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (tcp < 0)
        return NULL;
    struct connection *connection = connection_new(transport, tcp, to);
    if (bind(tcp, &from.address.any, peer_size(&from)) == 0 &&
        bufferevent_socket_connect(connection->stream, &to->address.any, (int)peer_size(to)) == 0)
        return connection;
    connection_free(connection);
    return NULL;
}

bool connection_send(struct transport *transport, const struct peer *to, mcptt_text message)
{
    struct peer peer = *to;
    struct connection *connection = connection_with(transport, &peer);
    if ((!connection || connection->closing) && to->listening_port) { /* RFC 3261 18.2.2 */
        peer_set_port(&peer, to->listening_port);
        connection = connection_with(transport, &peer);
    }
    if (!connection || connection->closing)
        connection = connection_open(transport, &peer);
    return connection && backlog(connection) < LARGEST_BACKLOG &&
           bufferevent_write(connection->stream, message.data, message.size) == 0;
}

void connections_close(struct transport *transport)
{
    while (map_size(&transport->connections))
        connection_free(map_first(&transport->connections));
    map_clear(&transport->connections);
}
