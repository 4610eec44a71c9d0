/* A session is a set of records, each held packed (base/pack.h) in one allocation, in the form in
 * which it is also saved. session/record.h is how procedures see them. */
#ifndef MCPTT_SESSION_SESSION_H
#define MCPTT_SESSION_SESSION_H

#include "base/role.h"
#include "base/slice.h"

#include <mcptt/session.h>

/* These numbers are part of the saved form: add to the end. */
enum record_kind {
    KIND_LEG,          /* the dialog of an INVITE */
    KIND_SUBSCRIPTION, /* the dialog of a SUBSCRIBE */
    KIND_STANDALONE,   /* a request that was sent outside a dialog, and makes none */
    LEG_KINDS,
    KIND_TIMER = LEG_KINDS,
    KIND_PORT_POOL,
    KIND_FREE_PORTS,
    KIND_RELAY,
    KIND_PRE_ESTABLISHED,
    KIND_CALL,
    KIND_LASTING, /* what outlasts a call: a mapped identity, a group's or a user's state */
    KIND_USER,
    KIND_LINK,
    KIND_ROSTER,
    KIND_DELIVERY, /* a request that was sent without a leg, whose outcome counts */
    KIND_UNDELIVERED,
    KIND_OPEN_REQUEST, /* one that is kept in case it is challenged */
    KIND_PRESENCE,     /* the dialog of a SUBSCRIBE to affiliations, aliases or settings */
    KIND_BINDING,
    KIND_AFFILIATION,
    KIND_PUBLICATION,
    KIND_PARTY, /* another user: a member of an ad hoc group, or the other end of a call-back */
    KIND_LOCATION,
    KIND_PAIR,            /* the emergency state of two users */
    KIND_PRIORITY_CHANGE, /* an upgrade or cancellation on its way to the other party */
    KIND_EARLY_DIALOG,
    KIND_REGISTRATION,
    KIND_ASSOCIATED_IDENTITY, /* holds the routing keys of an identity that has no binding */
    KIND_COUNT
};

static inline bool is_leg_kind(enum record_kind kind)
{
    return kind < LEG_KINDS || kind == KIND_PRESENCE;
}

/* A record is found by its id, and by up to three texts, which start its bytes. The host's map
 * holds the key and the alias; the name is for the library alone. */
enum record_index {
    BY_KEY,
    BY_ALIAS,
    BY_NAME,
    TEXT_INDEXES,
    BY_ID = TEXT_INDEXES,
    INDEX_COUNT
};

struct node {
    struct node *next;     /* of its kind, oldest first */
    struct node *previous; /* of the first, the last */
    struct node *next_in_bucket[INDEX_COUNT];
    uint32_t hash[INDEX_COUNT]; /* 0 where it has no such text; for BY_ID, the id */
    uint32_t size;
    uint8_t kind;
    char bytes[];
};

enum {
    FEWEST_BUCKETS = 4
};

struct bucket {
    struct node *first[INDEX_COUNT];
};

struct mcptt_session {
    mcptt_allocator allocator;
    mcptt_role role;
    uint32_t last_id;
    uint64_t stamp; /* differs for each state that the session has been in */
    struct node *first[KIND_COUNT];
    uint32_t count[KIND_COUNT];
    uint32_t bucket_count;
    struct bucket *buckets;
    struct bucket own_buckets[FEWEST_BUCKETS];
    char owner[];
};

static inline uint32_t node_id(const struct node *node)
{
    return node->hash[BY_ID];
}

static inline slice node_bytes(const struct node *node)
{
    return (slice){node->bytes, node->size};
}

/* NULL if there is no memory. */
struct node *node_new(const mcptt_allocator *allocator, enum record_kind kind, uint32_t id,
                      slice bytes);

slice node_text(const struct node *node, enum record_index index);

/* Never 0. */
uint32_t index_hash(slice text);

struct node *session_node(const mcptt_session *session, uint32_t id);
struct node *session_find(const mcptt_session *session, enum record_index index, slice text,
                          uint32_t hash);

struct change {
    uint32_t id;
    struct node *node; /* NULL removes the record */
};

/* Gives the record `id` the content `node`, or removes it if that is NULL. */
void session_put(mcptt_session *session, uint32_t id, struct node *node);

/* A table for a session that is to hold `records`, made beforehand so that adopting it cannot
 * fail. `buckets` is NULL where the present one will do. */
struct table {
    struct bucket *buckets;
    uint32_t count;
};

bool session_prepare_table(const mcptt_session *session, size_t records, struct table *table);
void session_adopt_table(mcptt_session *session, struct table table);

#endif
