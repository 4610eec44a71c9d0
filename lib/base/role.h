/* What the roles have in common. */
#ifndef MCPTT_BASE_ROLE_H
#define MCPTT_BASE_ROLE_H

#include <mcptt/base.h>

/* The IWF acts for a user, by the client's procedures. */
static inline bool acts_as_client(mcptt_role role)
{
    return role == MCPTT_ROLE_CLIENT || role == MCPTT_ROLE_IWF;
}

#endif
