/* Whether a request is from, or for, the served user. */
#ifndef MCPTT_PARTICIPATING_STEPS_SERVED_USER_H
#define MCPTT_PARTICIPATING_STEPS_SERVED_USER_H

#include "agent/outgoing.h"

/* R_UNKNOWN_USER unless the request's asserted identity is the served user's. */
enum reason check_served_user(struct step *step);

/* R_NO_BINDING unless <mcptt-request-uri> is absent, or names the served user. */
enum reason check_called_user(struct step *step);

/* These add P-Asserted-Identity to a message that is passed on: towards a server, towards the
 * client, and to a response in either direction. It is the received identity, which from a client
 * is the served user's. It is this function's own service identity if there is none to copy, and
 * always with MCPTT_OPTION_ASSERT_OWN_IDENTITY. */
void add_served_identity(struct outgoing *out);
void add_identity_for_client(struct outgoing *out);
void add_responder_identity(struct outgoing *response, bool to_client);

/* These add one form of P-Asserted-Identity whatever the options are. */
void add_user_identity(struct step *step, struct draft *draft);
void add_service_identity(const struct step *step, struct draft *draft, bool is_originating);

/* Whether a client may speak on that leg, or with NULL outside any dialog. */
bool is_from_served_client(struct step *step, const struct leg *leg);

/* A terminating request is believed, so it must be from a server, or be addressed as a server
 * addresses it. */
enum reason check_terminating_sender(struct step *step);

#endif
