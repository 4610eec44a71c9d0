/* The group's in-progress imminent peril state (G.6) begins and ends. The step numbers in the
 * source are those of 10.1.1.4.8, whose refusal and 200 are in reinvite.c. The other clauses for
 * group calls repeat those steps. */
#ifndef MCPTT_CONTROLLING_IMMINENT_PERIL_H
#define MCPTT_CONTROLLING_IMMINENT_PERIL_H

#include "controlling/steps/sender.h"

/* These two are for an authorised request, and return how many re-INVITEs they have sent. */
size_t declare_imminent_peril(struct step *step, const struct sender *sender, bool notify_others);
size_t cancel_imminent_peril(struct step *step, const struct sender *sender);

#endif
