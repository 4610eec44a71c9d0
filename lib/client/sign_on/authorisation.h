/* The client signs on (7.2.2), publishes its settings (7.2.3) and signs off, and the dispatch of
 * all that goes with it. */
#ifndef MCPTT_CLIENT_SIGN_ON_AUTHORISATION_H
#define MCPTT_CLIENT_SIGN_ON_AUTHORISATION_H

#include "agent/leg.h"
#include "decision/timer.h"

/* For the commands from REGISTER on. */
void run_sign_on_command(struct step *step);
/* These return false for a leg or timer of another kind. */
bool on_sign_on_response(struct step *step, struct leg *leg);
bool on_sign_on_timer(struct step *step, const struct timer *timer);

#endif
