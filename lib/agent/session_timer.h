/* Session timers (RFC 4028), kept for each leg on its own. */
#ifndef MCPTT_AGENT_SESSION_TIMER_H
#define MCPTT_AGENT_SESSION_TIMER_H

#include "agent/outgoing.h"
#include "decision/timer.h"

/* R_INTERVAL_TOO_SMALL if the received INVITE or UPDATE must get a 422. */
enum reason session_timer_check(const struct step *step);

/* Notes what the received INVITE or UPDATE asks for. */
void session_timer_take_request(struct step *step, struct leg *leg);

/* Notes what the 2xx to our INVITE or UPDATE grants, and starts the timer. */
void session_timer_take_response(struct step *step, struct leg *leg);

/* Takes up the minimum of a 422. False if that would not help. */
bool session_timer_raise(struct step *step, struct leg *leg);

/* The headers of a request, and of a 2xx. */
void session_timer_ask(struct outgoing *request);
void session_timer_grant(struct outgoing *response);

void session_timer_restart(struct step *step, struct leg *leg);
void session_timer_expired(struct step *step, struct leg *leg, enum timer_name name);

/* Sends the refresh that is due on a free leg, and deals with its failure. */
void session_refresh(struct step *step, struct leg *leg);
void session_refresh_failed(struct step *step, struct leg *leg);

#endif
