/* What the participating function keeps with each leg. */
#ifndef MCPTT_PARTICIPATING_RECORDS_LEG_H
#define MCPTT_PARTICIPATING_RECORDS_LEG_H

#include "agent/leg.h"

enum purpose {
    TO_FOCUS,
    TO_CLIENT,
    TO_PRE_ESTABLISHED,
    TO_SUBSCRIBER,
    TO_NOTIFIER,
    TO_SERVED_RECIPIENT, /* of a MESSAGE */
    TO_REMOTE_RECIPIENT,
    TO_ALERTED_FOCUS, /* a MESSAGE of our own, with the alert of a call that was refused */
    TO_REFERRER,      /* the NOTIFY that a REFER outside a dialog has asked for */
    TO_WATCHER,       /* a subscription to the user's affiliations or settings */
    TO_ALIAS_WATCHER,
    TO_OWNER,           /* our PUBLISH or SUBSCRIBE to the owner of a group or alias */
    TO_LOCATED_CLIENT,  /* a MESSAGE of our own that configures or requests reports */
    TO_WATCHING_SERVER, /* as TO_WATCHER, for another user, whose function has passed it on */
    TO_ALIAS_WATCHING_SERVER,
    PURPOSES
};

struct served_leg {
    uint32_t purpose;
    uint32_t owner; /* the call, or the pre-established session, that it belongs to */
    uint32_t priority_if_accepted; /* mcptt_priority: of the call, once our re-INVITE has its 2xx */
    uint32_t paired_leg;   /* the other dialog of a subscription; towards an owner, the interest */
    uint32_t user_request; /* mcptt_user_request: what a MESSAGE asks or answers */
    slice group;  /* that is subscribed to, or that an accepted alert affiliates to; a watcher's
                     filter */
    slice device; /* of a call's leg, if it has signed on: a client ID */
};

extern const struct role_part served_leg_part;

static inline struct served_leg *served(const struct leg *leg)
{
    return role_part_of(leg);
}

static inline enum purpose purpose_of(const struct leg *leg)
{
    return (enum purpose)served(leg)->purpose;
}

static inline bool watches_aliases(const struct leg *leg)
{
    return purpose_of(leg) == TO_ALIAS_WATCHER || purpose_of(leg) == TO_ALIAS_WATCHING_SERVER;
}

static inline bool is_watcher(const struct leg *leg)
{
    return purpose_of(leg) == TO_WATCHER || purpose_of(leg) == TO_WATCHING_SERVER ||
           watches_aliases(leg);
}

bool leads_to_client(const struct leg *leg);

#endif
