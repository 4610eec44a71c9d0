/* The client does what another user asks, and reports (10.1.4.2.2, 10.1.5.2.2, 11.1.5.2.2 and
 * 11.1.7.2.2). */
#ifndef MCPTT_CLIENT_USER_REQUEST_TERMINATING_H
#define MCPTT_CLIENT_USER_REQUEST_TERMINATING_H

#include "client/records/call.h"
#include "decision/timer.h"

void take_user_request(struct step *step, mcptt_user_request request);
/* For the failure of a call. True if it was asked for, and is tried again once the client has
 * affiliated. */
bool affiliate_for_call(struct step *step, struct client_call *call);
/* Goes on with the requests whose affiliation has come about, or has failed. */
void review_remote_requests(struct step *step);
/* False if the timer is not a request's. */
bool on_remote_request_timer(struct step *step, const struct timer *timer);
void give_remote_requests_up(struct step *step);

#endif
