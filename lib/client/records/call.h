/* The client's calls, and the user's requests to change their priority. */
#ifndef MCPTT_CLIENT_RECORDS_CALL_H
#define MCPTT_CLIENT_RECORDS_CALL_H

#include "client/records/pre_established.h"

/* A request of the user to raise or cancel an emergency or an imminent peril. */
struct priority_request {
    uint32_t kind;   /* enum request_kind */
    bool with_alert; /* an alert is raised with the emergency, or cancelled with it */
    bool with_floor; /* it is also an implicit floor request (6.4) */
    slice alert_of;  /* the other user whose alert is cancelled, for <originated-by> */
    slice location;  /* a location-info document */
};

/* The optional elements that the user has chosen for a new call or an alert. */
struct user_choices {
    slice alias;    /* <functional-alias-URI> */
    slice priority; /* <user-requested-priority> */
};

enum call_stage {
    CALLING,
    RINGING,
    ESTABLISHED,
    CALL_STAGES
};

/* The re-INVITE that gives the origination status of a priority call by REFER (6.2.8.1.16). */
enum origination_status {
    STATUS_NOT_DUE,
    STATUS_DUE, /* the MCPC Connect has come first */
    STATUS_GRANTS,
    STATUS_REFUSES_ALERT,
    STATUS_REFUSES_PERIL, /* because the group is in an emergency */
    STATUS_LEAVES_CALL_NORMAL,
    ORIGINATION_STATUSES
};

struct client_call {
    struct record record;
    uint32_t type;            /* mcptt_call_type */
    uint32_t stage;           /* enum call_stage */
    uint32_t leg;             /* 0 if the call runs in a pre-established session */
    uint32_t pre_established; /* the session that the call runs in, or replaces */
    uint32_t flags;           /* enum mcptt_command_flag, of the command that started the call */
    uint32_t timer;           /* ends the wait for an MCPC Connect, or the ringing */
    uint32_t priority;        /* mcptt_priority, as the call's own signalling has given it */
    /* A state that the request under way goes against: the call is placed again without that
     * Resource-Priority, or asks for an imminent peril during an emergency. If the request is
     * granted, the state is over. A new indicator removes the doubt. */
    uint32_t doubted_priority;
    uint32_t origination_status;  /* enum origination_status */
    bool is_cancelled_by_message; /* a MESSAGE has cancelled `priority`, and the call has not */
    bool originated;
    bool rejoining;
    bool broadcast;
    bool omitted_alert_ind;         /* the latest emergency request had no <alert-ind> */
    bool sent_originated_by;        /* the latest request cancelled another user's alert */
    bool needs_alert_ind;           /* the server has refused such a request */
    bool restores_state;            /* a first-to-answer call has raised MEPP from state 1 */
    bool callee_is_unknown;         /* nothing has named who answered first, or the ad hoc group */
    struct priority_request sent;   /* waits for its response */
    struct priority_request wanted; /* waits until the dialog is free for a re-INVITE */
    struct user_choices choices;
    slice target; /* the group, or the other user */
    slice inviter;
    slice identity;    /* the MCPTT session identity */
    slice other_alias; /* the caller's functional alias, or the alias that was called */
    slice key;         /* the a=key-mgmt value of the call's offers */
    /* Whom a first-to-answer or ad hoc call is for, until it is answered. */
    slice callees;
    slice criteria;
    slice preconfigured_group; /* whose keys an ad hoc call uses */
    /* In a remotely initiated call: the user who waits to hear the outcome, and whether the client
     * has affiliated for a second attempt. */
    slice requester;
    bool has_affiliated;
    /* In ambient listening. */
    bool is_listened_to;
    bool may_release;
    bool is_changing; /* a re-INVITE is changing the participants of an ad hoc call */
};

/* The targets of calls that have no group or other user until they are answered. */
#define UNANSWERED_FIRST_TO_ANSWER S("sip:first-to-answer@mcptt.invalid")
#define UNANSWERED_ADHOC S("sip:adhoc@mcptt.invalid")

extern const struct record_type client_call_type;

static inline bool is_ambient(const struct client_call *call)
{
    return call->type == MCPTT_CALL_AMBIENT_LISTENING;
}

/* Whether the user must not learn of the call (11.1.6.2.0). */
static inline bool is_hidden(const struct client_call *call)
{
    return call->is_listened_to && !call->originated;
}

/* Whether a remotely initiated call is kept from the user until it is answered. */
static inline bool is_unannounced(const struct client_call *call)
{
    return call->flags & MCPTT_WITH_NO_NOTICE && call->stage == CALLING;
}

/* The target, or nothing if it is a placeholder for an unanswered call. */
slice shown_target(slice target);

struct client_call *client_call_new(struct step *step, mcptt_call_type type, slice target);
struct client_call *find_call(struct step *step, const struct leg *leg); /* or NULL */
/* As find_call(), and the call's target becomes the decision's subject. */
struct client_call *client_call_of(struct step *step, const struct leg *leg);
/* The most advanced call with that target, or NULL. Ambient listening does not count. */
struct client_call *call_with(struct store *store, slice target);
/* The ambient listening with that user, unless it is hidden; or NULL. */
struct client_call *listening_with(struct store *store, slice target);
struct client_call *ringing_call(struct store *store, slice target);

struct client_session *session_of_call(struct step *step,
                                       const struct client_call *call); /* or NULL */

struct leg *leg_of_call(struct step *step, const struct client_call *call);
void give_leg(struct client_call *call, struct leg *leg);
slice group_of(const struct client_call *call); /* empty for a private call */

/* Gives the call the priority that granted indicators lead to. A state belongs to the group or the
 * pair of users, so its end also applies to the other calls that were offered or set up with it. */
void take_priority_of_call(struct step *step, struct client_call *call, const struct info *info);

/* Until a call is answered, this is the priority that it was placed or offered with. */
mcptt_priority priority_of_call(const struct client_call *call);

#endif
