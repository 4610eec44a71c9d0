/* The in-progress emergency private call state of two users (G.9), and their outstanding alerts.
 *
 * This state outlasts a call, but each call has a session of its own. So the session that has last
 * changed the state, or has last started a call in it, keeps the state and binds the pair's key.
 * The host finds that session for the pair's next INVITE, and copies its state into the context. */
#ifndef MCPTT_CONTROLLING_PRIVATE_PAIR_H
#define MCPTT_CONTROLLING_PRIVATE_PAIR_H

#include "controlling/records/call.h"

struct pair_state {
    bool emergency;
    slice alerts; /* the users who have an alert outstanding, as words */
};

/* The state as the context gives it, or else as this session keeps it. */
struct pair_state state_of_pair(struct step *step, slice user, slice other_user);

/* Makes this session the keeper of the state of the call's two users. */
void keep_pair_state(struct step *step, const struct focus *call, struct pair_state state);

/* Saved formats 1 and 2 have no state of two users, but mark the legs of an emergency call. This
 * makes the state from those marks. */
void take_up_earlier_format(struct step *step, const struct focus *call);

/* The call has ended. A state that is not cancelled stays for a limited time. */
void keep_pair_state_after_call(struct step *step);

/* Another session has bound the pair's key. */
void on_pair_key_lost(struct step *step);
void on_pair_timer(struct step *step);

/* Adds the state that the session keeps, if it keeps one. */
void describe_pair(struct store *store, mcptt_group_state *state);

#endif
