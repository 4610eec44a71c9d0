/* Whom or what a command is about. */
#ifndef MCPTT_CLIENT_STEPS_TARGET_H
#define MCPTT_CLIENT_STEPS_TARGET_H

#include "decision/step.h"

/* The target that the command names, or else the target that the user's calls and profile imply. It
 * is empty after a refusal. */
slice target_of_command(struct step *step);
mcptt_call_type type_of_target(struct step *step, slice target);
/* The event's user, unless that is the client's own. */
slice other_user_named(struct step *step);
/* The event's `target` and `targets` as words, without the client's own user or `except`. */
slice users_of_command(struct step *step, slice except);

#endif
