/* Who may read or change whose settings, affiliations and aliases, and which function serves that
 * user. */
#ifndef MCPTT_PARTICIPATING_SIGN_ON_REQUESTS_H
#define MCPTT_PARTICIPATING_SIGN_ON_REQUESTS_H

#include "agent/leg.h"
#include "decision/timer.h"

/* A PUBLISH, a SUBSCRIBE or an affiliation command. `from_server`: another user's function sends
 * it. */
void on_presence_request(struct step *step, bool from_server);
void on_presence_dialog_request(struct step *step, struct leg *leg);
void on_presence_leg_due(struct step *step, struct leg *leg, enum timer_name name);

#endif
