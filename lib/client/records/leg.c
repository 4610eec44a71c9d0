#include "client/records/leg.h"

#define F(member, limit) FIELD_OF(struct client_leg, member, limit)
static const struct record_field of_subscription[] = {F(purpose, CLIENT_PURPOSES), UNUSED_NUMBER,
                                                      F(unsubscribing, 0), F(next_version, 0),
                                                      F(group, 0)};
static const struct record_field of_others[] = {F(purpose, CLIENT_PURPOSES), F(owner, 0),
                                                F(alert_request, ALERT_REQUESTS),
                                                F(cancellation, ASK_KINDS), F(group, 0)};
const struct role_part client_leg_part = {
    sizeof(struct client_leg),
    {FIELD_TABLE(of_others), FIELD_TABLE(of_subscription), FIELD_TABLE(of_others)}};

slice subscription_name(struct arena *arena, slice group)
{
    return join(arena, S("roster "), group, NO_TEXT);
}

struct leg *subscription_to(struct store *store, slice group)
{
    return record_find(store, &subscription_leg, BY_NAME, subscription_name(store->arena, group));
}
