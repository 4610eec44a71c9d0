/* The user's commands. */
#ifndef MCPTT_CLIENT_COMMAND_H
#define MCPTT_CLIENT_COMMAND_H

#include "decision/step.h"

void run_command(struct step *step);

#endif
