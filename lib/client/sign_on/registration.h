/* SIP registration (7.2.1, RFC 3261 10.2), for a host whose stack does not register. */
#ifndef MCPTT_CLIENT_SIGN_ON_REGISTRATION_H
#define MCPTT_CLIENT_SIGN_ON_REGISTRATION_H

#include "agent/leg.h"
#include "client/records/sign_on.h"

void change_registration(struct step *step, bool to_register);
void on_register_response(struct step *step, const struct leg *leg);
void on_registration_due(struct step *step, struct sign_on *state);

#endif
