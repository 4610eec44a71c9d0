/* A MESSAGE cancels an alert (12.1.3.2), the group's emergency (12.1.3.3) or its imminent peril
 * (10.1.6 of a later release). Each cancellation in the MESSAGE is authorised separately. */
#ifndef MCPTT_CONTROLLING_CANCELLATION_H
#define MCPTT_CONTROLLING_CANCELLATION_H

#include "controlling/steps/sender.h"

void cancel_by_message(struct step *step, const struct sender *sender);

#endif
