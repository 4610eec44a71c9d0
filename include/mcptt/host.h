/* The loop that every host would write: routing, sessions and their keys, timers, ports, repeats,
 * and SIP's transactions over datagrams. Link with `pkg-config mcptt-host`.
 *
 * It does no I/O either. Messages, commands and the time go in; then call mcptt_host_next() until
 * it gives NULL, and wait for more input or for mcptt_host_deadline(). A host is for one thread.
 * Several, in any number of processes, act as one if they share a store. */
#ifndef MCPTT_HOST_H
#define MCPTT_HOST_H

#include <mcptt/mcptt.h>
#include <mcptt/protect.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct mcptt_host mcptt_host;

/* The other end of a hop, whose keys are asked for. */
typedef struct mcptt_neighbour {
    /* At a client or a participating function, the hop between the two has a CSK; any other has an
     * SPK. A third-party REGISTER counts as the client's. */
    bool has_csk;
    mcptt_role role; /* ours; MCPTT_ROLE_NONE if a server's message is yet to be routed */
    /* For a CSK: the MCPTT ID. It is NULL while nothing but an encrypted token says who is signing
     * on: go by mcptt_message_claim() then. Once the token is checked, this is asked again. */
    const char *user;
    /* Either the message that has come, with the input's `source`, or the one to send. */
    const mcptt_message *message;
    const char *source;
    const mcptt_send *send;
    /* For a CSK: the device's public identity, as From or To has it. Each device makes its own. */
    const char *public_id;
} mcptt_neighbour;

/* Who is who. Identities come in the form of mcptt_identity_normalise(). Each function may be NULL,
 * and gives NULL for what it does not know. What it gives must last until the host's call returns.
 * None may call the host. */
typedef struct mcptt_directory {
    size_t size;
    void *user;
    const mcptt_user *(*find_user)(void *user, const char *mcptt_id);
    /* By a public identity or its number, unless somebody has signed on with that. */
    const mcptt_user *(*find_caller)(void *user, const char *public_id);
    /* Whose access token this is, if it is valid and they may sign on with that identity. */
    const mcptt_user *(*check_token)(void *user, const char *token, const char *public_id);
    const mcptt_group *(*find_group)(void *user, const char *id);
    /* The last word on a context, before each decision. One event may be decided more than once. */
    void (*complete)(void *user, const mcptt_session *session, const mcptt_event *event,
                     mcptt_context *context);
    /* With a filter, and only then. A hop that it gives none for is plain. */
    const mcptt_hop *(*find_hop)(void *user, const mcptt_neighbour *neighbour);
    /* The MCPTT IDs of those who meet an ad hoc call's criteria, up to a NULL. */
    const char *const *(*find_matching)(void *user, const char *criteria);
} mcptt_directory;

typedef enum mcptt_item_op {
    MCPTT_ITEM_CHECK = 0, /* it stays as it is */
    /* Its bytes and both times. With no bytes it is absent, but may be due. */
    MCPTT_ITEM_REPLACE = 1,
    MCPTT_ITEM_APPEND = 2 /* to its bytes; `due_ms` is set too, unless that is 0 */
} mcptt_item_op;

/* One part of a write to the store. An item's version is its last eight bytes, least significant
 * first; that of an absent one is 0. */
typedef struct mcptt_item {
    const char *name;
    mcptt_item_op op;
    bool is_checked; /* the write is only to be done if the item now has `version` */
    uint64_t version;
    mcptt_text bytes;
    uint64_t due_ms;      /* if not 0, take_due() gives its name from then on */
    uint64_t lifetime_ms; /* if not 0, it is absent after so long */
} mcptt_item;

/* Named byte strings, some of which are due at a time. A function that cannot reach the store
 * returns MCPTT_ERROR_STORE, and writes `error`, which is never NULL. What one gives must last
 * until the next is called. None may call the host. */
typedef struct mcptt_store {
    size_t size;
    void *user;
    /* An item's bytes from `offset` on; none if it is absent or shorter. */
    mcptt_result (*read)(void *user, const char *name, size_t offset, mcptt_text *bytes,
                         mcptt_error *error);
    /* All of it as one atomic step, or with MCPTT_ERROR_STALE none, if a check fails. */
    mcptt_result (*write)(void *user, const mcptt_item *items, size_t count, mcptt_error *error);
    /* If the item that is due first is due by `now_ms`, this makes it due at `again_ms` instead,
     * and gives its name, as one atomic step. If not, the name is NULL, and `next_ms` is its time
     * or 0. */
    mcptt_result (*take_due)(void *user, uint64_t now_ms, uint64_t again_ms, const char **name,
                             uint64_t *next_ms, mcptt_error *error);
} mcptt_store;

/* What the caller does itself. It then gets those actions, and reports their outcome as events. */
enum mcptt_own_duty {
    /* It has a transaction layer, and delivers every send, also from one role to another. */
    MCPTT_OWN_TRANSACTIONS = 1 << 0,
    MCPTT_OWN_REPEATS = 1 << 1, /* of a 2xx and a reliable 18x; only with the duty above */
    MCPTT_OWN_TIMERS = 1 << 2
};

typedef struct mcptt_host_config {
    size_t size;
    /* Required: what all decisions share, such as `config`, the media address and the ports, which
     * are lent to legs as they need them. The host keeps this pointer, and reads it for each
     * decision, so `overloaded` may change. `random` must be secret, and differ for each host.
     * Hosts that share a store have one address in `config.contact`. If that has a parameter
     * "node", so has each Via: a dispatcher can then prefer the host that has the session in its
     * cache. */
    const mcptt_context *context;
    const mcptt_directory *directory;       /* required; it is copied, as the next two are */
    const mcptt_store *store;               /* NULL: all is in this host's memory */
    const mcptt_read_options *read_options; /* its allocator serves the whole host */
    const char *owner;   /* for a client or IWF: the user whom messages and commands are for */
    mcptt_role role;     /* MCPTT_ROLE_NONE: both the participating and the controlling function */
    uint32_t own_duties; /* enum mcptt_own_duty */
    size_t cache_bytes;  /* about how much of the store to keep in memory [32 MiB] */
    /* mcptt_protect_filter(), or NULL. Decisions then come out with their sends protected, and
     * their events with the plain message. MCPTT_OPTION_INLINE_REFER has no effect. */
    const mcptt_filter *filter;
    uint8_t iv_seed[16]; /* required with a filter: fresh, even where tests fix the context's
                            `random` */
} mcptt_host_config;

/* Makes a host, which the caller frees. Errors: _ARGUMENT, _MEMORY. */
mcptt_result mcptt_host_new(const mcptt_host_config *config, mcptt_host **host, mcptt_error *error);
/* Accepts NULL. */
void mcptt_host_free(mcptt_host *host);

typedef struct mcptt_input {
    size_t size;
    uint64_t now_ms; /* on a clock that all who share the store share too */
    /* A SIP message, or else an event. With MCPTT_OWN_TRANSACTIONS, a message needs the event for
     * its `request_id`. What an event points to is not copied: it must last until mcptt_host_next()
     * has given NULL. */
    mcptt_text bytes;
    const mcptt_event *event;
    /* Its session: one that an output has named, or that of this owner and role [the host's]. A
     * message needs neither, and nor does anything at a client or IWF. */
    uint64_t session;
    const char *owner;
    mcptt_role role;
    /* Of a message. The first two are as in mcptt_context. */
    mcptt_sender sender;
    const char *asserted_identity;
    /* The numeric "address:port" that `bytes` came from, and responses go back to. */
    const char *source;
} mcptt_input;

/* Decides, and commits to the store. After an error nothing has changed, but there may be an output
 * all the same: a request is answered with 503 after _STORE or _STALE, and else with 500. No record
 * of that 503 can be kept, so drop it if a repeat of the request may be on its way, or if the store
 * may yet do the write. Drop messages that are over 30 s old too: their transaction is forgotten.
 * Errors: those of reading and deciding; _STORE; _STALE if other hosts won a hundred times. */
mcptt_result mcptt_host_take(mcptt_host *host, const mcptt_input *input, mcptt_error *error);

/* When mcptt_host_tick() is next needed; UINT64_MAX if never. With a store that is at least every
 * 50 ms, since other hosts' work may fall to this one. One host that ticks is enough. */
uint64_t mcptt_host_deadline(const mcptt_host *host);
/* Deals with one thing that is due, if any is. Errors: as for mcptt_host_take(). */
mcptt_result mcptt_host_tick(mcptt_host *host, uint64_t now_ms, mcptt_error *error);

/* A whole message to send. */
typedef struct mcptt_packet {
    mcptt_text wire;
    const char *next_hop; /* a URI. That of a response is "sip:address:port", from its Via */
    bool is_response;
    uint64_t request_id;  /* of a response that is repeated */
    uint64_t transaction; /* of a request, for mcptt_host_undeliverable(); 0 for an ACK */
} mcptt_packet;

typedef enum mcptt_output_kind {
    MCPTT_OUTPUT_DECISION = 1, /* it is committed: for the log. Its actions follow */
    MCPTT_OUTPUT_ACTION = 2,   /* media, an indication, or one of the caller's own duties */
    MCPTT_OUTPUT_PACKET = 3,
    MCPTT_OUTPUT_FAILURE = 4 /* of work that no call of the caller's could report: for the log */
} mcptt_output_kind;

typedef struct mcptt_output {
    mcptt_output_kind kind;
    /* For a decision or an action. A stranger is refused without a session: 0, and owner "". */
    mcptt_role role;
    uint64_t session;
    const char *owner;
    const mcptt_decision *decision;
    const mcptt_event *event;
    const char *timer; /* the name of one that the host has run, and that the event is about */
    /* The one that `kind` names. */
    const mcptt_action *action;
    const mcptt_packet *packet;
    const mcptt_error *failure;
} mcptt_output;

/* The next thing to do, in order, or NULL. It lasts until this is called again, and other functions
 * may be called meanwhile. Messages from one role to another are delivered in here. */
const mcptt_output *mcptt_host_next(mcptt_host *host);

/* A request cannot be sent, and counts as refused with `status`, from 400 to 699, or 0 for 503.
 * Give 480 for a user who is not registered. Errors: as for mcptt_host_take(). */
mcptt_result mcptt_host_undeliverable(mcptt_host *host, uint64_t transaction, uint32_t status,
                                      mcptt_error *error);

/* What outputs call the session of that role and owner, in every host and release. Never 0. */
uint64_t mcptt_host_session_id(mcptt_role role, const char *owner);
/* The session as it is now, or NULL if there is none. It lasts until the host next takes, ticks or
 * gives an output. Errors: _ARGUMENT, _MEMORY, _STORE, _DAMAGED, _VERSION. */
mcptt_result mcptt_host_session(mcptt_host *host, uint64_t id, const mcptt_session **session,
                                mcptt_error *error);
/* Those in the host's memory, which without a store are all, oldest first. Start with NULL. */
const mcptt_session *mcptt_host_session_after(const mcptt_host *host,
                                              const mcptt_session *previous);

/* Takes over what mcptt_session_save() has written, with all that it had under way. A request of
 * its that gets no final response within 32 s times out. Errors: those of loading; _STORE;
 * _ARGUMENT if the host holds another state for that owner. */
mcptt_result mcptt_host_adopt(mcptt_host *host, const void *saved, size_t size, uint64_t now_ms,
                              mcptt_error *error);

typedef enum mcptt_holding {
    MCPTT_HOLDING_KEYS = 0,
    MCPTT_HOLDING_WAITS = 1 /* timers, and messages that are repeated or wait for an answer */
} mcptt_holding;

/* How many are in the host's memory. It takes time in proportion to all that is there. */
size_t mcptt_host_count(const mcptt_host *host, mcptt_holding what);

/* For a caller with its own transactions: a number for the branch of a request's Via. It follows
 * from the Call-ID, the tags and the CSeq, so a CANCEL has that of its INVITE; an ACK has its own.
 */
uint64_t mcptt_host_branch(const mcptt_send *send);

#ifdef __cplusplus
}
#endif

#endif
