/* What the client keeps with each leg. */
#ifndef MCPTT_CLIENT_RECORDS_LEG_H
#define MCPTT_CLIENT_RECORDS_LEG_H

#include "agent/leg.h"

enum client_purpose {
    FOR_CALL,
    FOR_PRE_ESTABLISHED,
    FOR_REFER,
    FOR_ALERT,
    FOR_ROSTER,
    CLIENT_PURPOSES
};

/* What a MESSAGE asks for. */
enum alert_request {
    RAISING,
    CANCELLING_OWN,
    CANCELLING_OTHER,
    ALERT_REQUESTS
};

struct client_leg {
    uint32_t purpose;
    uint32_t owner; /* the call, or the pre-established session, that it belongs to */
    slice group;    /* of a MESSAGE or a subscription */
    uint32_t alert_request;
    uint32_t next_version; /* of the roster */
    bool unsubscribing;    /* it only waits for the last NOTIFY */
};

extern const struct role_part client_leg_part;

static inline struct client_leg *client_leg(const struct leg *leg)
{
    return role_part_of(leg);
}

struct leg *subscription_to(struct store *store, slice group);
slice subscription_name(struct arena *arena, slice group);

#endif
