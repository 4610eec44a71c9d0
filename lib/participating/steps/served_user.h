/* Whether a request is from, or for, the served user. */
#ifndef MCPTT_PARTICIPATING_STEPS_SERVED_USER_H
#define MCPTT_PARTICIPATING_STEPS_SERVED_USER_H

#include "agent/outgoing.h"

/* R_UNKNOWN_USER unless the request's asserted identity is the served user's. */
enum reason check_served_user(struct step *step);

void add_served_identity(struct outgoing *out);
enum reason check_called_user(struct step *step);

#endif
