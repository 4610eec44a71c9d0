/* What members are notified of: the group's state, and who is behind it. */
#ifndef MCPTT_CONTROLLING_STEPS_NOTIFICATION_H
#define MCPTT_CONTROLLING_STEPS_NOTIFICATION_H

#include "controlling/records/notified_state.h"
#include "decision/step.h"

struct notification {
    struct info info; /* the indicators, and who is behind them */
    slice location;
    slice source;      /* a device that needs no telling */
    slice alert_of;    /* the user whose alert it raises or ends */
    uint32_t failures; /* of earlier attempts to say this to its receiver */
};

/* The present state for someone who believes `belief`, with any alert that goes with it. */
struct notification status_of_group(struct step *step, struct notified_state notified);

/* The same in the name of that user, and not of whoever began it. */
struct notification status_from(struct step *step, slice user, struct notified_state notified);

/* The alert of that device's user as it stands, or that it has ended. */
struct notification status_of_alert(struct step *step, slice device);

/* The indicators that take a client from `belief` to that state. */
void set_indicators(struct info *info, mcptt_priority priority, struct notified_state notified);

#endif
