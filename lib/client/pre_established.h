/* The client's pre-established sessions (8.2.1, 8.4), and the calls that the media plane
 * connects in them (TS 24.380 9.2). */
#ifndef MCPTT_CLIENT_PRE_ESTABLISHED_H
#define MCPTT_CLIENT_PRE_ESTABLISHED_H

#include "client/records/call.h"
#include "client/records/pre_established.h"

void set_up_session(struct step *step);
void release_sessions(struct step *step);
void on_session_response(struct step *step, struct leg *leg);
void on_session_ended(struct step *step, struct client_session *session);

/* Takes its call from the session, which the network has given another use. */
void vacate_session(struct step *step, struct client_session *session);

/* A re-INVITE with a call's state has overtaken that call's Connect, and stands in for it. NULL if
 * the call cannot be told for sure, so that the sender must try again. */
struct client_call *connect_early(struct step *step, struct client_session *session);

void on_connect(struct step *step, struct client_session *session);
void on_disconnect(struct step *step, struct client_session *session);

#endif
