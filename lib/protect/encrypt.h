/* 6.6.2.3: encrypting elements and URI attributes. */
#ifndef MCPTT_PROTECT_ENCRYPT_H
#define MCPTT_PROTECT_ENCRYPT_H

#include "protect/parts.h"

/* False if the part should have secrets, but is not well-formed. */
bool encrypt_part(struct filtering *filtering, mcptt_part *part);

#endif
