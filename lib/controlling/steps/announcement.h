/* Notifies every affiliated member of a change in the group's state. */
#ifndef MCPTT_CONTROLLING_STEPS_ANNOUNCEMENT_H
#define MCPTT_CONTROLLING_STEPS_ANNOUNCEMENT_H

#include "controlling/steps/notification.h"

/* Sends a MESSAGE to each affiliated member who is not a participant. While a chat group's session
 * has a priority, those members are invited to it instead (6.3.3.1.7). */
void notify_non_participants(struct step *step, const struct notification *notification);

/* For a change of state: a re-INVITE to each participant, and notify_non_participants(). Returns
 * how many re-INVITEs it has sent. */
size_t announce_change(struct step *step, const struct notification *notification);

/* For a further user, alert or position while the state stays the same: a MESSAGE to each
 * affiliated member. An ad hoc call has re-INVITEs instead, whose number is returned. */
size_t announce_detail(struct step *step, const struct notification *notification);

#endif
