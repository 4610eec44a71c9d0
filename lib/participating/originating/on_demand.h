/* A served user starts or rejoins a call by INVITE: 10.1.1.3.1.1 (prearranged), 10.1.2.3.1.1
 * (chat), 11.1.1.3.1.1 (private) and 10.1.1.3.5.1 (rejoin). */
#ifndef MCPTT_PARTICIPATING_ORIGINATING_ON_DEMAND_H
#define MCPTT_PARTICIPATING_ORIGINATING_ON_DEMAND_H

#include "decision/step.h"

void originate_call(struct step *step);

#endif
