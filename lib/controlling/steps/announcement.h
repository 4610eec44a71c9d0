/* A change of the group's state reaches every affiliated member. */
#ifndef MCPTT_CONTROLLING_STEPS_ANNOUNCEMENT_H
#define MCPTT_CONTROLLING_STEPS_ANNOUNCEMENT_H

#include "controlling/steps/notification.h"

/* A change of state: re-INVITEs to participants, MESSAGEs or INVITEs to the other affiliated
 * members. */
size_t announce_change(struct step *step, const struct notification *notification);

#endif
