/* A MESSAGE that asks something of another user, or tells them the result. */
#ifndef MCPTT_CLIENT_STEPS_SERVICE_MESSAGE_H
#define MCPTT_CLIENT_STEPS_SERVICE_MESSAGE_H

#include "client/records/call.h"
#include "message/user_request.h"

/* `target` is the group, or whom the recipient is to call; it may be empty. There must be room for
 * a leg. */
struct leg *send_service_message(struct step *step, struct request_name name, slice recipient,
                                 slice target, struct info *info);
/* Without room it is not sent: the requester then hears nothing, as after a loss. */
void report_outcome(struct step *step, mcptt_user_request request, slice requester, slice target,
                    bool has_succeeded);
/* For a call that is established or ends: whoever has asked for it is told. */
void report_call_outcome(struct step *step, struct client_call *call);

#endif
