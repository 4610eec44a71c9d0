/* 6.6.3.4: checking signatures. */
#ifndef MCPTT_PROTECT_VERIFY_H
#define MCPTT_PROTECT_VERIFY_H

#include "protect/parts.h"

/* Every signature must hold, and unless the hop is exempt every XML part needs one. A failure is
 * noted as the fault. */
void verify_parts(struct filtering *filtering, struct parts parts);

#endif
