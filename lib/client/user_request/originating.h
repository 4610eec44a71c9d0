/* The user asks another for a call, a call-back or a change of group, and is told the result
 * (10.1.4.2.1, 10.1.5.2.1, 11.1.5.2.1 and 11.1.7.2.1). */
#ifndef MCPTT_CLIENT_USER_REQUEST_ORIGINATING_H
#define MCPTT_CLIENT_USER_REQUEST_ORIGINATING_H

#include "agent/leg.h"

void ask_user(struct step *step);
void on_user_request_response(struct step *step, const struct leg *leg);
void take_user_response(struct step *step, mcptt_user_request request);

#endif
