/* The host library's store in one Redis. An item is a string, and those that are due are the
 * members of one sorted set. Nothing here depends on Kamailio. */
#ifndef KAMAILIO_REDIS_STORE_H
#define KAMAILIO_REDIS_STORE_H

#include <mcptt/host.h>

/* Set the first three fields, and leave the rest zero. It connects when it is first used, and again
 * whenever it has to. */
struct redis_store {
    const char *address;  /* "host:port", or the absolute path of a socket */
    const char *password; /* or NULL */
    const char *prefix;   /* of every key */

    struct redisContext *connection;
    struct redisReply *reply; /* the last */
    char digests[2][41];      /* of the scripts */
    uint64_t retry_ms;        /* after a failure, it is not tried before then */
    mcptt_error failure;
};

bool redis_store_has_address(const struct redis_store *store);
/* Whether Redis answers now. */
bool redis_store_answers(struct redis_store *store);
mcptt_store redis_store_interface(struct redis_store *store);
void redis_store_close(struct redis_store *store);

#endif
