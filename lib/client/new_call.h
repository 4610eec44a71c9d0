/* The call, and the priority, that a command asks for. */
#ifndef MCPTT_CLIENT_NEW_CALL_H
#define MCPTT_CLIENT_NEW_CALL_H

#include "client/records/call.h"
#include "client/records/leg.h"

struct user_choices choices_of_command(struct step *step);
/* An alert that the user may not raise or cancel is left out; the emergency goes on without it. */
struct priority_request request_of_command(struct step *step, enum request_kind kind, slice target,
                                           mcptt_call_type type);
/* Gives an unanswered call the command's callees. If the command names none, the call keeps its
 * own. */
void name_callees(struct step *step, struct client_call *call);
/* `rejoined` is a session identity, or nothing. */
void new_call(struct step *step, slice target, enum request_kind kind, slice rejoined);
void call_or_rejoin(struct step *step, slice target, bool rejoin);

/* The command's flags, as far as that kind of call has them. */
uint32_t flags_of_call(struct step *step, mcptt_call_type type, slice target);

static inline bool may_be_broadcast(const struct client_call *call)
{
    return call->type == MCPTT_CALL_PREARRANGED || call->type == MCPTT_CALL_ADHOC;
}

#endif
