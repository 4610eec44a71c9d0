/* How the client names itself. */
#ifndef MCPTT_CLIENT_STEPS_OWN_IDENTITY_H
#define MCPTT_CLIENT_STEPS_OWN_IDENTITY_H

#include "decision/step.h"

slice own_identity(const struct step *step);
slice own_contact(struct step *step);

#endif
