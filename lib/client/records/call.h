/* The client's calls, and what the user asks of their priority. */
#ifndef MCPTT_CLIENT_RECORDS_CALL_H
#define MCPTT_CLIENT_RECORDS_CALL_H

#include "client/records/pre_established.h"

/* What the user asks of a call's priority. */
struct priority_request {
    uint32_t kind;
    bool with_alert; /* raised with an emergency, or cancelled with it */
    bool with_floor;
    slice alert_of; /* another user, whose alert is cancelled */
    slice location;
};

enum call_stage {
    CALLING,
    RINGING,
    ESTABLISHED,
    CALL_STAGES
};

struct client_call {
    struct record record;
    uint32_t type; /* mcptt_call_type */
    uint32_t stage;
    uint32_t leg;             /* 0 if it runs in the pre-established session */
    uint32_t pre_established; /* that it runs in, or replaces */
    uint32_t flags;           /* enum mcptt_command_flag, of the command that started it */
    uint32_t timer;           /* ends the wait for a Connect */
    uint32_t priority; /* mcptt_priority: what this dialog has settled, and so what its focus takes
                          the client to believe */
    bool emergency_by_message; /* a MESSAGE has told of it, and the call has not */
    bool peril_by_message;
    bool originated;
    bool rejoining;
    bool broadcast;
    struct priority_request sent;   /* waits for its response */
    struct priority_request wanted; /* waits for the leg to be free */
    slice target;
    slice inviter;
    slice identity;
    slice own_alias;
    slice other_alias; /* the caller's, or the one that was called */
    slice key;         /* the a=key-mgmt value of its offers */
    slice callees;     /* these two until a first-to-answer or ad hoc call is answered; as words */
    slice criteria;
    slice requester;     /* who has asked for the call, and is yet to be told its outcome */
    bool has_affiliated; /* for that request, after a first try */
    bool is_listened_to; /* these two in ambient listening */
    bool may_release;
    bool is_changing; /* its participants */
};

/* The targets of calls that have no group or other user until they are answered. */
#define UNANSWERED_FIRST_TO_ANSWER S("sip:first-to-answer@mcptt.invalid")
#define UNANSWERED_ADHOC S("sip:adhoc@mcptt.invalid")

extern const struct record_type client_call_type;

static inline bool is_ambient(const struct client_call *call)
{
    return call->type == MCPTT_CALL_AMBIENT_LISTENING;
}

/* Whether the user must not come to know of it (11.1.6.2.0). */
static inline bool is_hidden(const struct client_call *call)
{
    return call->is_listened_to && !call->originated;
}

/* Whether another user has asked for it, and the user is not to know until it is answered. */
static inline bool is_unannounced(const struct client_call *call)
{
    return call->flags & MCPTT_WITH_NO_NOTICE && call->stage == CALLING;
}

/* The target, unless it is one of those two. */
slice shown_target(slice target);

struct client_call *client_call_new(struct step *step, mcptt_call_type type, slice target);
struct client_call *find_call(struct step *step, const struct leg *leg); /* or NULL */
/* The same, and it becomes the decision's subject. */
struct client_call *client_call_of(struct step *step, const struct leg *leg);
/* The furthest on, or NULL. Ambient listening does not count, so that it is in the way of nothing.
 */
struct client_call *call_with(struct store *store, slice target);
struct client_call *listening_with(struct store *store, slice target); /* but for a hidden one */
struct client_call *ringing_call(struct store *store, slice target);

struct client_session *session_of_call(struct step *step,
                                       const struct client_call *call); /* or NULL */

struct leg *leg_of_call(struct step *step, const struct client_call *call);
void give_leg(struct client_call *call, struct leg *leg);
slice group_of(const struct client_call *call); /* empty for a private call */

/* Until its answer, the one that it was placed or offered with. */
mcptt_priority priority_of_call(const struct client_call *call);

#endif
