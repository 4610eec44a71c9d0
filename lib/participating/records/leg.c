#include "participating/records/leg.h"

#define F(member, limit) FIELD_OF(struct served_leg, member, limit)
static const struct record_field of_call[] = {F(purpose, PURPOSES), F(owner, 0), UNUSED_NUMBER,
                                              F(priority_if_accepted, MCPTT_PRIORITY_EMERGENCY + 1),
                                              F(device, 0)};
static const struct record_field of_others[] = {F(purpose, PURPOSES), F(paired_leg, 0),
                                                F(user_request, MCPTT_REQUEST_GROUP_SELECTION + 1),
                                                UNUSED_NUMBER, F(group, 0)};
const struct role_part served_leg_part = {
    sizeof(struct served_leg),
    {FIELD_TABLE(of_call), FIELD_TABLE(of_others), FIELD_TABLE(of_others)}};

bool leads_to_client(const struct leg *leg)
{
    enum purpose purpose = purpose_of(leg);
    return purpose == TO_CLIENT || purpose == TO_PRE_ESTABLISHED || purpose == TO_SUBSCRIBER ||
           purpose == TO_SERVED_RECIPIENT || purpose == TO_REFERRER || purpose == TO_WATCHER ||
           purpose == TO_ALIAS_WATCHER || purpose == TO_LOCATED_CLIENT;
}
