/* The end of a client's service authorisation (7.3.5), whatever has caused it. */
#ifndef MCPTT_PARTICIPATING_SIGN_ON_LOG_OFF_H
#define MCPTT_PARTICIPATING_SIGN_ON_LOG_OFF_H

#include "participating/records/binding.h"

/* Removes the binding with its settings, affiliations, calls and subscriptions. */
void log_off(struct step *step, struct binding *binding);

/* Tells the host that the client is authorised, has new settings, or has logged off. */
mcptt_indication *indicate_client(struct step *step, mcptt_indication_type type,
                                  const struct binding *binding);

#endif
