/* What a SIP core would know: where users are, and so where a request goes. */
#ifndef SERVE_DIRECTORY_H
#define SERVE_DIRECTORY_H

#include "host/world.h"
#include "serve/common/peer.h"

enum {
    MOST_CONTACTS = 16 /* of one public identity */
};

struct contact {
    struct contact *older; /* of the same identity */
    char *key;             /* of that identity */
    char *uri;
    char *instance; /* its +sip.instance, or "" */
    char *route;    /* Route lines, if it has registered through proxies (RFC 3327); or NULL */
    struct peer peer;
    bool has_flow;
    struct peer flow; /* the TCP connection that it has registered over (RFC 5626) */
    uint64_t expires_ms;
};

/* Set `world` and `local`, and leave the rest zero. */
struct directory {
    const struct world *world;
    struct peer local;
    bool takes_path;     /* the host follows a contact's `route` */
    struct map bindings; /* the newest contact of each public identity */
    struct map flows;    /* the contacts that have a flow, by their URI without parameters */
};

enum hop {
    HOP_FOUND,       /* IN_PROCESS for one of the server's own identities */
    HOP_USER_ABSENT, /* a known user with no contact */
    HOP_NOT_NUMERIC,
    HOP_OUT_OF_REACH
};

enum hop directory_next_hop(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                            struct peer *peer);
/* The registered contacts of that identity, newest first. Returns their number. */
size_t directory_contacts(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                          const struct contact *contacts[MOST_CONTACTS]);
/* The connection of the registered contact that has this URI, or NULL. */
const struct peer *directory_flow(const struct directory *directory, mcptt_text uri);
/* Why a request was not sent, and the status that it counts as (RFC 3261 16.5 and 8.1.3.1). */
const char *hop_explanation(enum hop hop);
uint32_t hop_status(enum hop hop);

/* By the world's `peers`; without that list, only the server's own functions are known. */
mcptt_sender directory_sender(const struct directory *directory, const struct peer *from);

struct registration {
    int status;
    const char *phrase;
    char *headers;    /* for the response, each with its CRLF; the caller frees them */
    bool has_changed; /* the contact is registered, renewed or removed */
};

/* The expiration interval of a REGISTER's first Contact. */
uint32_t seconds_asked(const mcptt_message *request);
/* RFC 3261 10.3, without its authentication. `from` is NULL if the host keeps no connections. */
struct registration directory_register(struct directory *directory, const mcptt_message *request,
                                       const struct peer *from, uint64_t now_ms);
void directory_clear(struct directory *directory);

#endif
