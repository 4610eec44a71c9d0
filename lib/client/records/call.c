#include "client/records/call.h"

#include "client/records/leg.h"
#include "procedure/indicators.h"

#define F(member) FIELD_OF(struct client_call, member, 0)
static const struct record_field fields[] = {
    FIELD_OF(struct client_call, type, CALL_TYPES),
    FIELD_OF(struct client_call, stage, CALL_STAGES),
    F(leg),
    F(pre_established),
    F(flags),
    F(timer),
    FIELD_OF(struct client_call, priority, MCPTT_PRIORITY_EMERGENCY + 1),
    UNUSED_NUMBER,
    F(originated),
    F(rejoining),
    F(broadcast),
    FIELD_OF(struct client_call, sent.kind, ASK_KINDS),
    F(sent.with_alert),
    F(sent.with_floor),
    F(sent.alert_of),
    F(sent.location),
    FIELD_OF(struct client_call, wanted.kind, ASK_KINDS),
    F(wanted.with_alert),
    F(wanted.with_floor),
    F(wanted.alert_of),
    F(wanted.location),
    F(target),
    F(inviter),
    F(identity),
    UNUSED_NUMBER,
    F(key),
    F(choices.alias),
    F(other_alias),
    F(callees),
    F(criteria),
    F(requester),
    BITS(4),
    F(has_affiliated),
    F(is_listened_to),
    F(may_release),
    F(is_changing),
    F(choices.priority),
    FIELD_OF(struct client_call, doubted_priority, MCPTT_PRIORITY_EMERGENCY + 1),
    FIELD_OF(struct client_call, origination_status, ORIGINATION_STATUSES),
    BITS(6),
    F(is_cancelled_by_message),
    F(omitted_alert_ind),
    F(needs_alert_ind),
    F(restores_state),
    F(callee_is_unknown),
    F(sent_originated_by),
    F(preconfigured_group),
};
const struct record_type client_call_type = RECORD_TYPE(KIND_CALL, struct client_call, fields);

struct client_call *client_call_new(struct step *step, mcptt_call_type type, slice target)
{
    struct client_call *call = record_new(step->store, &client_call_type);
    call->type = type;
    call->target = target;
    set_subject(step, target);
    return call;
}

struct client_call *find_call(struct step *step, const struct leg *leg)
{
    if (client_leg(leg)->purpose != FOR_PRE_ESTABLISHED)
        return client_leg(leg)->purpose == FOR_CALL
                   ? record_get(step->store, &client_call_type, client_leg(leg)->owner)
                   : NULL;
    const struct client_session *session =
        record_get(step->store, &client_session_type, client_leg(leg)->owner);
    struct client_call *call =
        session ? record_get(step->store, &client_call_type, session->call) : NULL;
    return call && !call->leg ? call : NULL;
}

struct client_call *client_call_of(struct step *step, const struct leg *leg)
{
    struct client_call *call = find_call(step, leg);
    if (call)
        set_subject(step, call->target);
    return call;
}

static uint32_t rank_of(const struct client_call *call)
{
    static const uint32_t of_stage[CALL_STAGES] = {[RINGING] = 0, [CALLING] = 1, [ESTABLISHED] = 2};
    return of_stage[call->stage] * 4 + (call_is_private(call->type) ? call->priority : 0);
}

/* Two calls have the same target when the user's INVITE crosses the other side's, or when an
 * invitation arrives twice. */
struct client_call *call_with(struct store *store, slice target)
{
    struct client_call *best = NULL;
    EACH_RECORD (client_call, call, store, &client_call_type)
        if (slice_equal(call->target, target) && !is_ambient(call) &&
            (!best || rank_of(call) >= rank_of(best)))
            best = call;
    return best;
}

struct client_call *listening_with(struct store *store, slice target)
{
    EACH_RECORD (client_call, call, store, &client_call_type)
        if (is_ambient(call) && !is_hidden(call) && slice_equal(call->target, target))
            return call;
    return NULL;
}

struct client_call *ringing_call(struct store *store, slice target)
{
    EACH_RECORD (client_call, call, store, &client_call_type)
        if (call->stage == RINGING && slice_equal(call->target, target))
            return call;
    return NULL;
}

struct client_session *session_of_call(struct step *step, const struct client_call *call)
{
    return record_get(step->store, &client_session_type, call->pre_established);
}

struct leg *leg_of_call(struct step *step, const struct client_call *call)
{
    if (call->leg)
        return record_need(step->store, &call_leg, call->leg);
    return session_leg(step, record_need(step->store, &client_session_type, call->pre_established));
}

void give_leg(struct client_call *call, struct leg *leg)
{
    call->leg = id_of(leg);
    *client_leg(leg) = (struct client_leg){FOR_CALL, id_of(call)};
}

slice group_of(const struct client_call *call)
{
    return call_is_private(call->type) ? NO_TEXT : shown_target(call->target);
}

slice shown_target(slice target)
{
    return slice_equal(target, UNANSWERED_FIRST_TO_ANSWER) || slice_equal(target, UNANSWERED_ADHOC)
               ? NO_TEXT
               : target;
}

void take_priority_of_call(struct step *step, struct client_call *call, const struct info *info)
{
    EACH_RECORD (client_call, each, step->store, &client_call_type) {
        mcptt_priority after = priority_after(info, (mcptt_priority)each->priority);
        bool shares_end = slice_equal(each->target, call->target) && each->stage != CALLING &&
                          each->priority && after != each->priority;
        if (each != call && !shares_end)
            continue;
        each->priority = each == call ? after : MCPTT_PRIORITY_NORMAL;
        each->is_cancelled_by_message &= !has_indicator(info);
    }
}

mcptt_priority priority_of_call(const struct client_call *call)
{
    if (call->stage != CALLING || !call->sent.kind)
        return (mcptt_priority)call->priority;
    return call->sent.kind == ASK_EMERGENCY ? MCPTT_PRIORITY_EMERGENCY
                                            : MCPTT_PRIORITY_IMMINENT_PERIL;
}
