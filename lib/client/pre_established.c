#include "client/pre_established.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "client/outgoing_call.h"
#include "client/records/group_state.h"
#include "client/records/leg.h"
#include "client/steps/answer.h"
#include "client/steps/call_request.h"
#include "client/steps/indication.h"
#include "client/steps/indicators.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/refer.h"
#include "client/steps/release.h"
#include "client/steps/variant.h"
#include "procedure/identity.h"
#include "procedure/service.h"

void set_up_session(struct step *step)
{
    enter(step, "8.2.1");
    require_media_address(step);
    require(step, step->settings.pre_established.size, "config.pre_established is required");
    if (refuse(step, check_room_for_calls(step, 1)))
        return;
    struct client_session *session = record_new(step->store, &client_session_type);
    struct leg *leg = step->leg = leg_open(step, &call_leg, own_identity(step),
                                           step->settings.pre_established, own_contact(step));
    *client_leg(leg) = (struct client_leg){FOR_PRE_ESTABLISHED, id_of(session)};
    session->leg = id_of(leg);
    media_reserve(step, leg, MCPTT_PRIORITY_NORMAL);

    struct outgoing invite;
    struct info unused = {0};
    begin_request(&invite, step, leg, M_INVITE);
    add_lines(&invite.draft,
              S(ACCEPT_CONTACT_LINES "Supported: replaces\r\nAccept: application/sdp\r\n"));
    variant_of(step)->identify(&invite, &unused);
    add_offer(&invite, client_offer(step, 0));
    send_message(&invite);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PRE_ESTABLISHED);
}

void release_sessions(struct step *step)
{
    enter(step, "8.4");
    if (refuse(step, step->store->count[KIND_PRE_ESTABLISHED] ? R_NONE : R_NO_CALL))
        return;
    EACH_RECORD (client_session, session, step->store, &client_session_type)
        leg_lose(step, session_leg(step, session));
    enter(step, "8.4");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

void on_session_response(struct step *step, struct leg *leg)
{
    enter(step, "8.2.1");
    if (leg->media.stage == MEDIA_STARTED) {
        media_follow(step, leg); /* a re-INVITE has outlasted its call */
    } else if (is_success(step->sip->status)) {
        media_negotiated(step, leg);
        indicate(step, MCPTT_INDICATE_PRE_ESTABLISHED, NO_TEXT, NO_TEXT);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_PRE_ESTABLISHED);
    } else if (step->sip->status >= 300) {
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, NO_TEXT));
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    }
}

void on_session_ended(struct step *step, struct client_session *session)
{
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    if (call && !call->leg)
        call_end(step, call);
    record_drop(step->store, session);
    indicate(step, MCPTT_INDICATE_PRE_ESTABLISHED_ENDED, NO_TEXT, NO_TEXT);
}

/* A call whose REFER has lost the race for the session gets a dialog of its own. */
void vacate_session(struct step *step, struct client_session *session)
{
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    struct leg *leg = step->leg;
    session->leaving = false;
    if (call && call->stage == RINGING && !call->leg)
        answer_plainly(step, session_leg(step, session), 486);
    if (call && call->stage == CALLING)
        call_on_demand(step, call);
    else if (call)
        call_end(step, call);
    step->leg = leg;
}

static bool connects(struct step *step, const struct client_call *call, slice target)
{
    if (!call || call->leg || call->stage == RINGING)
        return false;
    /* Only the Connect of a call that comes in names an inviter. */
    if (call->stage == CALLING)
        return !step->event.user && (!step->event.target || slice_equal(call->target, target));
    return !call->identity.size ||
           uri_same_identity(step->arena, call->identity, slice_of(step->event.session_identity));
}

static void connect_call(struct step *step, struct client_call *call, slice identity)
{
    slice warning = slice_of(step->event.warning_text);
    if (call->stage == CALLING) {
        request_granted(step, call, slice_starts(warning, S("149")));
        call_established(step, call, identity, false);
    } else if (!call->identity.size) {
        call->identity = identity;
        if (step->event.call_type == MCPTT_CALL_CHAT && call->type == MCPTT_CALL_PREARRANGED)
            call->type = MCPTT_CALL_CHAT; /* connect_early() could not know */
        if (!call_is_private(call->type))
            group_state_of(step, call)->identity = identity;
    }
    set_subject(step, call->target);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
}

static struct client_call *call_comes_in(struct step *step, struct client_session *session,
                                         mcptt_call_type type, slice target, slice inviter)
{
    struct client_call *call = client_call_new(step, type, target);
    call->inviter = inviter;
    call->pre_established = id_of(session);
    session->call = id_of(call);
    indicate_call(step, MCPTT_INDICATE_INCOMING_CALL, call);
    call_established(step, call, slice_of(step->event.session_identity), false);
    return call;
}

static bool awaits_refer_response(struct step *step, const struct client_call *call)
{
    EACH_RECORD (leg, request, step->store, &standalone_leg)
        if (client_leg(request)->purpose == FOR_REFER && client_leg(request)->owner == id_of(call))
            return true;
    return false;
}

struct client_call *connect_early(struct step *step, struct client_session *session)
{
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    slice group = step->message->calling_group_id;
    slice target = slice_or(group, step->message->calling_user_id);
    if (session->leaving || !target.size ||
        (call != NULL) != (call_with(step->store, target) != NULL))
        return NULL;
    if (!call) {
        call =
            call_comes_in(step, session, group.size ? MCPTT_CALL_PREARRANGED : MCPTT_CALL_PRIVATE,
                          target, NO_TEXT);
        follow_call(step, call);
        return call;
    }
    /* Only the Connect says whether an alert was refused. */
    if (call->leg || call->stage != CALLING || !slice_equal(call->target, target) ||
        call->sent.with_alert || awaits_refer_response(step, call))
        return NULL;
    connect_call(step, call, NO_TEXT);
    return call;
}

void on_connect(struct step *step, struct client_session *session)
{
    const mcptt_event *event = &step->event;
    struct client_call *call = record_get(step->store, &client_call_type, session->call);
    slice identity = slice_of(event->session_identity);
    slice inviter = identity_of(step, slice_of(event->user));
    bool is_private = call_is_private(event->call_type) || !event->target;
    slice target = is_private ? inviter : identity_of(step, slice_of(event->target));
    require(step, identity.size, "event.session_identity is required");
    if (connects(step, call, target)) {
        connect_call(step, call, identity);
        return;
    }
    bool was_left = session->leaving && !session->left_identity.size && session->left_target.size &&
                    (is_private || slice_equal(session->left_target, target));
    if (was_left || !inviter.size) { /* the user has given this call up */
        refer_leave(step, session, target, identity, MCPTT_PRIORITY_NORMAL);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
        return;
    }
    /* 6.3.2.2.5.3 note: no mcptt-info reaches the client this way, so no broadcast indicator does.
     */
    vacate_session(step, session);
    take_start_of_call(step, target, is_private);
    mcptt_call_type group_type =
        event->call_type == MCPTT_CALL_CHAT ? MCPTT_CALL_CHAT : MCPTT_CALL_PREARRANGED;
    call_comes_in(step, session, is_private ? MCPTT_CALL_PRIVATE : group_type, target, inviter);
    enter(step, "TS 24.380 9.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_AUTOMATIC);
}

void on_disconnect(struct step *step, struct client_session *session)
{
    struct client_call *call = client_call_of(step, step->leg);
    slice identity = slice_of(step->event.session_identity);
    bool of_left_call =
        session->leaving && (!identity.size || !session->left_identity.size ||
                             uri_same_identity(step->arena, identity, session->left_identity));
    session->leaving &= !of_left_call;
    if (!call || call->stage == RINGING || (of_left_call && call->stage == CALLING) ||
        (identity.size && call->identity.size &&
         !uri_same_identity(step->arena, identity, call->identity)))
        return;
    if (call->stage == CALLING) {
        call_failed(step, call);
        return;
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
    call_end(step, call);
}
