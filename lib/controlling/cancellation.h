/* A MESSAGE cancels an alert (12.1.3.2), the group's emergency (12.1.3.3) or its imminent peril
 * (10.1.6). Each is judged on its own, whether a call is up or not. */
#ifndef MCPTT_CONTROLLING_CANCELLATION_H
#define MCPTT_CONTROLLING_CANCELLATION_H

#include "decision/step.h"

void on_cancellation_message(struct step *step);

#endif
