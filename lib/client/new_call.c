#include "client/new_call.h"

#include "agent/refusal.h"
#include "client/location.h"
#include "client/outgoing_call.h"
#include "client/records/call_back.h"
#include "client/records/group_state.h"
#include "client/steps/authorisation.h"
#include "client/steps/indication.h"
#include "client/steps/target.h"
#include "procedure/identity.h"

struct user_choices choices_of_command(struct step *step)
{
    return (struct user_choices){slice_of(step->event.alias),
                                 step->event.flags & MCPTT_WITH_REQUESTED_PRIORITY
                                     ? number_text(step->arena, step->event.requested_priority)
                                     : NO_TEXT};
}

struct priority_request request_of_command(struct step *step, enum request_kind kind, slice target,
                                           mcptt_call_type type)
{
    struct priority_request request = {kind,
                                       .with_floor = step->event.flags & MCPTT_WITH_FLOOR_REQUEST};
    bool may_have_alert = kind == ASK_EMERGENCY || kind == ASK_CANCEL_EMERGENCY;
    if (!is_cancellation(kind) || call_is_private(type))
        request.location = location_of_command(step, kind == ASK_EMERGENCY || kind == ASK_PERIL);
    if (!may_have_alert || !(step->event.flags & MCPTT_WITH_ALERT))
        return request;
    enum reason reason = check_may_alert(step, target, type, kind == ASK_EMERGENCY);
    if (reason)
        show_not_authorised(step, reason, target);
    request.with_alert = !reason;
    request.alert_of = kind == ASK_CANCEL_EMERGENCY && !reason ? other_user_named(step) : NO_TEXT;
    return request;
}

uint32_t flags_of_call(struct step *step, mcptt_call_type type, slice target)
{
    const uint32_t modes =
        MCPTT_WITH_AUTO_ANSWER | MCPTT_WITH_MANUAL_ANSWER | MCPTT_WITH_FORCED_ANSWER;
    uint32_t flags =
        step->event.flags &
        ~(uint32_t)(MCPTT_WITH_NO_NOTICE | (call_is_private(type) ? 0 : MCPTT_WITH_FULL_DUPLEX));
    const struct call_back *call_back = call_back_find(step->store, target);
    if (call_back && call_back->owed && !(flags & modes) &&
        user_may(step, MCPTT_ALLOW_MANUAL_COMMENCEMENT))
        flags |= MCPTT_WITH_MANUAL_ANSWER; /* this makes the call the call-back */
    if (group_is_alias(known_group(step, target)))
        flags |= MCPTT_WITH_CALLED_ALIAS;
    if (type > MCPTT_CALL_PRIVATE)
        flags &=
            ~(modes | (type == MCPTT_CALL_ADHOC ? MCPTT_WITH_CALLED_ALIAS : MCPTT_WITH_BROADCAST));
    return flags;
}

void name_callees(struct step *step, struct client_call *call)
{
    slice callees = users_of_command(step, NO_TEXT);
    slice criteria = slice_of(step->event.criteria);
    if (callees.size || criteria.size) {
        call->callees = callees;
        call->criteria = criteria;
    }
    require(step,
            !call->callees.size != !call->criteria.size &&
                (call->callees.size || call->type == MCPTT_CALL_ADHOC),
            "it takes either other users in event.targets or, for an ad hoc call, event.criteria");
}

void new_call(struct step *step, slice target, enum request_kind kind, slice rejoined)
{
    mcptt_call_type type = type_of_target(step, target);
    require(step, type || rejoined.size,
            "event.call_type is required, unless the target is the context's group");
    if (type == MCPTT_CALL_ADHOC)
        enter(step, "17.2.2.1.1");
    if (refuse_command(step, check_group_usable(step, target), target) ||
        refuse_command(
            step, is_adhoc_group(step, shown_target(target)) ? R_NONE : check_may_start(step, type),
            target))
        return;
    /* 10.1.2.2.2.1 steps 4b and 6b, and 11.1.1.2.1.1 step 3b: the user is told that the priority is
     * not authorised, and the call goes on without it. */
    enum reason unauthorised = check_may_request(step, kind, target, type);
    kind = kind_for_new_call(step, type, target, unauthorised ? ASK_NOTHING : kind);
    if (!unauthorised && user_in_emergency(step->store))
        unauthorised = R_NO_EMERGENCY;
    if (unauthorised && kind != ASK_EMERGENCY)
        show_not_authorised(step, unauthorised, target);
    struct client_call *call = client_call_new(step, type ? type : MCPTT_CALL_PREARRANGED, target);
    call->flags = flags_of_call(step, type, target);
    call->key = slice_of(step->event.key_management);
    call->choices = choices_of_command(step);
    call->broadcast = may_be_broadcast(call) && call->flags & MCPTT_WITH_BROADCAST;
    if (!shown_target(target).size)
        name_callees(step, call);
    /* The call to rejoin may be over. So a call for help is addressed to the group, and joins or
     * starts its call. An ad hoc group can be reached only by its session identity. */
    const struct group_state *known = find_group_state(step->store, target);
    if (type == MCPTT_CALL_ADHOC && known)
        rejoined = slice_or(rejoined, known->identity);
    call->rejoining = rejoined.size && (kind == ASK_NOTHING || !type || type == MCPTT_CALL_ADHOC);
    call->identity = call->rejoining ? rejoined : NO_TEXT;
    start_call(step, call, request_of_command(step, kind, target, type));
}

void call_or_rejoin(struct step *step, slice target, bool rejoin)
{
    const struct group_state *known = find_group_state(step->store, target);
    struct client_call *call = call_with(step->store, target);
    slice identity =
        slice_or(slice_of(step->event.session_identity), known ? known->identity : NO_TEXT);
    enter(step, rejoin ? "10.1.1.2.4.1" : "10.1.1.2.1.1");
    if (!refuse(step, call ? R_IN_CALL_ALREADY : R_NONE) &&
        !refuse(step, rejoin && !identity.size ? R_NO_CALL : R_NONE))
        new_call(step, target, ASK_NOTHING, rejoin ? identity : NO_TEXT);
}
