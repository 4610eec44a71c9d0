/* Sends one member the group's present status by MESSAGE. `member` is a user or one of their
 * devices. */
#ifndef MCPTT_CONTROLLING_STEPS_CURRENT_STATUS_H
#define MCPTT_CONTROLLING_STEPS_CURRENT_STATUS_H

#include "controlling/records/delivery.h"

/* Sends those items. The group's state is sent once for each user who has raised it. */
void send_current_status(struct step *step, slice member, struct status_items items);

/* The same, after that many failed attempts. */
void resend_current_status(struct step *step, slice member, struct status_items items,
                           uint32_t failures);

/* Whether the member is to be notified of those items now: they are affiliated or in the call, or
 * they have raised one of the items themselves. */
bool is_notified_now(struct step *step, slice member, struct status_items items);

/* Sends the items now if is_notified_now(), and otherwise when the member next affiliates. */
void notify_when_affiliated(struct step *step, slice member, struct status_items items);

/* The group's state, if it is not normal, and every outstanding alert. */
struct status_items items_in_progress(struct step *step);

#endif
