/* Negotiating the session timer (RFC 4028). Each leg has a timer of its own. */
#ifndef MCPTT_AGENT_SESSION_TIMER_H
#define MCPTT_AGENT_SESSION_TIMER_H

#include "agent/leg.h"
#include "decision/timer.h"
#include "sip/writer.h"

/* R_INTERVAL_TOO_SMALL if the received INVITE or UPDATE must get a 422. */
enum reason session_timer_check(const struct step *step);

/* Notes what the received INVITE or UPDATE asks for. */
void session_timer_take_request(struct step *step, struct leg *leg);

/* Notes what the 2xx to our INVITE or UPDATE grants, and starts the timer. */
void session_timer_take_response(struct step *step, struct leg *leg);

/* Takes up the minimum of a 422. False if that would not help. */
bool session_timer_raise(struct step *step, struct leg *leg);

/* These add the headers of a request, and of a 2xx. */
void session_timer_ask(const struct step *step, const struct leg *leg, struct draft *request);
void session_timer_grant(struct leg *leg, struct draft *response, bool requires_timer);

void session_timer_restart(struct step *step, struct leg *leg);

#endif
