#include "participating/steps/fork.h"

static bool is_branch(const struct call *call, const struct leg *leg)
{
    return purpose_of(leg) == TO_CLIENT && served(leg)->owner == id_of(call) && !leg->closing;
}

bool give_branch_up(struct step *step, struct call *call, const struct leg *leg)
{
    if (!call->is_forked || purpose_of(leg) != TO_CLIENT)
        return false;
    EACH_RECORD (leg, other, step->store, &call_leg) {
        if (other == leg || !is_branch(call, other))
            continue;
        call->client = id_of(other);
        return true;
    }
    return false;
}

void release_spare_branches(struct step *step, struct call *call)
{
    if (!call->is_forked)
        return;
    call->is_forked = false;
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (is_branch(call, leg) && id_of(leg) != call->client)
            leg_release(step, leg);
}
