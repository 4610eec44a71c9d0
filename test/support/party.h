/* One role with its session, hosted on fake time.
 *
 * Every decision is checked before the test sees it: osip2 parses each message sent; mcptt-info
 * bodies fit the schema; the osip2 entrance, and a saved and reloaded session, give the same
 * decision; and keys, timers, ports and repeated responses balance. MCPTT_TEST_TRACE in the
 * environment prints each event and decision. */
#ifndef TEST_PARTY_H
#define TEST_PARTY_H

#include "support/sip.h"

/* Something that decisions have told the host to hold. */
struct held {
    struct held *next;
    const char *name; /* a key, or a timer's name */
    uint64_t id;      /* of a timer or send; or a port */
    uint64_t due_ms;
    uint32_t leg;
};

struct party {
    /* A test may change these at any time. */
    mcptt_config config;
    mcptt_user user;       /* may do everything, and answers automatically */
    mcptt_context context; /* points to the two above, and to `group` */
    mcptt_group *group;
    bool opaque_info; /* what is sent need not fit the schema */
    bool osip_loses;  /* osip2 changes the input, so its entrance may decide otherwise */

    mcptt_session *session;
    const mcptt_decision *decision; /* the last one */
    const struct sip **sends;       /* its messages, ending in NULL */
    const struct sip *messages;     /* those sent by MESSAGE, the latest first */
    struct held *keys, *timers, *ports, *repeats;
};

/* `owner` is the user's MCPTT ID, or the group's. "sip:x@..." is bound to sip:x@ims.example.org. */
struct party *party_new(mcptt_role role, const char *owner);
/* Gives its user those two of world.h, and its service ad hoc calls. Returns the party. */
struct party *with_further_calls(struct party *party);

/* Gives the party a new group without members. `size` is filled in, here and below. */
void set_group(struct party *party, mcptt_group_config config);
void set_member(struct party *party, mcptt_member member);

/* Each of these decides and commits. */
void receive(struct party *party, const char *wire);
/* With the `leg` or `send_id` of `event`. */
void receive_as(struct party *party, const char *wire, mcptt_event event);
void happen(struct party *party, mcptt_event event);
#define EVENT(party, ...) happen(party, (mcptt_event){.type = __VA_ARGS__})
#define COMMAND(party, ...) EVENT(party, MCPTT_EVENT_COMMAND, .command = __VA_ARGS__)
void time_out(struct party *party, const struct sip *message);
/* Moves time on to when the first running timer of that name is due, and fires it. */
void expire(struct party *party, const char *name);

/* NULL if none of that name runs. */
const struct held *running_timer(const struct party *party, const char *name);
/* The sentence of the MCPTT_ERROR_ARGUMENT that the event must cause. `wire` may be NULL. */
const char *argument_error(struct party *party, const char *wire, mcptt_event event);

/* By the bytes entrance. */
const mcptt_message *message_of(const char *wire);

/* For the harness itself. */
const char *describe(const mcptt_decision *decision);
void keep_books(struct party *party, const mcptt_event *event);

#endif
