/* The status notification by re-INVITE (6.3.3.1.6, 6.3.3.1.10, 6.3.3.1.15). A participant gets a
 * re-INVITE whenever their leg is free and the state last notified to them differs from the
 * group's. So a participant who was busy or still ringing gets the latest state afterwards, and
 * nobody gets an outdated state. */
#ifndef MCPTT_CONTROLLING_STEPS_STATUS_REINVITE_H
#define MCPTT_CONTROLLING_STEPS_STATUS_REINVITE_H

#include "agent/leg.h"
#include "controlling/records/delivery.h"
#include "controlling/records/notified_state.h"
#include "controlling/steps/notification.h"

bool needs_status(struct step *step, const struct leg *leg);
void send_status_if_due(struct step *step, struct leg *leg);
void on_status_response(struct step *step, struct leg *leg);

/* Returns how many participants have been sent a re-INVITE at once. */
size_t reinvite_participants(struct step *step, const struct notification *notification);

/* Records whose alert the INVITE or re-INVITE on the leg raises or cancels. */
void note_alert_sent(struct step *step, struct leg *leg, slice alert_of);

/* For when that request has ended. Returns the user whose alert must be notified again, because the
 * request has failed or the alert has changed since. Otherwise the result is empty. */
slice alert_to_resend(struct step *step, struct leg *leg, bool was_accepted);

/* The same, and it sends that notification. */
void resend_alert_if_due(struct step *step, struct leg *leg, bool was_accepted);

/* The indicators that a client needs, if it was last notified of `notified`. */
struct status_items items_to_notify(struct step *step, struct notified_state notified);

#endif
