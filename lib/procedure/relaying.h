/* What any back-to-back agent does to a request or response that it passes on. */
#ifndef MCPTT_PROCEDURE_RELAYING_H
#define MCPTT_PROCEDURE_RELAYING_H

#include "agent/outgoing.h"

/* R_TOO_MANY_HOPS if the request may not be passed on. */
enum reason check_hops(const struct step *step);

/* The Max-Forwards of a request that passes the received one on. */
uint32_t hops_left(const struct step *step);

/* Begins a response that passes the received one on: status, phrase, Warning, Privacy and the like.
 */
void begin_relayed(struct outgoing *out, struct step *step, struct leg *leg,
                   const struct pending *request);

/* What belongs to the call from end to end: Privacy, P-Charging-Vector and Reason. */
void copy_end_to_end(struct draft *draft, const struct sip_view *from);
/* Adds to the draft's Privacy, of which a message has one (RFC 3323 4.2). */
void add_privacy(struct draft *draft, slice values);
/* For a BYE or CANCEL: the same, if it passes on the end that the step's message asks for. */
void copy_cause_of_release(struct step *step, struct draft *draft);
/* For an INVITE to a server. R_NO_DIALOG if its Replaces names no dialog (RFC 3891 3). `replaced`
 * gets the leg that it names, or NULL. */
enum reason check_replaces(struct step *step, const struct leg **replaced);

/* The same for each copy of the received request, and for no other. */
slice transaction_name(struct step *step);

#endif
