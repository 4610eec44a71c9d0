/* Ambient listening (11.1.6.4): a private call in which one user listens to the other. */
#ifndef MCPTT_CONTROLLING_PRIVATE_AMBIENT_LISTENING_H
#define MCPTT_CONTROLLING_PRIVATE_AMBIENT_LISTENING_H

#include "decision/step.h"

void on_ambient_invite(struct step *step);

#endif
