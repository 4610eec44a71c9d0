/* Whether a request is from, or for, the served user. */
#ifndef MCPTT_PARTICIPATING_STEPS_SERVED_USER_H
#define MCPTT_PARTICIPATING_STEPS_SERVED_USER_H

#include "agent/outgoing.h"

/* R_UNKNOWN_USER unless the request's asserted identity is the served user's. */
enum reason check_served_user(struct step *step);

void add_served_identity(struct outgoing *out);
enum reason check_called_user(struct step *step);

/* The P-Asserted-Identity of a response that is passed on. A client's is the served user's. */
void copy_responder_identity(struct outgoing *response, bool to_client);

/* Whether a client may speak on that leg, or with NULL outside any dialog. */
bool is_from_served_client(struct step *step, const struct leg *leg);

/* A terminating request is believed, so it must be from a server, or addressed as one's is. */
enum reason check_terminating_sender(struct step *step);

#endif
