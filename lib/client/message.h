/* Requests by MESSAGE, which need no call: an emergency alert (12.1.1.1), and the cancellation of
 * an alert (12.1.1.2), of a group's emergency (12.1.1.5) or of its imminent peril (10.1.6.2.1, from
 * a later release). */
#ifndef MCPTT_CLIENT_MESSAGE_H
#define MCPTT_CLIENT_MESSAGE_H

#include "client/records/call.h"
#include "client/records/group_state.h"

void send_alert(struct step *step, slice group, slice location, struct user_choices choices);

/* With the kind ASK_NOTHING, only the alert is cancelled. `alias` may be empty. */
void send_cancellation(struct step *step, slice group, struct priority_request request,
                       slice alias);

void on_message_response(struct step *step, struct leg *leg);

/* After a command, an earlier MESSAGE that asks for the opposite must not be sent again if it is
 * challenged. `last_id` is the last record from before the command. */
void supersede_messages(struct step *step, slice group, uint32_t last_id);

#endif
