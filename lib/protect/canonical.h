/* The canonical form of a signature's SignedInfo, by libxml2. */
#ifndef MCPTT_PROTECT_CANONICAL_H
#define MCPTT_PROTECT_CANONICAL_H

#include "protect/parts.h"

/* Of the root's element number `place`, counted from 0, whose first element it is. The part must
 * have passed part_parse(). Nothing if it has no such form. */
slice canonical_signed_info(struct filtering *filtering, const mcptt_part *signatures, size_t place,
                            bool is_exclusive);

#endif
