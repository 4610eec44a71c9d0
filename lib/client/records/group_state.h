/* The emergency states that the client keeps for each group, and for the other user of a private
 * call. */
#ifndef MCPTT_CLIENT_RECORDS_GROUP_STATE_H
#define MCPTT_CLIENT_RECORDS_GROUP_STATE_H

#include "client/records/call.h"
#include "client/records/machines.h"

/* What the client holds about a group, or about another user. Its name is that target. */
struct group_state {
    struct record record;
    /* For a user, the first three are MEPP, MEPC and MPEA. */
    uint32_t machines[MCPTT_MIGC + 1];
    bool is_private;
    bool is_adhoc;
    bool cancel_accepted; /* the alert's cancellation has had its 2xx, and waits for the receipt */
    bool raise_unconfirmed;        /* that cancellation began before the alert was confirmed */
    bool alert_has_stood;          /* so a repeat that fails leaves it standing */
    bool awaits_emergency_receipt; /* the emergency's cancellation by MESSAGE has had its 2xx */
    bool ends_user_emergency;      /* the user's alert is over, so their own state ends with their
                                      emergency call */
    uint32_t timer;                /* ends the wait for an INFO or a receipt */
    slice identity;                /* of the last call */
};

extern const struct record_type group_state_type;

struct group_state *group_state_for(struct step *step, slice target, bool is_private);
struct group_state *group_state_of(struct step *step, const struct client_call *call);

/* Forgets a state that says nothing. */
void group_state_tidy(struct step *step, struct group_state *state);

bool is_adhoc_group(struct step *step, slice target);
/* Only the latest ad hoc calls can be rejoined without their identity. */
void forget_old_adhoc_groups(struct step *step);
/* With the user's own emergency state. */
void forget_group_states(struct step *step);

/* Feeds an input to MEG and MEGC, to MIG and MIGC, or to MEA; or to their private twins. */
void feed_emergency(struct group_state *state, enum machine_input input);
void feed_peril(struct group_state *state, enum machine_input input);
void feed_alert(struct group_state *state, enum machine_input input);

mcptt_priority group_state_priority(const struct group_state *state);

/* For word that is only implied, as by a call that names no emergency. What it ends is shown. */
void change_group_priority(struct step *step, struct group_state *state, mcptt_priority priority);
/* Sets the states to what the call has settled, where word from outside it has changed them. */
void follow_call(struct step *step, const struct client_call *call);

/* G.1. */
bool user_in_emergency(struct store *store);
void set_user_emergency(struct step *step, bool set);

static inline bool is_alert_pending(const struct group_state *state)
{
    return state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING ||
           state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
}

/* Whether a request waits for an INFO or a receipt to settle it. */
bool awaits_confirmation(const struct group_state *state);

/* The user's alert has been cancelled. Their own emergency state goes with it, unless they have
 * another alert, or an emergency call with that target. */
void own_alert_ended(struct step *step, struct group_state *state);

/* The network says that the user's alert is outstanding. */
void own_alert_stands(struct step *step, struct group_state *state);

#endif
