/* The client raises (12.1.1.1) and cancels (12.1.1.2) an emergency alert, with no call needed. */
#ifndef MCPTT_CLIENT_ALERT_H
#define MCPTT_CLIENT_ALERT_H

#include "client/records/group_state.h"

/* The event's user, unless that is the client's own. */
slice other_user_named(struct step *step);

void send_alert(struct step *step, slice group, bool raise);
void on_alert_response(struct step *step, struct leg *leg);
void take_receipt(struct step *step, struct group_state *state);

#endif
