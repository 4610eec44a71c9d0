#include "controlling/records/call.h"

#include "agent/media.h"
#include "controlling/records/affiliation.h"
#include "procedure/identity.h"
#include "procedure/session_identity.h"

#define F(member) FIELD_OF(struct focus, member, 0)
static const struct record_field focus_fields[] = {
    FIELD_OF(struct focus, type, CALL_TYPES),
    F(broadcast),
    F(identity),
    F(initiator),
    F(callee),
    F(offer),
    F(referrer),
    F(joined),
    F(joining),
    F(tng3),
    F(caller),
    F(required_pending),
    F(tng1),
    F(required_absent),
    F(some_not_invited),
    F(failure),
    F(failure_warning),
    F(privacy),
    F(initiator_client),
    F(adhoc_group),
    F(criteria),
    F(caller_listens),
    F(has_rung),
    F(member_warnings),
    F(answer_mode),
    F(priv_answer_mode),
    F(initiator_info),
    F(cancelled_by),
    F(had_priority),
    F(preconfigured_group),
    F(answers),
};
const struct record_type focus_type = RECORD_TYPE(KIND_CALL, struct focus, focus_fields);

struct focus *current_call(struct step *step)
{
    struct focus *call = record_first(step->store, &focus_type);
    if (!step->decision->subject)
        set_subject(step, call && call->callee.size ? call->callee : call_group(step));
    return call;
}

struct focus *focus_new(struct step *step, mcptt_call_type type, slice initiator)
{
    struct focus *call = record_new(step->store, &focus_type);
    record_index(step->store, call, BY_KEY, new_session_key(step));
    call->type = type;
    call->identity = session_identity(step, text_of(call, BY_KEY), NO_TEXT);
    call->initiator = user_of(initiator);
    call->initiator_client = client_of(initiator);
    call->broadcast = (type == MCPTT_CALL_PREARRANGED || type == MCPTT_CALL_ADHOC) &&
                      info_is(step->info, I_BROADCAST, true);
    call->offer = step->message->sdp ? step->message->sdp->text : NO_TEXT;
    call->referrer = step->message->asserted_id;
    call->privacy = header_has_parameter(step->sip, H_PRIVACY, S("id"));
    return call;
}

slice group_id(const struct step *step)
{
    return step->group ? step->group->id : NO_TEXT;
}

slice call_group(const struct step *step)
{
    const struct focus *call = record_first(step->store, &focus_type);
    return call && call->adhoc_group.size ? call->adhoc_group : group_id(step);
}

slice configured_focus_address(struct step *step)
{
    const struct focus *call = record_first(step->store, &focus_type);
    return controlling_function(step, call ? (mcptt_call_type)call->type : MCPTT_CALL_NONE,
                                step->group);
}

slice focus_address(struct step *step)
{
    slice address = configured_focus_address(step);
    require(step, address.size, "config.controlling is required");
    return address;
}

const char *set_up_clause(const struct focus *call)
{
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING)
        return "11.1.6.4.2";
    return call_is_private(call->type)      ? "11.1.1.4.2"
           : call->type == MCPTT_CALL_ADHOC ? "17.4.2.2"
                                            : "10.1.1.4.2";
}

bool is_full(struct step *step, const struct focus *call)
{
    uint32_t limit = step->group ? step->group->config.max_participants : 0;
    return limit && call->joined + call->joining >= limit;
}

bool has_room_in_call(struct step *step, const struct focus *call)
{
    return !is_full(step, call) && !check_room_for_calls(step, 1);
}

slice initiator_device(struct step *step, const struct focus *call)
{
    return device_name(step, call->initiator, call->initiator_client);
}
