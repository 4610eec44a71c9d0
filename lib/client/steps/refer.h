/* The client starts and leaves calls in a pre-established session, by REFER. */
#ifndef MCPTT_CLIENT_STEPS_REFER_H
#define MCPTT_CLIENT_STEPS_REFER_H

#include "client/records/call.h"
#include "client/records/pre_established.h"

/* Whether a REFER in that session can start the call. */
bool can_refer_call(struct step *step, const struct client_call *call,
                    const struct client_session *session);
void refer_call(struct step *step, struct client_call *call, struct client_session *session);
void refer_leave(struct step *step, struct client_session *session, slice target, slice identity,
                 mcptt_priority priority);

/* Whether the REFER that starts the call has had no final response. */
bool awaits_refer_response(struct step *step, const struct client_call *call);
/* The call's REFER is not to be sent again if it is challenged. */
void give_refer_up(struct step *step, const struct client_call *call);

/* The Reason header of a BYE or REFER, if the user has asked to end an ad hoc call for everyone. */
void add_release_for_all(const struct step *step, struct draft *draft);

#endif
