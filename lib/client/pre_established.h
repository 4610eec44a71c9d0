/* The client sets up (8.2.1), modifies (8.3.1.1) and releases (8.4.1) pre-established sessions. */
#ifndef MCPTT_CLIENT_PRE_ESTABLISHED_H
#define MCPTT_CLIENT_PRE_ESTABLISHED_H

#include "client/records/pre_established.h"

void set_up_session(struct step *step);
void modify_sessions(struct step *step);
/* Sends the re-INVITE of a modification that has waited for the dialog to be free. */
void send_wanted_modification(struct step *step, struct client_session *session);
void release_sessions(struct step *step);
void on_session_response(struct step *step, struct leg *leg);
void on_session_ended(struct step *step, struct client_session *session);

#endif
