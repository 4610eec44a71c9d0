/* Which hop a message comes or goes over, and taking it through the filter. */
#ifndef MCPTT_HOST_PROTECTION_H
#define MCPTT_HOST_PROTECTION_H

#include "host/routing.h"

/* Puts the plain message in the place of the job's, and locates that. */
void unprotect_job(struct batch *batch, struct job *job);

/* Puts protected sends in the place of the decision's. `about` names its session. */
void protect_sends(struct batch *batch, const mcptt_config *config, const mcptt_output *about,
                   mcptt_decision *decision);

#endif
