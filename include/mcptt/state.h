/* The emergency states of annex G, read from a session. */
#ifndef MCPTT_STATE_H
#define MCPTT_STATE_H

#include <mcptt/action.h>
#include <mcptt/base.h>
#include <mcptt/session.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The client's state machines. Their states are numbered from 1, as in the standard. */
typedef enum mcptt_machine {
    MCPTT_MEG = 0,  /* G.3: emergency group state */
    MCPTT_MEGC = 1, /* G.4: emergency group call state */
    MCPTT_MEA = 2,  /* G.5: emergency alert state */
    MCPTT_MIG = 3,  /* G.7: imminent peril group state */
    MCPTT_MIGC = 4, /* G.8: imminent peril group call state */
    MCPTT_MEPP = 5, /* G.10: emergency private priority state */
    MCPTT_MEPC = 6, /* G.11: emergency private call state */
    MCPTT_MPEA = 7  /* G.12: private emergency alert state */
} mcptt_machine;

/* Such as "MEG", and "in-progress" for its state 2. */
const char *mcptt_machine_name(mcptt_machine machine);
const char *mcptt_machine_state_name(mcptt_machine machine, uint32_t state);

/* Of a call-back that the user has asked another for (11.1.5). */
typedef enum mcptt_call_back {
    MCPTT_CALL_BACK_NONE = 0,
    MCPTT_CALL_BACK_CONFIRM_PENDING = 1,
    MCPTT_CALL_BACK_CONFIRMED = 2,
    MCPTT_CALL_BACK_CANCEL_PENDING = 3
} mcptt_call_back;

const char *mcptt_call_back_name(mcptt_call_back state);

/* What a client or IWF holds about one group, or one other user. */
typedef struct mcptt_client_state {
    size_t size;
    uint32_t meg, megc, mea, mig, migc; /* for a group */
    uint32_t mepp, mepc, mpea;          /* for a user */
    bool user_in_emergency;             /* G.1: the user's own state, whatever the target */
    bool in_call;                       /* a call is established */
    bool ringing;                       /* a call waits for the user's answer */
    bool subscribed;
    const char *session_identity;         /* of the current or last call, or NULL */
    mcptt_affiliation_status affiliation; /* of this client to the group, or of the alias */
    bool registered;                      /* these two whatever the target */
    bool signed_on;
    uint16_t reserved;
    mcptt_call_back call_back;    /* these two for a user */
    mcptt_urgency call_back_owed; /* they have asked to be called */
} mcptt_client_state;

/* A group or functional alias, as a client has last heard of it. */
typedef struct mcptt_affiliation {
    size_t size;
    const char *target; /* NULL past the last one */
    const char *user;   /* the client's own, or one whose affiliations it follows */
    const char *client_id;
    mcptt_affiliation_status status;
    bool is_alias;
    uint8_t reserved[3];
} mcptt_affiliation;

/* What a controlling or non-controlling function holds about its group or private call. */
typedef struct mcptt_group_state {
    size_t size;
    bool emergency;      /* G.2, or G.9 */
    bool imminent_peril; /* G.6 */
    bool broadcast;
    uint32_t participants;
    size_t alerts;                /* users whose alert stands */
    const char *session_identity; /* NULL if there is no call */
    /* The emergency state of the two users of a private call (G.9), as a text for the context's
     * `pairs`. NULL if this session does not keep that state. */
    const char *pair;
    /* The criteria of an ad hoc call, or NULL. For an INVITE that rejoins that call, put the users
     * who meet them now into the context's `matching_users`. Without that list, every member may
     * rejoin. */
    const char *criteria;
} mcptt_group_state;

/* These fill `state`, whose size the caller has set. Its strings last until the session is next
 * committed to, or freed. `target` may be NULL. Errors: _ARGUMENT, also for a session of another
 * role; _MEMORY; _DAMAGED. */
mcptt_result mcptt_session_client_state(const mcptt_session *session, const char *target,
                                        mcptt_client_state *state, mcptt_error *error);
mcptt_result mcptt_session_affiliation_at(const mcptt_session *session, size_t index,
                                          mcptt_affiliation *state, mcptt_error *error);
mcptt_result mcptt_session_group_state(const mcptt_session *session, mcptt_group_state *state,
                                       mcptt_error *error);
/* At the owner of a group or functional alias: the users who have published it, and then NULL. */
mcptt_result mcptt_session_publisher_at(const mcptt_session *session, size_t index,
                                        const char **user, mcptt_error *error);

#ifdef __cplusplus
}
#endif

#endif
