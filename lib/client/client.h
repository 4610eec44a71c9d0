/* Which of the client's procedures an event enters. The IWF runs the same ones for a user homed
 * in it. */
#ifndef MCPTT_CLIENT_CLIENT_H
#define MCPTT_CLIENT_CLIENT_H

#include "client/adhoc.h"
#include "client/follow_up.h"
#include "client/records/leg.h"
#include "client/steps/indication.h"
#include "decision/timer.h"

void client_request(struct step *step);
void client_dialog_request(struct step *step, struct leg *leg);
void client_response(struct step *step, struct leg *leg);
void client_reinvite_cancelled(struct step *step, struct leg *leg);
void client_idle(struct step *step, struct leg *leg);
void client_ended(struct step *step, struct leg *leg);
void client_timer(struct step *step, const struct timer *timer);
bool client_event(struct step *step);

#define CLIENT_PROCEDURES(which, route)                                                            \
    {                                                                                              \
        .role = (which), .leg_part = &client_leg_part, .request = client_request,                  \
        .dialog_request = client_dialog_request, .response = client_response,                      \
        .reinvite_cancelled = client_reinvite_cancelled, .idle = client_idle,                      \
        .ended = client_ended, .timer = client_timer, .event = client_event,                       \
        .fill_release = fill_client_release, .follow_up = run_follow_ups,                          \
        .priority = client_priority, .describe = client_describe, .preloaded_route = (route)       \
    }

#endif
