/* Where a message comes from or goes. Addresses are numeric: no name is ever resolved. */
#ifndef SERVE_PEER_H
#define SERVE_PEER_H

#include "serve/common/values.h"

#include <netinet/in.h>

enum protocol {
    OVER_UDP,
    OVER_TCP,
    IN_PROCESS /* from one function of this server to another */
};

struct peer {
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } address;
    enum protocol protocol;
    /* Where to connect for a response if the request's connection is gone; or 0. */
    uint16_t listening_port;
    bool may_lack_tcp; /* TCP is only tried, for a large request; UDP is there if it fails */
};

struct peer_name {
    char text[INET6_ADDRSTRLEN + sizeof "[]:65535"];
};

enum {
    SIP_PORT = 5060
};

/* From "address[:port][;parameters]". False for a name, or a transport but UDP and TCP. */
bool peer_read(mcptt_text text, struct peer *peer);
/* From a sip: URI. */
bool peer_read_uri(mcptt_text uri, struct peer *peer);

struct peer_name peer_host(const struct peer *peer); /* "::1" */
struct peer_name peer_name(const struct peer *peer); /* "[::1]:5060" */
uint16_t peer_port(const struct peer *peer);
void peer_set_port(struct peer *peer, uint16_t port);
socklen_t peer_size(const struct peer *peer);

bool peer_same_address(const struct peer *a, const struct peer *b);
bool peer_is_wildcard(const struct peer *peer);
/* Whether a server that listens on `local` may send there: from loopback, to loopback only. */
bool peer_may_be_reached(const struct peer *peer, const struct peer *local);

#endif
