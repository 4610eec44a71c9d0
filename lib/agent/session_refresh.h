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

/* Refreshes the dialog as soon as it is free, to find out whether the peer still has it. If the
 * peer cannot be reached at the dialog's target, the leg is lost at once. A peer that has moved to
 * another address has only a few seconds to answer at the old one. */
void leg_probe(struct step *step, struct leg *leg, bool has_moved);

/* For a leg that is ending: whether a probe has found it dead. */
static inline bool has_failed_probe(const struct step *step, const struct leg *leg)
{
    return leg->session.is_probe && leg == step->leg &&
           (step->sip->status >= 300 || step->event.type == MCPTT_EVENT_TIMER);
}

#endif
