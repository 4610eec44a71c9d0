/* Makes again, by a new call or by MESSAGE, the user's requests that have come to nothing. */
#ifndef MCPTT_CLIENT_FOLLOW_UP_H
#define MCPTT_CLIENT_FOLLOW_UP_H

#include "decision/step.h"

void run_follow_ups(struct step *step);

#endif
