/* What the kinds of call have in common. */
#ifndef MCPTT_BASE_CALL_TYPE_H
#define MCPTT_BASE_CALL_TYPE_H

#include <mcptt/base.h>

enum {
    CALL_TYPES = MCPTT_CALL_AMBIENT_LISTENING + 1
};

/* Between two users, as those of clause 11 are. */
static inline bool call_is_private(uint32_t type)
{
    return type == MCPTT_CALL_PRIVATE || type == MCPTT_CALL_FIRST_TO_ANSWER ||
           type == MCPTT_CALL_AMBIENT_LISTENING;
}

/* It has no group document, and so a session of its own. */
static inline bool call_is_transient(uint32_t type)
{
    return call_is_private(type) || type == MCPTT_CALL_ADHOC;
}

#endif
