/* The wait for the INFO or the receipt that settles a request. */
#ifndef MCPTT_CLIENT_STEPS_CONFIRMATION_H
#define MCPTT_CLIENT_STEPS_CONFIRMATION_H

#include "client/records/group_state.h"
#include "client/records/leg.h"

void await_confirmation(struct step *step, struct group_state *state);
void alert_request_begins(struct step *step, struct group_state *state, bool raise);
void on_no_confirmation(struct step *step, struct group_state *state);

/* A cancellation by MESSAGE has succeeded. A call that has come about meanwhile has the last word.
 */
void cancellation_confirmed(struct step *step, struct group_state *state, enum request_kind kind);

#endif
