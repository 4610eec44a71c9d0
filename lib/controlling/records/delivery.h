/* Status MESSAGEs may be lost, and may overtake each other. So the focus remembers the content of
 * each MESSAGE until its response, and keeps undelivered notifications until the member can be
 * reached. */
#ifndef MCPTT_CONTROLLING_RECORDS_DELIVERY_H
#define MCPTT_CONTROLLING_RECORDS_DELIVERY_H

#include "decision/step.h"

/* The items that a notification covers. Their values are read when it is sent. */
struct status_items {
    bool emergency;
    bool peril;
    slice alerts; /* the originators of alerts, separated by LF */
};

/* A MESSAGE that waits for its response, or an abandoned INVITE that may still arrive. */
struct delivery {
    struct record record;
    slice member;
    struct status_items items; /* with one alert at most */
    uint32_t priority;         /* mcptt_priority: the state when it was sent */
    uint32_t alert_digest;
    uint32_t failures; /* the number of earlier attempts */
    uint32_t timer;    /* for an INVITE, it runs until the INVITE can no longer arrive */
};

struct undelivered {
    struct record record;
    slice member;
    struct status_items items;
    struct status_items deferred; /* to be notified when the member next affiliates */
    uint32_t failures;
    uint32_t timer; /* without a timer, the next attempt waits for a message from the member */
};

extern const struct record_type delivery_type, undelivered_type;

static inline bool has_items(struct status_items items)
{
    return items.emergency || items.peril || items.alerts.size;
}

bool has_alert_of(struct status_items items, slice user);
void add_items(struct step *step, struct status_items *to, struct status_items more);
struct status_items without_items(struct step *step, struct status_items all,
                                  struct status_items some);

void delivery_drop(struct step *step, struct delivery *delivery);

struct undelivered *undelivered_find(struct step *step, slice member); /* or NULL */

/* Adds to the member's undelivered items. */
struct undelivered *add_undelivered(struct step *step, slice member, struct status_items items);

/* Adds to the items that the member is notified of when they next affiliate. */
void defer_until_affiliated(struct step *step, slice member, struct status_items items);
/* Removes the items that a MESSAGE is about to deliver. */
void remove_undelivered(struct step *step, slice member, struct status_items sent);

void undelivered_drop_if_empty(struct step *step, struct undelivered *undelivered);

void undelivered_drop(struct step *step, struct undelivered *undelivered);

#endif
