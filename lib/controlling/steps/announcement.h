/* A change of the group's state reaches every affiliated member. */
#ifndef MCPTT_CONTROLLING_STEPS_ANNOUNCEMENT_H
#define MCPTT_CONTROLLING_STEPS_ANNOUNCEMENT_H

#include "controlling/steps/notification.h"

/* A change of state: re-INVITEs to participants, MESSAGEs or INVITEs to the other affiliated
 * members. */
size_t announce_change(struct step *step, const struct notification *notification);

/* A further user, alert or position, while the state stays: a MESSAGE to each member, or in a
 * private call a re-INVITE. Returns how many of those it has sent. */
size_t announce_detail(struct step *step, const struct notification *notification);

#endif
