/* A call of the served user, and its two legs. */
#ifndef MCPTT_PARTICIPATING_RECORDS_CALL_H
#define MCPTT_PARTICIPATING_RECORDS_CALL_H

#include "participating/records/leg.h"
#include "participating/records/pre_established.h"

/* A REFER that is to be answered. */
struct received_refer {
    struct pending request;
    uint32_t subscription; /* the leg for its NOTIFY, or 0 if the REFER asks for no subscription */
};

/* The re-INVITE that confirms a call by REFER to the client (6.3.2.1.8.5 to 6.3.2.1.8.7). */
struct confirmation {
    bool is_due;
    bool is_sent;        /* and has no final response yet */
    bool follows_info;   /* an INFO from the controlling function makes the re-INVITE due */
    bool delays_connect; /* the Connect waits for the response to the re-INVITE */
    slice priority;      /* the Resource-Priority values of the INVITE, as words */
    slice indicators;    /* an mcptt-info document, made from the INFO */
};

struct call {
    struct record record;
    uint32_t focus;           /* a leg */
    uint32_t client;          /* a leg, or 0 if the call runs in the pre-established session */
    uint32_t pre_established; /* the session that the call runs in, or is replacing */
    uint32_t shares_with;     /* the session whose resources the call uses, even if replaced */
    uint32_t type;            /* mcptt_call_type */
    uint32_t priority;        /* mcptt_priority */
    uint32_t mode;            /* mcptt_answer_mode, of a terminating call */
    bool originating;
    bool established;
    bool replacing;
    bool rejoining;
    bool said_unconfirmed;
    bool affiliates; /* the call affiliates the user implicitly once it is established */
    bool privacy;    /* the caller has asked for privacy */
    bool hides_user; /* the served user has asked for privacy, in the call or a replaced session */
    bool broadcast;
    bool is_listened_to; /* the served user is listened to, in ambient listening */
    bool has_rung;       /* the client has sent an 18x */
    bool reconnecting;   /* the focus has had its 200, and the client is being invited */
    bool names_device;   /* the INVITE of the focus named one of the user's clients */
    /* The call is offered to several devices, and none has answered. `client`, `pre_established`,
     * `shares_with` and `replacing` then describe one branch: see call_select_branch(). */
    bool is_forked;
    slice replacements; /* words "leg:session", for the branches whose INVITE has Replaces */
    slice key;          /* the other party's a=key-mgmt value, where a Connect carries it */
    slice deferred;     /* the draft of a re-INVITE that waits for our own re-INVITE to end */
    uint32_t deferred_hops;
    slice group;
    slice other_user;                 /* the inviter, or the user who is called in private */
    slice identity;                   /* the session identity that the client knows */
    struct received_refer held_refer; /* of a call to a functional alias, until it is answered */
    struct confirmation confirmation;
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

/* Records that the INVITE on that branch of a forked call replaces that pre-established session. */
void call_add_replacement(struct step *step, struct call *call, const struct leg *branch,
                          uint32_t session);
/* Makes a forked call describe that branch, so that procedures can treat it as the only one. */
void call_select_branch(struct call *call, const struct leg *branch);

bool has_call(struct step *step, slice group);

struct pre_established *pre_established_of(struct step *step,
                                           const struct call *call); /* or NULL */

struct leg *focus_leg(struct step *step, const struct call *call);
struct leg *client_leg(struct step *step, const struct call *call);
struct leg *other_leg(struct step *step, const struct call *call, const struct leg *leg);
void describe_served_call(struct step *step, const struct leg *leg, mcptt_media *media);
mcptt_priority served_call_priority(struct step *step, const struct leg *leg);

#endif
