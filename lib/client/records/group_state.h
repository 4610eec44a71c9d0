/* The states of annex G that the client keeps for each group, and for the other user of a private
 * call. */
#ifndef MCPTT_CLIENT_RECORDS_GROUP_STATE_H
#define MCPTT_CLIENT_RECORDS_GROUP_STATE_H

#include "client/records/call.h"
#include "client/records/machines.h"

/* The record's name is the group's or the user's MCPTT ID. */
struct group_state {
    struct record record;
    /* For a user, the first three machines are MEPP, MEPC and MPEA. */
    uint32_t machines[MCPTT_MIGC + 1];
    bool is_private;
    bool is_adhoc;
    bool is_chat;
    bool raised_by_others;  /* the user is not an initiator of the emergency */
    bool cancel_accepted;   /* the alert's cancellation has had its 2xx, and awaits the receipt */
    bool raise_unconfirmed; /* that cancellation began before the alert was confirmed */
    bool alert_has_stood;   /* the alert was confirmed, so it outlasts a repetition that fails */
    bool awaits_alert_receipt;     /* the alert has gone to the focus, and has had no receipt */
    bool awaits_emergency_receipt; /* the emergency's cancellation by MESSAGE has had its 2xx */
    uint32_t timer;                /* ends the wait for an INFO or a receipt */
    slice identity;                /* the MCPTT session identity of the last call */
};

extern const struct record_type group_state_type;

struct group_state *find_group_state(struct store *store, slice target); /* or NULL */
/* These make the record if there is none. */
struct group_state *group_state_for(struct step *step, slice target, bool is_private);
struct group_state *group_state_of(struct step *step, const struct client_call *call);

/* Stops a timer that has nothing to wait for, and drops the record if it holds nothing. */
void group_state_prune(struct step *step, struct group_state *state);

/* The other user of a private call, if they are known. */
slice other_user_of(struct step *step, const struct group_state *state);

bool is_adhoc_group(struct step *step, slice target);
/* Only the latest ad hoc calls can be rejoined without their identity. */
void forget_old_adhoc_groups(struct step *step);
/* This also clears the user's emergency state. */
void forget_group_states(struct step *step);

/* These feed an input to MEG and MEGC, to MIG and MIGC, and to MEA; or to their private twins. */
void feed_emergency(struct group_state *state, enum machine_input input);
void feed_peril(struct group_state *state, enum machine_input input);
void feed_alert(struct group_state *state, enum machine_input input);

/* The priority of what is in progress. A state whose cancellation is pending still counts. */
mcptt_priority group_state_priority(const struct group_state *state);

/* For a change that the network implies without an indicator, as by a Resource-Priority. The user
 * is shown the change, with no originator. */
void change_group_priority(struct step *step, struct group_state *state, mcptt_priority priority);
void show_implied_change(struct step *step, const struct group_state *state, mcptt_priority before);
/* Raises a group's states to the priority of its call, if they are lower. A pair of users may have
 * several calls, and a cancellation in any of them ends their emergency, so MEPP is not raised. */
void follow_call(struct step *step, const struct client_call *call);

/* The MCPTT emergency state of the user (G.1). */
bool user_in_emergency(struct store *store);
void set_user_emergency(struct step *step, bool set);
/* Whether the user has requested an emergency call, or is in an emergency call that they initiated.
 */
bool has_own_emergency_call(struct step *step);

static inline bool is_alert_pending(const struct group_state *state)
{
    return state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING ||
           state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
}

/* Whether a request waits for an INFO or a receipt to settle it. */
bool awaits_confirmation(const struct group_state *state);

/* The user's alert has been cancelled, which also clears their emergency state (G.1). */
void own_alert_ended(struct step *step, struct group_state *state);

/* The network says that the user's alert is outstanding. */
void own_alert_stands(struct step *step, struct group_state *state);

#endif
