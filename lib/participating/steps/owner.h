/* The participating function publishes an affiliation to its owner, and subscribes to the outcome
 * (9.2.2.2.6 and .7, 9A.2.2.2.6 and .7). */
#ifndef MCPTT_PARTICIPATING_STEPS_OWNER_H
#define MCPTT_PARTICIPATING_STEPS_OWNER_H

#include "agent/leg.h"
#include "decision/timer.h"
#include "participating/records/affiliation.h"

/* At once, or when the PUBLISH that is under way has its response. */
void tell_owner(struct step *step, struct affiliation *affiliation);
void on_owner_response(struct step *step, struct leg *leg);
void on_owner_notify(struct step *step, struct leg *leg);
void on_owner_leg_ended(struct step *step, struct leg *leg);
void on_owner_leg_due(struct step *step, struct leg *leg, enum timer_name name);
void on_owner_publication_due(struct step *step, struct affiliation *affiliation);

#endif
