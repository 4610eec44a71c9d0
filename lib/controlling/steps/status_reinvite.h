/* The status notification by re-INVITE (6.3.3.1.6, 6.3.3.1.10, 6.3.3.1.15). Whenever a leg is
 * free and what its client believes differs from the state, it gets one. So a participant who
 * was busy, or still ringing, gets the latest state afterwards, and none gets one that has been
 * overtaken. */
#ifndef MCPTT_CONTROLLING_STEPS_STATUS_REINVITE_H
#define MCPTT_CONTROLLING_STEPS_STATUS_REINVITE_H

#include "agent/leg.h"
#include "controlling/records/delivery.h"
#include "controlling/records/notified_state.h"
#include "controlling/steps/notification.h"

bool needs_status(struct step *step, const struct leg *leg);
void send_status_if_due(struct step *step, struct leg *leg);
void on_status_response(struct step *step, struct leg *leg);

/* Returns how many have got a re-INVITE now. */
size_t reinvite_participants(struct step *step, const struct notification *notification);

/* Notes what an INVITE or re-INVITE says of an alert. */
void note_alert_sent(struct step *step, struct leg *leg, slice alert_of);

/* Once that has ended: the user of whose alert the participant must hear again, or nothing. */
slice alert_to_repeat(struct step *step, struct leg *leg, bool was_taken);

/* The same, and they are told. */
void repeat_alert_if_due(struct step *step, struct leg *leg, bool was_taken);

/* What a client with that belief must be told of. */
struct status_items items_to_notify(struct step *step, struct notified_state notified);

#endif
