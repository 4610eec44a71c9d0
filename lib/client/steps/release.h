/* A call ends, and leaves nothing pending. */
#ifndef MCPTT_CLIENT_STEPS_RELEASE_H
#define MCPTT_CLIENT_STEPS_RELEASE_H

#include "client/records/call.h"

/* From here on the subscription only waits for its last NOTIFY. */
void await_last_notify(struct step *step, struct leg *leg);

/* Ends the call, and its own leg if it has one. */
void call_end(struct step *step, struct client_call *call);

/* As call_end(), with the REFER that leaves a call in a pre-established session. */
void hang_up(struct step *step, struct client_call *call);

/* R_NONE if there is room for another call. Ambient listening to the user is ended to make room. */
enum reason make_room_for_call(struct step *step);

#endif
