/* A member rejoins an ad hoc call (17.4.4.1.1), by its session identity or by its group's ID. */
#ifndef MCPTT_CONTROLLING_ADHOC_REJOIN_H
#define MCPTT_CONTROLLING_ADHOC_REJOIN_H

#include "controlling/records/call.h"

/* `call` is NULL if it has ended. */
void on_adhoc_rejoin(struct step *step, struct focus *call);

#endif
