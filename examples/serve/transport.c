#include "serve/transport.h"

#include "serve/common/journal.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BATCH = 32, /* datagrams read before timers and connections get a turn */
    RECEIVE_BUFFER = 4 << 20,
    PORT_ATTEMPTS = 32
};

static void on_datagrams(evutil_socket_t socket, short what, void *data)
{
    (void)what;
    struct transport *transport = data;
    char bytes[UINT16_MAX];
    for (int i = 0; i < BATCH; i++) {
        struct peer from = {.protocol = OVER_UDP};
        socklen_t address_size = sizeof from.address;
        ssize_t size = recvfrom(socket, bytes, sizeof bytes, 0, &from.address.any, &address_size);
        if (size < 0)
            return;
        mcptt_text message = {bytes, (size_t)size};
        if (text_trim(message).size) /* or else a keep-alive */
            transport->received(transport->user, message, &from);
    }
}

/* Only what waits now: a message that these cause has the next turn of the loop. */
static void on_own_messages(evutil_socket_t none, short what, void *data)
{
    (void)none, (void)what;
    struct transport *transport = data;
    struct peer self = transport->local;
    self.protocol = IN_PROCESS;
    for (size_t left = evbuffer_get_length(transport->own_messages); left;) {
        size_t size = 0;
        evbuffer_remove(transport->own_messages, &size, sizeof size);
        char *bytes = need(malloc(size));
        evbuffer_remove(transport->own_messages, bytes, size);
        transport->received(transport->user, (mcptt_text){bytes, size}, &self);
        free(bytes);
        left -= sizeof size + size;
    }
}

static void on_connection(struct evconnlistener *listener, evutil_socket_t socket,
                          struct sockaddr *address, int size, void *transport)
{
    (void)listener;
    struct peer from = {.protocol = OVER_TCP};
    memcpy(&from.address, address, (size_t)size);
    connection_accept(transport, socket, &from);
}

/* With no descriptor left, the listener would wake the loop without end. */
static void on_accept_failure(struct evconnlistener *listener, void *data)
{
    struct transport *transport = data;
    journal("cannot accept a connection: %s", strerror(errno));
    evconnlistener_disable(listener);
    evtimer_add(transport->listen_again, &(struct timeval){.tv_sec = 1});
}

static void on_listen_again(evutil_socket_t none, short what, void *data)
{
    (void)none, (void)what;
    evconnlistener_enable(((struct transport *)data)->listener);
}

static bool open_both(struct transport *transport, struct peer local)
{
    int udp = socket(local.address.any.sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    socklen_t size = peer_size(&local);
    if (udp < 0)
        return false;
    if (bind(udp, &local.address.any, size) == 0 &&
        getsockname(udp, &local.address.any, &size) == 0)
        transport->listener = evconnlistener_new_bind(transport->loop, on_connection, transport,
                                                      LEV_OPT_CLOSE_ON_FREE |
                                                          LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE,
                                                      SOMAXCONN, &local.address.any, (int)size);
    if (!transport->listener) {
        int cause = errno;
        close(udp);
        errno = cause;
        return false;
    }
    setsockopt(udp, SOL_SOCKET, SO_RCVBUF, &(int){RECEIVE_BUFFER}, sizeof(int));
    evconnlistener_set_error_cb(transport->listener, on_accept_failure);
    transport->local = local;
    transport->datagrams =
        need(event_new(transport->loop, udp, EV_READ | EV_PERSIST, on_datagrams, transport));
    return event_add(transport->datagrams, NULL) == 0;
}

bool transport_open(struct transport *transport)
{
    transport->own_messages = need(evbuffer_new());
    transport->own_delivery = need(evtimer_new(transport->loop, on_own_messages, transport));
    transport->listen_again = need(evtimer_new(transport->loop, on_listen_again, transport));
    /* A port that is free for UDP may be taken for TCP. */
    for (int left = peer_port(&transport->local) ? 1 : PORT_ATTEMPTS; left; left--)
        if (open_both(transport, transport->local))
            return true;
    return false;
}

void transport_close(struct transport *transport)
{
    connections_close(transport);
    if (transport->datagrams) {
        evutil_socket_t udp = event_get_fd(transport->datagrams);
        event_free(transport->datagrams);
        close(udp);
        evconnlistener_free(transport->listener);
    }
    event_free(transport->listen_again);
    event_free(transport->own_delivery);
    evbuffer_free(transport->own_messages);
}

bool transport_send(struct transport *transport, const struct peer *to, mcptt_text message)
{
    if (!peer_may_be_reached(to, &transport->local))
        return false;
    if (to->protocol == OVER_TCP)
        return connection_send(transport, to, message);
    if (to->protocol == IN_PROCESS) {
        struct evbuffer *queue = transport->own_messages;
        need(evbuffer_add(queue, &message.size, sizeof message.size) ? NULL : queue);
        need(evbuffer_add(queue, message.data, message.size) ? NULL : queue);
        return evtimer_pending(transport->own_delivery, NULL) ||
               evtimer_add(transport->own_delivery, &(struct timeval){0}) == 0;
    }
    /* A full queue loses a datagram as the network might, and retransmission mends it. */
    return sendto(event_get_fd(transport->datagrams), message.data, message.size, 0,
                  &to->address.any, peer_size(to)) >= 0 ||
           errno == EAGAIN || errno == ENOBUFS;
}
