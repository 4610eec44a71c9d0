/* A call of the served user, and its two legs. */
#ifndef MCPTT_PARTICIPATING_RECORDS_CALL_H
#define MCPTT_PARTICIPATING_RECORDS_CALL_H

#include "participating/records/leg.h"
#include "participating/records/pre_established.h"

struct call {
    struct record record;
    uint32_t focus;           /* a leg */
    uint32_t client;          /* a leg; 0 if the call runs in the pre-established session */
    uint32_t pre_established; /* that it runs in, or is replacing */
    uint32_t type;            /* mcptt_call_type */
    uint32_t priority;        /* mcptt_priority */
    uint32_t mode;            /* mcptt_answer_mode, of a terminating call */
    bool originating;
    bool established;
    bool replacing;
    bool rejoining;
    bool said_unconfirmed;
    bool affiliates; /* the user, implicitly, once it is established */
    bool privacy;    /* the caller has asked for it */
    bool hides_user; /* the served user has, for the call or for the session that it has replaced */
    bool is_forked;  /* to several devices, until one answers; `client` is any of those legs */
    bool broadcast;
    bool is_listened_to; /* the served user is, in ambient listening */
    bool has_rung;       /* the client has sent an 18x */
    bool reconnecting;   /* it is established with the focus, and the client is being invited */
    uint32_t
        shares_with; /* the pre-established session whose resources it uses, even if replaced */
    slice key;       /* the other party's a=key-mgmt value, where a Connect carries it */
    uint32_t deferred_hops;
    slice deferred; /* the draft of a re-INVITE that waits for our own refresh to end */
    slice group;
    slice other_user; /* the inviter, or the user who is called in private */
    slice identity;   /* the session identity that the client knows */
};

extern const struct record_type served_call;

static inline bool is_in_pre_established(const struct call *call)
{
    return !call->client;
}

struct call *call_new(struct step *step, mcptt_call_type type, slice group, slice other_user,
                      const mcptt_message *request);

void call_attach(const struct step *step, struct call *call, struct leg *leg, enum purpose purpose);
struct call *call_of(struct step *step, const struct leg *leg); /* NULL if it carries none */
bool has_call(struct step *step, slice group);

struct pre_established *pre_established_of(struct step *step,
                                           const struct call *call); /* or NULL */

struct leg *focus_leg(struct step *step, const struct call *call);
struct leg *client_leg(struct step *step, const struct call *call);
struct leg *other_leg(struct step *step, const struct call *call, const struct leg *leg);
void describe_served_call(struct step *step, const struct leg *leg, mcptt_media *media);
mcptt_priority served_call_priority(struct step *step, const struct leg *leg);

#endif
