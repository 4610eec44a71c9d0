#include "controlling/transient_call.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "controlling/priority_change.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/callees.h"
#include "procedure/overload.h"

struct sender transient_caller(struct step *step)
{
    require(step, !step->store->count[KIND_CALL] && !step->store->count[KIND_LASTING],
            "an ad hoc call needs a session of its own");
    step->group = NULL;
    return sender_named(step, step->message->calling_user_id);
}

bool refuse_transient_call(struct step *step, const struct sender *caller, enum reason own)
{
    if (refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL)) ||
        refuse(step, step->message->is_from_focus ? R_FOCUS_ALREADY : R_NONE) ||
        refuse(step, check_readable(step, step->info, I_CALLING_USER)) ||
        refuse(step, check_not_diverted(step->message)) || refuse(step, own) ||
        refuse(step, check_offer(step, step->message->sdp)) ||
        refuse(step, check_combination(step)) ||
        refuse_change(step, caller, requested_change(step, false)))
        return true;
    require_media_address(step);
    return refuse(step, check_room_for_calls(step, 2));
}

void admit_caller(struct step *step, struct focus *call, struct sender *caller)
{
    caller->leg = leg_accept(step, call->identity);
    call->caller = id_of(caller->leg);
    set_subject(step, call->adhoc_group);
    admit(step, call, caller->leg, NULL, caller->id, info_priority(step->info));
    apply_change(step, caller, requested_change(step, false), false);
}

bool caller_lacks(const struct step *step, enum mcptt_allow permission)
{
    slice caller = step->message->calling_user_id;
    return !uri_is_valid(caller) ||
           (slice_equal(caller, step->user_id) && !user_may(step, permission));
}

slice matching_users(struct step *step, slice except)
{
    struct buffer users = buffer_new(step->arena, 256);
    for (const char *const *user = step->context.matching_users; user && *user; user++)
        add_callee(step, &users, slice_of(*user), except);
    return buffer_finish(&users);
}
