/* The client changes affiliations (9.2.1.2) and aliases (9A.2.1.2), and asks or is asked for a
 * change (9.2.1.4, 9.2.1.5). */
#ifndef MCPTT_CLIENT_SIGN_ON_AFFILIATION_H
#define MCPTT_CLIENT_SIGN_ON_AFFILIATION_H

#include "agent/leg.h"
#include "client/records/sign_on.h"

/* For the four commands. */
void change_affiliation(struct step *step);
void on_listing_response(struct step *step, struct leg *leg);
void on_listing_due(struct step *step, struct listing *listing);
void on_negotiation_response(struct step *step, const struct leg *leg);
void take_affiliation_command(struct step *step);

#endif
