/* The wait for the INFO or the receipt that settles a request. */
#ifndef MCPTT_CLIENT_STEPS_CONFIRMATION_H
#define MCPTT_CLIENT_STEPS_CONFIRMATION_H

#include "client/records/group_state.h"
#include "client/records/leg.h"

void await_confirmation(struct step *step, struct group_state *state);
void alert_request_begins(struct step *step, struct group_state *state, bool raise);
void on_no_confirmation(struct step *step, struct group_state *state);

/* An INFO or an origination status says whether the user's alert is outstanding. */
void alert_settled(struct step *step, struct group_state *state, bool stands);
/* An INFO or an origination status says that the call is an emergency call, and not an imminent
 * peril call. */
void peril_is_outranked(struct step *step, struct client_call *call, bool was_requested);

/* A cancellation by MESSAGE has succeeded. If a call has been established meanwhile, and its
 * signalling says that the state goes on, the state goes on. */
void cancellation_confirmed(struct step *step, struct group_state *state, enum request_kind kind);

#endif
