/* Which of the user's devices a terminating request goes to. TS 24.379 addresses it to the user.
 * Its <mcptt-client-id> is only a hint, since a controlling function may have copied the caller's.
 */
#ifndef MCPTT_PARTICIPATING_STEPS_CALLED_DEVICES_H
#define MCPTT_PARTICIPATING_STEPS_CALLED_DEVICES_H

#include "agent/leg.h"

/* Whether <mcptt-client-id> names one of the served user's clients. */
bool names_own_client(struct step *step);

/* For a MESSAGE. The list is never empty. */
struct list notified_devices(struct step *step);

/* For an INVITE. The list is empty if each device has this call already. */
struct list invited_devices(struct step *step);

/* A controlling function may send one INVITE for each affiliated client. If an earlier INVITE of
 * the same call has been forked, this returns the branch that the present one is for, or NULL. */
struct leg *branch_to_take_over(struct step *step);

#endif
