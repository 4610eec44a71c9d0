/* The wait for the INFO or the receipt that settles a request. */
#ifndef MCPTT_CLIENT_STEPS_CONFIRMATION_H
#define MCPTT_CLIENT_STEPS_CONFIRMATION_H

#include "client/records/group_state.h"

void await_confirmation(struct step *step, struct group_state *state);
void alert_request_begins(struct step *step, struct group_state *state, bool raise);
void own_alert_ended(struct step *step, struct group_state *state);
void on_no_confirmation(struct step *step, struct group_state *state);

#endif
