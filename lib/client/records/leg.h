/* What the client keeps with each leg. */
#ifndef MCPTT_CLIENT_RECORDS_LEG_H
#define MCPTT_CLIENT_RECORDS_LEG_H

#include "agent/leg.h"

enum client_purpose {
    FOR_CALL,
    FOR_PRE_ESTABLISHED,
    FOR_REFER,
    FOR_MESSAGE,
    FOR_ROSTER,
    FOR_REGISTER,
    FOR_SETTINGS,     /* a PUBLISH, or a subscription */
    FOR_AFFILIATIONS, /* a PUBLISH, or a subscription */
    FOR_ALIASES,      /* a subscription */
    FOR_NEGOTIATION,
    FOR_USER_REQUEST, /* whose `owner` is the mcptt_user_request, and whose `group` the recipient */
    FOR_USER_RESPONSE,
    FOR_LOCATION,
    CLIENT_PURPOSES
};

enum request_kind {
    ASK_NOTHING,
    ASK_EMERGENCY,
    ASK_PERIL,
    ASK_CANCEL_EMERGENCY,
    ASK_CANCEL_PERIL,
    ASK_KINDS
};

static inline bool is_cancellation(uint32_t kind)
{
    return kind == ASK_CANCEL_EMERGENCY || kind == ASK_CANCEL_PERIL;
}

/* What a MESSAGE asks about an alert. */
enum alert_request {
    RAISING,
    CANCELLING_OWN,
    CANCELLING_OTHER,
    LEAVING_ALERTS,
    ALERT_REQUESTS
};

struct client_leg {
    uint32_t purpose;
    uint32_t owner; /* the call, pre-established session or publication of this leg */
    slice group;    /* of a MESSAGE or a subscription; or the user whose affiliations it follows */
    uint32_t alert_request;
    uint32_t cancellation; /* enum request_kind: what else that MESSAGE cancels */
    uint32_t next_version; /* of the roster */
    bool unsubscribing;    /* the subscription only waits for its last NOTIFY */
};

extern const struct role_part client_leg_part;

static inline struct client_leg *client_leg(const struct leg *leg)
{
    return role_part_of(leg);
}

struct leg *subscription_to(struct store *store, slice group);
slice subscription_name(struct arena *arena, slice group);

#endif
