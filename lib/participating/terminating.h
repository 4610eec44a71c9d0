/* An INVITE for a served user: 11.1.1.3.2 for a private call, 10.1.1.3.2 for a prearranged one,
 * and 10.1.2.3.1.3 for a chat group. */
#ifndef MCPTT_PARTICIPATING_TERMINATING_H
#define MCPTT_PARTICIPATING_TERMINATING_H

#include "decision/step.h"

void terminate_call(struct step *step);

#endif
