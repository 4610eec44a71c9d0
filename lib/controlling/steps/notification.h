/* The content of a notification: the group's state, and the user who has caused it. */
#ifndef MCPTT_CONTROLLING_STEPS_NOTIFICATION_H
#define MCPTT_CONTROLLING_STEPS_NOTIFICATION_H

#include "controlling/records/notified_state.h"
#include "decision/step.h"

struct notification {
    struct info info; /* the indicators, and the user whom they are about */
    slice location;
    slice source;      /* a device that is not to be notified */
    slice alert_of;    /* the user whose alert it raises, cancels or gives a new position */
    uint32_t failures; /* the number of earlier attempts to deliver it */
};

/* The group's present state, for a client that was last notified of `notified`. It names `user`,
 * and has that user's location and outstanding alert. */
struct notification status_from(struct step *step, slice user, struct notified_state notified);

/* The same, naming the user who began the emergency or imminent peril, or who has cancelled it
 * during the call. */
struct notification status_of_group(struct step *step, struct notified_state notified);

/* The same, naming the sender of the received request. It has only the alert and the location of
 * that request. `before` is the group's state before the request. */
struct notification status_after_request(struct step *step, slice sender, mcptt_priority before);

/* The outstanding alert of that device's user, or its cancellation if there is none. */
struct notification status_of_alert(struct step *step, slice device);

/* The alert that the received request raises, with that request's location and alias. */
struct notification status_of_raised_alert(struct step *step, slice device);

/* Sets the indicators that take a client from `notified` to `priority`. */
void set_indicators(struct info *info, mcptt_priority priority, struct notified_state notified);

/* For an INVITE or re-INVITE: an emergency without an alert has <alert-ind> false. A MESSAGE must
 * not, because there "false" cancels an alert (12.1.1.3 step 2). */
void state_absence_of_alert(struct info *info);

#endif
