/* 6.6.2.4: decrypting whatever has come encrypted. */
#ifndef MCPTT_PROTECT_DECRYPT_H
#define MCPTT_PROTECT_DECRYPT_H

#include "protect/parts.h"

/* What is not well-formed is left for its reader to refuse. A failure is noted as the fault. */
void decrypt_parts(struct filtering *filtering, struct parts parts);

#endif
