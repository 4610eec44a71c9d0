/* The client starts ambient listening (11.1.6.2.1.1), and ends it (11.1.6.2.1.3). */
#ifndef MCPTT_CLIENT_AMBIENT_LISTENING_H
#define MCPTT_CLIENT_AMBIENT_LISTENING_H

#include "client/records/call.h"

/* For a command that has this call type. */
void run_listening_command(struct step *step, slice target);
/* Does nothing if the user knows of no such call. */
void stop_listening(struct step *step, slice target);

/* The INFO that says why a call in a pre-established session ends. */
void take_release_reason(struct step *step, struct client_call *call);

#endif
