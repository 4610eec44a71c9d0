#include "controlling/records/participant.h"

#include "controlling/records/user_cache.h"

struct leg *leg_of_user(struct step *step, slice user)
{
    return record_find(step->store, &call_leg, BY_NAME, user);
}

bool has_user_in_need(struct step *step, uint32_t other_than)
{
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        const struct leg *leg =
            cached->emergency || cached->imminent_peril ? leg_of_user(step, cached->user) : NULL;
        if (leg && id_of(leg) != other_than && participant_on(leg)->joined)
            return true;
    }
    return false;
}
