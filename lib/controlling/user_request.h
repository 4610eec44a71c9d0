/* One user's request of another, or its result, is passed on (10.1.4.4, 10.1.5.4, 11.1.5.4 and
 * 11.1.7.4). */
#ifndef MCPTT_CONTROLLING_USER_REQUEST_H
#define MCPTT_CONTROLLING_USER_REQUEST_H

#include "agent/leg.h"

void on_user_request(struct step *step);
/* The response of the recipient's participating function; or the end of the wait for it. */
void on_user_request_ended(struct step *step, const struct leg *leg);

#endif
