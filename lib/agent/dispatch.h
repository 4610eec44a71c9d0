/* Passes each kind of event to the SIP agent or to the role. */
#ifndef MCPTT_AGENT_DISPATCH_H
#define MCPTT_AGENT_DISPATCH_H

#include "decision/role.h"

#include <mcptt/decide.h>

/* What every mcptt_*_decide() does, with that role's procedures. */
mcptt_result agent_decide(const struct role *role, const mcptt_session *session,
                          const mcptt_context *context, const mcptt_event *event,
                          mcptt_decision **decision, mcptt_error *error);

#endif
