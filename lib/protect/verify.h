/* 6.6.3.4: checking signatures. */
#ifndef MCPTT_PROTECT_VERIFY_H
#define MCPTT_PROTECT_VERIFY_H

#include "protect/parts.h"

/* Every signature must hold. A failure is noted as the fault. Returns, for each part, whether a
 * signature covers it. */
const bool *verify_signatures(struct filtering *filtering, struct parts parts);

/* The same for a message's own parts. Unless the hop is exempt, a body of a type that 6.6.3.1 lists
 * must have a signature, and any other XML body without one is removed from `parts`. */
void verify_parts(struct filtering *filtering, struct parts *parts);

#endif
