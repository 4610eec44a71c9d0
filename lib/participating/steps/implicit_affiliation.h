/* A chat call, a call for help or an alert affiliates the client that makes it (9.2.2.2.12 to .14).
 * For a client that has signed on that is kept here; for any other the host is asked to record it.
 */
#ifndef MCPTT_PARTICIPATING_STEPS_IMPLICIT_AFFILIATION_H
#define MCPTT_PARTICIPATING_STEPS_IMPLICIT_AFFILIATION_H

#include "agent/leg.h"

/* Whether such a request would affiliate the device at hand. */
bool lacks_affiliation(struct step *step, slice group);
/* R_AFFILIATION_LIMIT if it may not. A call for help passes N2. */
enum reason check_affiliation_limit(struct step *step, slice group, bool calls_for_help);
/* The request goes out. Any PUBLISH to the owner lists the client from now on. */
void begin_implicit_affiliation(struct step *step, slice group);
/* The same for a MESSAGE on that leg, whose `group` then has the group and the client as words. */
void affiliate_by_alert(struct step *step, struct leg *leg, slice group);
void end_implicit_affiliation(struct step *step, slice group, bool is_granted);

#endif
