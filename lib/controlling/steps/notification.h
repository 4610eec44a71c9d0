/* What members are notified of: the group's state, and who is behind it. */
#ifndef MCPTT_CONTROLLING_STEPS_NOTIFICATION_H
#define MCPTT_CONTROLLING_STEPS_NOTIFICATION_H

#include "controlling/records/belief.h"
#include "controlling/records/user_cache.h"

struct notification {
    struct info info; /* the indicators, and who is behind them */
    slice location;
    slice source;      /* a user who needs no telling */
    slice ended_alert; /* the user whose alert it ends */
};

void add_alert_details(struct step *step, struct notification *notification,
                       const struct cached_user *cached);

/* The same in the name of that user, and not of whoever began it. */
struct notification status_from(struct step *step, slice user, struct belief belief);

/* The present state for someone who believes `belief`, with any alert that goes with it. */
struct notification status_of_group(struct step *step, struct belief belief);

/* The indicators that take a client from `belief` to that state. */
void set_indicators(struct info *info, mcptt_priority priority, struct belief belief);

#endif
