/* The canonical form of a signature's SignedInfo, by libxml2. */
#ifndef MCPTT_PROTECT_CANONICAL_H
#define MCPTT_PROTECT_CANONICAL_H

#include "protect/parts.h"

struct canonical_method {
    int mode; /* libxml2's xmlC14NMode */
    bool is_exclusive;
    bool has_comments;
    slice prefixes; /* that an exclusive form treats as the inclusive one does */
};

/* False if the CanonicalizationMethod is none of C14N 1.0, 1.1 and the exclusive form. */
bool canonical_method_named(const struct xml_node *named, struct canonical_method *method);

/* Of the root's element number `place`, counted from 0, whose first element it is. The part must
 * have passed part_parse(). Nothing if it has no such form. */
slice canonical_signed_info(struct filtering *filtering, const mcptt_part *signatures, size_t place,
                            const struct canonical_method *method);

#endif
