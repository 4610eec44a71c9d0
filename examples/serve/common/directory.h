/* What a SIP core would know: where users are, and so where a request goes. */
#ifndef SERVE_DIRECTORY_H
#define SERVE_DIRECTORY_H

#include "host/world.h"
#include "serve/common/peer.h"

/* Set `world` and `local`, and leave the rest zero. */
struct directory {
    const struct world *world;
    struct peer local;
    bool takes_path;     /* the host asks directory_path() for each request (RFC 3327) */
    struct map bindings; /* one contact for each public identity */
};

enum hop {
    HOP_FOUND,       /* IN_PROCESS for one of the server's own identities */
    HOP_USER_ABSENT, /* a known user with no contact */
    HOP_NOT_NUMERIC,
    HOP_OUT_OF_REACH
};

enum hop directory_next_hop(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                            struct peer *peer);
/* For a user who has registered through proxies: those as Route lines, and the contact. Else NULL.
 */
const char *directory_path(const struct directory *directory, mcptt_text uri, uint64_t now_ms,
                           const char **contact);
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

/* RFC 3261 10.3, without its authentication. */
struct registration directory_register(struct directory *directory, const mcptt_message *request,
                                       uint64_t now_ms);
void directory_clear(struct directory *directory);

#endif
