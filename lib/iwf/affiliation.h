/* The IWF affiliates a user who is homed in it, as their participating function would (9.2.2.2.6).
 */
#ifndef MCPTT_IWF_AFFILIATION_H
#define MCPTT_IWF_AFFILIATION_H

#include "agent/leg.h"

/* The IWF's users have no service authorisation, so it refuses the other commands. */
void run_iwf_affiliation_command(struct step *step);
/* Publishes all affiliations again, when the first of them is about to expire. */
void renew_iwf_affiliations(struct step *step);
bool on_iwf_affiliation_response(struct step *step, struct leg *leg);

#endif
