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

/* Copies the headers that belong to the call from end to end: Privacy, P-Charging-Vector and
 * Reason. */
void copy_end_to_end(struct draft *draft, const struct sip_view *from);
/* Adds values to the draft's Privacy header. A message has only one such header (RFC 3323 4.2). */
void add_privacy(struct draft *draft, slice values);
/* As copy_end_to_end(), for a BYE or CANCEL that passes on the received BYE or CANCEL. */
void copy_cause_of_release(struct step *step, struct draft *draft);
/* For an INVITE to a server. R_NO_DIALOG if its Replaces names no dialog (RFC 3891 3). `replaced`
 * gets the leg that it names, or NULL. */
enum reason check_replaces(struct step *step, const struct leg **replaced);

/* A name that each retransmission of the received request has, and no other request. */
slice transaction_name(struct step *step);

#endif
