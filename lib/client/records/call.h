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
};

extern const struct record_type client_call_type;

struct client_call *client_call_new(struct step *step, mcptt_call_type type, slice target);
struct client_call *find_call(struct step *step, const struct leg *leg); /* or NULL */
/* The same, and it becomes the decision's subject. */
struct client_call *client_call_of(struct step *step, const struct leg *leg);
struct client_call *call_with(struct store *store, slice target); /* the furthest on, or NULL */
struct client_call *ringing_call(struct store *store, slice target);

struct client_session *session_of_call(struct step *step,
                                       const struct client_call *call); /* or NULL */

struct leg *leg_of_call(struct step *step, const struct client_call *call);
void give_leg(struct client_call *call, struct leg *leg);
slice group_of(const struct client_call *call); /* empty for a private call */

/* Until its answer, the one that it was placed or offered with. */
mcptt_priority priority_of_call(const struct client_call *call);

#endif
