/* The group's in-progress emergency state (G.2) begins and ends. The step numbers in the source
 * are those of 10.1.1.4.7, and the other clauses for group calls repeat those steps. */
#ifndef MCPTT_CONTROLLING_EMERGENCY_H
#define MCPTT_CONTROLLING_EMERGENCY_H

#include "controlling/steps/sender.h"

/* These two are for an authorised request, and return how many re-INVITEs they have sent. */
size_t declare_emergency(struct step *step, const struct sender *sender, bool notify_others);
size_t cancel_emergency(struct step *step, const struct sender *sender);

/* 6.3.3.1.16. */
void on_tng2(struct step *step);

#endif
