#include "controlling/records/participant.h"

struct leg *leg_of_user(struct step *step, slice user)
{
    return record_find(step->store, &call_leg, BY_NAME, user);
}
