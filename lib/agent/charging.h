/* P-Charging-Vector, as an application server writes it (TS 24.229 5.7.1.1, 5.7.2 and 5.7.3).
 * Nothing is written unless the host has configured an inter-operator identifier. */
#ifndef MCPTT_AGENT_CHARGING_H
#define MCPTT_AGENT_CHARGING_H

#include "decision/step.h"
#include "sip/writer.h"

/* The icid-value for a new dialog or transaction: that of the step's request, or a new one. */
slice charging_id(struct step *step);

/* Replaces a vector that the draft has copied from another message. */
void add_request_vector(struct step *step, struct draft *request, slice icid);

/* The header lines of every response to the step's request. They are those of response_echo(),
 * after the charging vector if there is one. `icid` is the dialog's, and may be empty. */
slice charged_echo(struct step *step, slice to_tag, slice icid);
/* Moves that vector to the draft, since a stack that owns the dialog sends only the draft's
 * headers. Returns the other lines. */
slice move_response_vector(struct draft *response, slice echo);

#endif
