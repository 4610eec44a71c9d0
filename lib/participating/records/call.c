#include "participating/records/call.h"

#include "base/words.h"
#include "procedure/resource_priority.h"

#define F(member) FIELD_OF(struct call, member, 0)
static const struct record_field fields[] = {
    F(focus),
    F(client),
    F(pre_established),
    FIELD_OF(struct call, type, CALL_TYPES),
    FIELD_OF(struct call, priority, MCPTT_PRIORITY_EMERGENCY + 1),
    FIELD_OF(struct call, mode, MCPTT_ANSWER_MANUAL + 1),
    F(originating),
    F(established),
    F(replacing),
    F(rejoining),
    F(said_unconfirmed),
    F(affiliates),
    F(privacy),
    F(group),
    F(other_user),
    F(identity),
    F(broadcast),
    F(has_rung),
    F(reconnecting),
    F(deferred_hops),
    F(deferred),
    F(shares_with),
    F(key),
    F(hides_user),
    F(is_forked),
    F(is_listened_to),
    F(names_device),
    F(replacements),
    F(confirmation.is_due),
    F(confirmation.is_sent),
    F(confirmation.follows_info),
    F(confirmation.delays_connect),
    F(confirmation.priority),
    F(confirmation.indicators),
    PENDING_FIELDS(struct call, held_refer.request),
    F(held_refer.subscription),
};
const struct record_type served_call = RECORD_TYPE(KIND_CALL, struct call, fields);

struct call *call_new(struct step *step, mcptt_call_type type, slice group, slice other_user,
                      const mcptt_message *request)
{
    struct call *call = record_new(step->store, &served_call);
    call->type = type;
    /* The focus refuses a Resource-Priority that has no grounds. */
    call->priority = higher_priority(
        info_priority(&request->info),
        higher_priority(priority_claimed_by(step, &request->sip), requested_priority(step)));
    call->broadcast = info_is(&request->info, I_BROADCAST, true);
    call->group = call_is_private(type) ? NO_TEXT : group;
    call->other_user = other_user;
    call->privacy = header_has_parameter(step->sip, H_PRIVACY, S("id"));
    set_subject(step, slice_or(call->group, other_user));
    return call;
}

void call_attach(const struct step *step, struct call *call, struct leg *leg, enum purpose purpose)
{
    *(purpose == TO_FOCUS ? &call->focus : &call->client) = id_of(leg);
    served(leg)->purpose = purpose;
    served(leg)->owner = id_of(call);
    served(leg)->device = step->client_id;
    leg->is_focus = purpose == TO_CLIENT;
}

void call_add_replacement(struct step *step, struct call *call, const struct leg *branch,
                          uint32_t session)
{
    struct arena *arena = step->arena;
    words_add(arena, &call->replacements,
              join(arena, number_text(arena, id_of(branch)), S(":"), number_text(arena, session)));
}

/* The session that this leg replaces, or the leg that replaces this session; 0 if there is none. */
static uint32_t replacement_partner(const struct call *call, uint32_t id)
{
    EACH_WORD (pair, call->replacements) {
        uint32_t leg = 0;
        uint32_t session = 0;
        slice rest = pair;
        slice_number(slice_cut(&rest, ':'), &leg);
        slice_number(rest, &session);
        if (id == leg || id == session)
            return id == leg ? session : leg;
    }
    return 0;
}

void call_select_branch(struct call *call, const struct leg *branch)
{
    if (!call->is_forked || purpose_of(branch) == TO_FOCUS)
        return;
    bool is_session = purpose_of(branch) == TO_PRE_ESTABLISHED;
    call->client = is_session ? 0 : id_of(branch);
    call->pre_established = call->shares_with =
        is_session ? served(branch)->owner : replacement_partner(call, id_of(branch));
    call->replacing = call->client && call->pre_established;
}

static struct call *find_call(struct step *step, const struct leg *leg)
{
    if (purpose_of(leg) != TO_PRE_ESTABLISHED)
        return purpose_of(leg) <= TO_CLIENT
                   ? record_get(step->store, &served_call, served(leg)->owner)
                   : NULL;
    const struct pre_established *session =
        record_get(step->store, &pre_established_session, served(leg)->owner);
    struct call *call = session ? record_get(step->store, &served_call, session->call) : NULL;
    if (call && call->is_forked)
        return replacement_partner(call, id_of(session)) ? NULL : call;
    return call && is_in_pre_established(call) ? call : NULL;
}

struct call *call_of(struct step *step, const struct leg *leg)
{
    struct call *call = find_call(step, leg);
    if (call)
        set_subject(step, slice_or(call->group, call->other_user));
    return call;
}

bool has_call(struct step *step, slice group)
{
    EACH_RECORD (call, call, step->store, &served_call)
        if (slice_equal(call->group, group))
            return true;
    return false;
}

struct pre_established *pre_established_of(struct step *step, const struct call *call)
{
    return record_get(step->store, &pre_established_session, call->pre_established);
}

struct leg *focus_leg(struct step *step, const struct call *call)
{
    return record_need(step->store, &call_leg, call->focus);
}

struct leg *client_leg(struct step *step, const struct call *call)
{
    if (is_in_pre_established(call))
        return pre_established_leg(
            step, record_need(step->store, &pre_established_session, call->pre_established));
    return record_need(step->store, &call_leg, call->client);
}

struct leg *other_leg(struct step *step, const struct call *call, const struct leg *leg)
{
    return purpose_of(leg) == TO_FOCUS ? client_leg(step, call) : focus_leg(step, call);
}

mcptt_priority served_call_priority(struct step *step, const struct leg *leg)
{
    const struct call *call = find_call(step, leg);
    return call ? (mcptt_priority)call->priority : MCPTT_PRIORITY_NORMAL;
}

void describe_served_call(struct step *step, const struct leg *leg, mcptt_media *media)
{
    const struct call *call = find_call(step, leg);
    if (!call)
        return;
    const struct pre_established *session =
        is_in_pre_established(call) ? pre_established_of(step, call) : NULL;
    uint32_t client = session ? session->leg : call->client;
    media->peer_leg = purpose_of(leg) == TO_FOCUS ? client : call->focus;

    media->call_type = (mcptt_call_type)call->type;
    media->session_identity = keep(step, call->identity);
    media->group = keep(step, call->group);
    if (!call->originating)
        media->user = keep(step, call->privacy || !call->other_user.size
                                     ? S("sip:anonymous@anonymous.invalid")
                                     : call->other_user);
}
