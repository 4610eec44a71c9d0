#include "participating/steps/implicit_affiliation.h"

#include "participating/records/binding.h"
#include "participating/records/interest.h"
#include "participating/records/leg.h"
#include "participating/steps/owner.h"
#include "participating/steps/watchers.h"
#include "procedure/identity.h"

bool lacks_affiliation(struct step *step, slice group)
{
    const struct member *member = group_member(known_group(step, group), step->user_id);
    if (!step->client_id.size)
        return member && !member_is_affiliated(member);
    mcptt_affiliation_status status = status_of(interest_find(step, group, false), step->client_id);
    return status != MCPTT_AFFILIATION_ACTIVE && status != MCPTT_AFFILIATION_PENDING;
}

enum reason check_affiliation_limit(struct step *step, slice group, bool calls_for_help)
{
    if (!step->client_id.size)
        return step->user.flags & MCPTT_USER_AT_AFFILIATION_LIMIT ? R_AFFILIATION_LIMIT : R_NONE;
    bool is_bounded = step->store->count[KIND_AFFILIATION] < 4 * MAX_INTERESTS;
    return has_room_for(step, group, false) || (calls_for_help && is_bounded) ? R_NONE
                                                                              : R_AFFILIATION_LIMIT;
}

void begin_implicit_affiliation(struct step *step, slice group)
{
    if (step->client_id.size)
        interest_add(step, group, false, step->client_id);
}

void affiliate_by_alert(struct step *step, struct leg *leg, slice group)
{
    begin_implicit_affiliation(step, group);
    served(leg)->group = join(step->arena, group, S(" "), step->client_id);
}

/* The clause sends no PUBLISH. With one, the two ends agree whatever the owner has done, also where
 * the request has crossed a PUBLISH that lacked the group, or the client's signing off. */
void end_implicit_affiliation(struct step *step, slice group, bool is_granted)
{
    if (!step->client_id.size && is_granted && !step->store->count[KIND_BINDING])
        indicate(step, MCPTT_INDICATE_IMPLICIT_AFFILIATION, group, step->user_id);
    begin_implicit_affiliation(step, group);
    struct interest *interest = interest_find(step, group, false);
    if (!interest)
        return;
    bool stays = is_granted || status_of(interest, step->client_id) == MCPTT_AFFILIATION_ACTIVE;
    if (!stays || !binding_of_client(step, step->client_id))
        interest_remove(step, interest, step->client_id);
    tell_owner(step, interest);
    notify_of_interests(step, false, NO_TEXT);
}
