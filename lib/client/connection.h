/* Calls in a pre-established session. The media plane connects and disconnects them
 * (TS 24.380 9.2), and a re-INVITE gives the status of a priority call by REFER (6.2.8.1.16). The
 * two travel by different paths, so either may arrive first. */
#ifndef MCPTT_CLIENT_CONNECTION_H
#define MCPTT_CLIENT_CONNECTION_H

#include "client/records/call.h"
#include "client/records/pre_established.h"

/* Decides what a re-INVITE in the session is about, and takes it. */
void take_reinvite_in_session(struct step *step, struct client_session *session);

void on_connect(struct step *step, struct client_session *session);
void on_disconnect(struct step *step, struct client_session *session);

#endif
