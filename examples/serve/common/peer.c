#include "serve/common/peer.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

static bool is_v6(const struct peer *peer)
{
    return peer->address.any.sa_family == AF_INET6;
}

static void *host_bytes(struct peer *peer)
{
    return is_v6(peer) ? (void *)&peer->address.v6.sin6_addr : (void *)&peer->address.v4.sin_addr;
}

bool peer_read(mcptt_text text, struct peer *peer)
{
    bool bracketed = text.size && text.data[0] == '[';
    text = text_tail(text, bracketed);
    mcptt_text host = text_until(&text, bracketed ? "]" : ":;");
    if (host.size >= INET6_ADDRSTRLEN || (bracketed && !text.size))
        return false;
    text = text_tail(text, bracketed);
    mcptt_text port_text = text_until(&text, ";");
    mcptt_text transport = mcptt_header_parameter(text, "transport");
    uint32_t port = SIP_PORT;
    if (port_text.size && (port_text.data[0] != ':' ||
                           !text_number(text_tail(port_text, 1), &port) || port > UINT16_MAX))
        return false;

    char numeric[INET6_ADDRSTRLEN];
    snprintf(numeric, sizeof numeric, "%.*s", TEXT_ARGS(host));
    memset(peer, 0, sizeof *peer);
    peer->address.any.sa_family = bracketed ? AF_INET6 : AF_INET;
    peer->protocol = text_is(transport, "tcp") ? OVER_TCP : OVER_UDP;
    peer_set_port(peer, (uint16_t)port);
    return (!transport.size || text_is(transport, "tcp") || text_is(transport, "udp")) &&
           inet_pton(peer->address.any.sa_family, numeric, host_bytes(peer)) == 1;
}

bool peer_read_uri(mcptt_text uri, struct peer *peer)
{
    if (!text_is(text_until(&uri, ":"), "sip"))
        return false;
    mcptt_text after_user = uri;
    text_until(&after_user, "@");
    uri = text_tail(after_user.size ? after_user : uri, 1);
    return peer_read(text_until(&uri, "?"), peer);
}

struct peer_name peer_host(const struct peer *peer)
{
    struct peer_name name = {""};
    struct peer copy = *peer;
    inet_ntop(copy.address.any.sa_family, host_bytes(&copy), name.text, sizeof name.text);
    return name;
}

struct peer_name peer_name(const struct peer *peer)
{
    struct peer_name name;
    snprintf(name.text, sizeof name.text, is_v6(peer) ? "[%.45s]:%u" : "%.45s:%u",
             peer_host(peer).text, peer_port(peer));
    return name;
}

uint16_t peer_port(const struct peer *peer)
{
    return ntohs(is_v6(peer) ? peer->address.v6.sin6_port : peer->address.v4.sin_port);
}

void peer_set_port(struct peer *peer, uint16_t port)
{
    *(is_v6(peer) ? &peer->address.v6.sin6_port : &peer->address.v4.sin_port) = htons(port);
}

socklen_t peer_size(const struct peer *peer)
{
    return is_v6(peer) ? sizeof peer->address.v6 : sizeof peer->address.v4;
}

bool peer_same_address(const struct peer *a, const struct peer *b)
{
    if (is_v6(a) != is_v6(b) || peer_port(a) != peer_port(b))
        return false;
    return is_v6(a) ? IN6_ARE_ADDR_EQUAL(&a->address.v6.sin6_addr, &b->address.v6.sin6_addr)
                    : a->address.v4.sin_addr.s_addr == b->address.v4.sin_addr.s_addr;
}

bool peer_is_wildcard(const struct peer *peer)
{
    return is_v6(peer) ? IN6_IS_ADDR_UNSPECIFIED(&peer->address.v6.sin6_addr)
                       : peer->address.v4.sin_addr.s_addr == htonl(INADDR_ANY);
}

static bool is_loopback(const struct peer *peer)
{
    return is_v6(peer) ? IN6_IS_ADDR_LOOPBACK(&peer->address.v6.sin6_addr)
                       : ntohl(peer->address.v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

bool peer_may_be_reached(const struct peer *peer, const struct peer *local)
{
    return is_v6(peer) == is_v6(local) && peer_port(peer) && !peer_is_wildcard(peer) &&
           (is_loopback(peer) || !is_loopback(local));
}
