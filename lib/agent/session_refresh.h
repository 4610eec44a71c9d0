/* Refreshing a session, and ending a session that was not refreshed (RFC 4028). */
#ifndef MCPTT_AGENT_SESSION_REFRESH_H
#define MCPTT_AGENT_SESSION_REFRESH_H

#include "agent/leg.h"
#include "decision/timer.h"

void session_timer_expired(struct step *step, struct leg *leg, enum timer_name name);

/* Sends the refresh that is due. The leg must be free. */
void session_refresh(struct step *step, struct leg *leg);
/* The step's message is the failure of that refresh. */
void session_refresh_failed(struct step *step, struct leg *leg);

#endif
