#include "participating/steps/fork.h"

#include "participating/steps/client_leg.h"

static bool is_branch(struct step *step, const struct call *call, const struct leg *leg)
{
    return call->is_forked && leads_to_client(leg) && !leg->closing && call_of(step, leg) == call;
}

bool is_spare_branch(struct step *step, const struct call *call, const struct leg *leg)
{
    if (!is_branch(step, call, leg))
        return false;
    return is_in_pre_established(call) ? served(leg)->owner != call->pre_established
                                       : id_of(leg) != call->client;
}

struct leg *other_branch(struct step *step, const struct call *call, const struct leg *branch)
{
    if (!call->is_forked)
        return NULL;
    EACH_RECORD (leg, other, step->store, &call_leg)
        if (other != branch && is_branch(step, call, other))
            return other;
    return NULL;
}

bool give_branch_up(struct step *step, struct call *call, const struct leg *leg)
{
    const struct leg *other = leads_to_client(leg) ? other_branch(step, call, leg) : NULL;
    if (!other)
        return false;
    call_select_branch(call, leg);
    release_client_side(step, call);
    call_select_branch(call, other);
    return true;
}

void release_spare_branches(struct step *step, struct call *call)
{
    if (!call->is_forked)
        return;
    const struct call kept = *call;
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        if (!is_spare_branch(step, call, leg))
            continue;
        call_select_branch(call, leg);
        release_client_side(step, call);
        call->client = kept.client;
        call->pre_established = call->shares_with = kept.pre_established;
        call->replacing = kept.replacing;
    }
    call->is_forked = false;
    call->replacements = NO_TEXT;
}

void hand_branch_over(struct step *step, struct leg *branch, struct call *heir)
{
    struct call *call = call_of(step, branch);
    const struct leg *remaining = other_branch(step, call, branch);
    call_select_branch(call, branch);
    struct pre_established *session = pre_established_of(step, call);
    if (session)
        session->call = id_of(heir);
    if (call->client)
        served(branch)->owner = id_of(heir);
    if (call->replacing)
        call_add_replacement(step, heir, branch, call->pre_established);
    heir->is_forked = true;
    heir->mode = call->mode;
    heir->has_rung = call->has_rung;
    heir->hides_user = call->hides_user;
    call_select_branch(heir, branch);
    call_select_branch(call, remaining);
}
