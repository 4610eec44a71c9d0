/* A MESSAGE that asks something of another user, or tells them the result. */
#ifndef MCPTT_CLIENT_STEPS_SERVICE_MESSAGE_H
#define MCPTT_CLIENT_STEPS_SERVICE_MESSAGE_H

#include "client/records/call.h"
#include "message/user_request.h"

/* `target` is the group, or whom the recipient is to call; it may be empty. There must be room for
 * a leg. */
struct leg *send_service_message(struct step *step, struct request_name name, slice recipient,
                                 slice target, struct info *info);
/* If there is no room for a leg, the report is not sent. */
void report_outcome(struct step *step, mcptt_user_request request, slice requester, slice target,
                    bool has_succeeded);
/* Tells the requester of a remotely initiated call that the call is established, or has failed. */
void report_call_outcome(struct step *step, struct client_call *call);

#endif
