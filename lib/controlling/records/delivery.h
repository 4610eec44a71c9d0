/* Status MESSAGEs have no order, and may be lost. So the focus remembers what each one says until
 * its response, and what a member has missed until they can be told. */
#ifndef MCPTT_CONTROLLING_RECORDS_DELIVERY_H
#define MCPTT_CONTROLLING_RECORDS_DELIVERY_H

#include "decision/step.h"

/* What a member is told of, or is to be. */
struct status_items {
    bool emergency;
    bool peril;
    slice alerts; /* the users whose alerts, with LF between them */
};

/* A MESSAGE that waits for its response, or an INVITE that was given up on its way. */
struct delivery {
    struct record record;
    slice member;
    struct status_items items; /* with one alert at most */
    uint32_t priority;         /* mcptt_priority: the state when it was sent */
    uint32_t alert_digest;
    uint32_t failures; /* of the attempts before it */
    uint32_t timer;    /* of an INVITE: until it can no longer arrive */
};

struct undelivered {
    struct record record;
    slice member;
    struct status_items items;
    struct status_items deferred; /* what may end while they are not affiliated */
    uint32_t failures;
    uint32_t timer; /* without one it waits for a sign of the member */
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

/* Adds to what the member has missed. */
struct undelivered *add_undelivered(struct step *step, slice member, struct status_items items);

/* Adds to what they are to be told when they next affiliate. */
void defer_until_affiliated(struct step *step, slice member, struct status_items items);
/* Takes off what a MESSAGE is about to tell them. */
void remove_undelivered(struct step *step, slice member, struct status_items told);
/* Forgets a record that holds nothing. */
void undelivered_drop_if_empty(struct step *step, struct undelivered *undelivered);

void undelivered_drop(struct step *step, struct undelivered *undelivered);

#endif
