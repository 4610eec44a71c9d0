/* Implicit affiliation at the controlling function (9.2.2.3.7). */
#ifndef MCPTT_CONTROLLING_STEPS_IMPLICIT_AFFILIATION_H
#define MCPTT_CONTROLLING_STEPS_IMPLICIT_AFFILIATION_H

#include "controlling/steps/sender.h"

/* Affiliates the sender of an alert or a call, unless they are affiliated already. The sender is
 * then notified of what other users have raised. */
void affiliate_implicitly(struct step *step, const struct sender *sender);

#endif
