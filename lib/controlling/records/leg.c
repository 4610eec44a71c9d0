#include "controlling/records/leg.h"

#include "controlling/records/participant.h"
#include "controlling/records/subscription.h"

#define P(member) FIELD_OF(struct participant, member, 0)
static const struct record_field of_participant[] = {
    P(reinvite.alert_digest),
    FIELD_OF(struct participant, reinvite.priority, MCPTT_PRIORITY_EMERGENCY + 1),
    BITS(14),
    P(joined),
    P(required),
    P(receive_only),
    P(notified.peril),
    P(notified.emergency),
    P(notified.is_uncertain),
    P(pending_info.alert),
    P(pending_info.alert_cancellation),
    P(pending_info.peril),
    P(correcting),
    P(reinvite.overtaken),
    P(has_rung),
    P(info_under_way),
    P(is_not_selected),
    P(reinvite.failures),
    P(reinvite.alert_of),
};

#define F(member, limit) FIELD_OF(struct subscription, member, limit)
static const struct record_field of_subscription[] = {F(purpose, SUBSCRIPTION_PURPOSES), F(link, 0),
                                                      UNUSED_NUMBER, F(version, 0), F(peer, 0)};

union focus_leg {
    struct participant participant;
    struct subscription subscription;
};

const struct role_part focus_leg_part = {
    sizeof(union focus_leg),
    {FIELD_TABLE(of_participant), FIELD_TABLE(of_subscription), FIELD_TABLE(of_participant)}};
