#include "controlling/records/participant.h"

#include "base/words.h"
#include "controlling/records/user_cache.h"

struct leg *leg_of_device(struct step *step, slice device)
{
    return record_find(step->store, &call_leg, BY_NAME, device);
}

struct leg *leg_of_user(struct step *step, slice user)
{
    struct leg *found = leg_of_device(step, user);
    EACH_WORD (client, published_clients(step, user)) {
        struct leg *leg = leg_of_device(step, device_name(step, user, client));
        if (leg && (!found || (!participant_on(found)->joined && participant_on(leg)->joined)))
            found = leg;
    }
    return found;
}

bool has_other_device(struct step *step, const struct leg *leg)
{
    EACH_WORD (client, published_clients(step, user_on(leg))) {
        const struct leg *other = leg_of_device(step, device_name(step, user_on(leg), client));
        if (other && other != leg)
            return true;
    }
    return false;
}

bool has_priority_originator(struct step *step, uint32_t other_than)
{
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        const struct leg *leg =
            cached->emergency || cached->imminent_peril ? leg_of_user(step, cached->user) : NULL;
        if (leg && id_of(leg) != other_than && participant_on(leg)->joined)
            return true;
    }
    return false;
}
