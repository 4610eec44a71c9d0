/* 10.1.3.2: the client subscribes to a group call's conference events. */
#ifndef MCPTT_CLIENT_CONFERENCE_H
#define MCPTT_CLIENT_CONFERENCE_H

#include "client/records/call.h"
#include "decision/timer.h"

void subscribe(struct step *step, const struct client_call *call, bool once);
void unsubscribe(struct step *step, struct leg *leg);
void take_notify(struct step *step, struct leg *leg);
void on_roster_response(struct step *step, struct leg *leg);
void on_roster_timer(struct step *step, const struct timer *timer);
void on_roster_ended(struct step *step, struct leg *leg);

#endif
