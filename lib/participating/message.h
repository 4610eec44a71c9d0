/* A MESSAGE outside a dialog: an alert or a cancellation from the served user (12.1.2.1), or for
 * the user an alert or a group's status (12.1.2.2), or a receipt (12.1.2.3). */
#ifndef MCPTT_PARTICIPATING_MESSAGE_H
#define MCPTT_PARTICIPATING_MESSAGE_H

#include "agent/leg.h"

void relay_message(struct step *step, bool to_client);
void on_relayed_message_response(struct step *step, struct leg *leg);

#endif
