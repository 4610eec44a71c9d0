/* The subscriptions to conference events, and the links to other functions in the call. */
#ifndef MCPTT_CONTROLLING_RECORDS_SUBSCRIPTION_H
#define MCPTT_CONTROLLING_RECORDS_SUBSCRIPTION_H

#include "agent/leg.h"

enum subscription_purpose {
    FOR_USER,
    FOR_LINK,        /* the linked function subscribes to us */
    FROM_LINK,       /* we subscribe to it */
    FOR_AFFILIATION, /* of one user, or of all who hold an alias if `peer` is empty */
    SUBSCRIPTION_PURPOSES
};

struct subscription {
    uint32_t purpose;
    uint32_t link;
    uint32_t version; /* of the roster last sent; on a link's own, of the one expected next */
    slice peer;       /* the user, or the link's group */
};

static inline struct subscription *subscription_on(const struct leg *leg)
{
    return role_part_of(leg);
}

/* Another function in the same call. Its users are the roster entries whose source is the link. A
 * non-controlling function's own participants have the source 0. */
struct link {
    struct record record;
    slice identity;
    slice group;
    uint32_t subscription; /* ours to it */
};

extern const struct record_type link_type;

struct link *link_with(struct step *step, slice identity); /* or NULL */

#endif
