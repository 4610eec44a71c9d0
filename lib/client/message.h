/* Requests by MESSAGE, which need no call: an emergency alert (12.1.1.1), its cancellation
 * (12.1.1.2), and that of the group's emergency (12.1.1.5) or imminent peril (10.1.6.2.1). */
#ifndef MCPTT_CLIENT_MESSAGE_H
#define MCPTT_CLIENT_MESSAGE_H

#include "client/records/call.h"
#include "client/records/group_state.h"

void send_alert(struct step *step, slice group, slice location);

/* With the kind ASK_NOTHING it cancels the alert alone. */
void send_cancellation(struct step *step, slice group, struct priority_request request);

void on_message_response(struct step *step, struct leg *leg);

/* Whether the received MESSAGE is a receipt (6.3.3.1.20). */
bool is_receipt(const struct step *step);

/* What it says of an alert, and that a cancellation of the emergency has been dealt with. */
void take_receipt(struct step *step, struct group_state *state);

/* After a command: no MESSAGE of the opposite sense, up to that record, is to be sent again if it
 * is challenged. */
void supersede_messages(struct step *step, slice group, uint32_t last_id);

#endif
