#include "client/outgoing_call.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "base/uri.h"
#include "body/negotiate.h"
#include "body/resource_lists.h"
#include "client/records/group_state.h"
#include "client/records/pre_established.h"
#include "client/steps/answer.h"
#include "client/steps/authorisation.h"
#include "client/steps/call_request.h"
#include "client/steps/deferral.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/priority.h"
#include "client/steps/refer.h"
#include "client/steps/release.h"
#include "client/steps/variant.h"
#include "decision/timer.h"
#include "procedure/ambient.h"
#include "procedure/answer_mode.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"

static void invite(struct step *step, struct client_call *call)
{
    slice server = call->rejoining ? call->identity
                                   : server_for(step, (mcptt_call_type)call->type, call->target);
    struct leg *leg = step->leg =
        leg_open(step, &call_leg, own_identity(step), server, own_contact(step));
    give_leg(call, leg);
    media_reserve(step, leg,
                  call->sent.kind || call_is_private(call->type)
                      ? priority_of_call(call)
                      : group_state_priority(group_state_of(step, call)));
    struct outgoing request;
    begin_request(&request, step, leg, M_INVITE);
    add_header(&request.draft, H_SUPPORTED, S("100rel"));
    add_header(&request.draft, H_ACCEPT, S("application/sdp, application/vnd.3gpp.mcptt-info+xml"));
    fill_call_request(&request, call);
    if (call_is_private(call->type) || call->callees.size)
        add_part(&request.draft,
                 resource_lists_write(step->arena, slice_or(call->callees, call->target)));
    const struct sdp *offer = sdp_with_key(step->arena, client_offer(step, call->flags), call->key);
    add_offer(&request,
              is_ambient(call) ? sdp_one_way(step->arena, offer, call->is_listened_to) : offer);
    send_message(&request);
}

void place_call(struct step *step, struct client_call *call)
{
    struct client_session *session =
        call->flags & MCPTT_WITH_OWN_DIALOG ? NULL : idle_session(step);
    if (session && session->leaving && call->sent.kind)
        session = NULL; /* the Connect of the call that is being left could pass for this one's */
    require_media_address(step);
    if (!session && make_room_for_call(step)) {
        call->flags |= MCPTT_WITH_OWN_DIALOG;
        indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call);
        call_end(step, call);
        conclude(step, MCPTT_VERDICT_REJECT, R_CLIENT_BUSY);
        return;
    }
    if (session)
        refer_call(step, call, session);
    else
        invite(step, call);
    group_state_tidy(step, group_state_of(step, call));
    enter_call_clause(step, call);
    conclude(step, MCPTT_VERDICT_ORIGINATE,
             call->sent.kind ? reason_for(&call->sent) : R_CALL_STARTED);
}

enum request_kind kind_for_new_call(struct step *step, mcptt_call_type type, slice target,
                                    enum request_kind asked)
{
    return !call_is_private(type) && user_in_emergency(step->store) &&
                   !check_may_request(step, ASK_EMERGENCY, target, type)
               ? ASK_EMERGENCY
               : asked;
}

void start_call(struct step *step, struct client_call *call, struct priority_request request)
{
    call->originated = true;
    call->sent = request;
    request_begins(step, group_state_of(step, call), &call->sent);
    place_call(step, call);
}

/* A refusal of the group's priority value shows that what the client took to be on is over. */
static void learn_from_refusal(struct step *step, const struct client_call *call)
{
    struct group_state *state = group_state_of(step, call);
    if (step->sip->status == 404 && call->rejoining)
        state->identity = NO_TEXT;
    mcptt_priority believed = group_state_priority(state);
    if (!call->sent.kind && priority_after(step->info, believed) < believed)
        change_group_priority(step, state, MCPTT_PRIORITY_NORMAL);
}

/* An ordinary call with the Resource-Priority of a state that is over is placed again without it.
 * The media plane gives no cause, so a call by REFER is tried by INVITE to learn it. */
static bool retry_without_priority(struct step *step, struct client_call *call)
{
    struct leg *refused = record_get(step->store, &call_leg, call->leg);
    bool was_outdated = refused
                            ? group_state_priority(group_state_of(step, call)) < call->priority &&
                                  step->sip->status == 403
                            : step->event.type == MCPTT_EVENT_MEDIA_DISCONNECT;
    if (call->sent.kind || !call->priority || !was_outdated)
        return false;
    if (refused)
        leg_drop(step, refused);
    call->leg = 0;
    call_on_demand(step, call);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RETRIED);
    return true;
}

void call_failed(struct step *step, struct client_call *call)
{
    enter_call_clause(step, call);
    learn_from_refusal(step, call);
    if (retry_without_priority(step, call))
        return;
    indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call);
    note(step, "", "The call has failed, and what was pending is undone (6.2.8.1.5).");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    take_refusal(step, call);
    call_end(step, call);
}

/* A call to an alias becomes one to the user whom the 300 names. False if it cannot. */
static bool call_holder(struct step *step, struct client_call *to_alias, struct leg *leg)
{
    slice holder = identity_of(step, info_text(step->info, I_REQUEST_URI));
    if (!(to_alias->flags & MCPTT_WITH_CALLED_ALIAS) || !uri_is_valid(holder) ||
        call_with(step->store, holder))
        return false;
    struct priority_request request = to_alias->sent;
    struct group_state *state = group_state_of(step, to_alias);
    leg_drop(step, leg);
    record_drop(step->store, to_alias);
    record_drop(step->store, state);
    struct client_call *call = client_call_new(step, MCPTT_CALL_PRIVATE, holder);
    call->flags = to_alias->flags & ~(uint32_t)MCPTT_WITH_CALLED_ALIAS;
    call->key = to_alias->key;
    call->own_alias = to_alias->own_alias;
    call->other_alias = to_alias->target;
    set_subject(step, holder);
    start_call(step, call, request);
    return true;
}

/* The 200 names the user who has answered first, or the ad hoc group. What the user has asked for
 * passes to that target. */
static void learn_target(struct step *step, struct client_call *call)
{
    slice named =
        identity_of(step, info_text(step->info, call->type == MCPTT_CALL_ADHOC ? I_CALLING_GROUP
                                                                               : I_CALLED_PARTY));
    bool is_to_alias = call->flags & MCPTT_WITH_CALLED_ALIAS;
    call->callees = call->criteria = NO_TEXT;
    if (!uri_is_valid(named)) /* it must not stand in the way of the next such call */
        named = identity_of(step, leg_of_call(step, call)->dialog.target);
    struct group_state *state = group_state_of(step, call);
    timer_stop(step, &state->timer);
    record_drop(step->store, state);
    call->other_alias = is_to_alias ? call->target : NO_TEXT;
    call->target = named;
    state = group_state_of(step, call);
    request_begins(step, state, &call->sent);
    request_begins(step, state, &call->wanted);
}

void on_call_progress(struct step *step, struct client_call *call, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter_call_clause(step, call);
    if (status == 300 && call_holder(step, call, leg)) {
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_REDIRECTED);
    } else if (status >= 300) {
        call_failed(step, call);
    } else if (status >= 200) {
        if (call->type == MCPTT_CALL_FIRST_TO_ANSWER || !shown_target(call->target).size)
            learn_target(step, call);
        call->may_release = header_has_parameter(step->sip, H_FEATURE_CAPS, S(MAY_RELEASE_TAG));
        request_granted(step, call, view_has_warning(step->sip, INFO_PENDING));
        call->identity = leg->dialog.target;
        if (info_is(step->info, I_BROADCAST, true) &&
            !call->broadcast) { /* another's, which this user has joined */
            call->broadcast = true;
            call->originated = false;
        }
        media_negotiated(step, leg)->unconfirmed = is_unconfirmed(step->sip);
        call_established(step, call, call->identity, is_unconfirmed(step->sip));
        conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
    } else if (status == 180 || (status == 183 && call->type == MCPTT_CALL_FIRST_TO_ANSWER)) {
        indicate_call(step, MCPTT_INDICATE_RINGING, call);
    }
}

void call_on_demand(struct step *step, struct client_call *call)
{
    struct client_session *session = session_of_call(step, call);
    if (session)
        session->call = 0;
    give_refer_up(step, call);
    call->pre_established = 0;
    call->flags |= MCPTT_WITH_OWN_DIALOG;
    timer_stop(step, &call->timer);
    place_call(step, call);
}

/* The new INVITE goes first, so that a group's focus passes the user's place to it, and keeps the
 * call. */
void call_again_with_priority(struct step *step, struct client_call *call,
                              struct priority_request request)
{
    struct leg *earlier = record_get(step->store, &call_leg, call->leg);
    struct client_session *session = session_of_call(step, call);
    mcptt_priority before = priority_of_call(call);
    replace_requests(step, call, request);
    if (earlier && check_room_for_calls(step, 1))
        leg_release(step, earlier);
    call->leg = 0;
    call->rejoining = false;
    call_on_demand(step, call);
    mcptt_decision placed = *step->decision;
    leg_release(step, earlier);
    if (session)
        refer_leave(step, session, NO_TEXT, NO_TEXT, before);
    restore_conclusion(step, &placed);
}

/* If the REFER has not got through, only ending the session gets the user out of the call. */
static void on_leave_response(struct step *step, struct client_session *session)
{
    uint32_t status = step->sip->status;
    if (is_success(status) || status == 404 || !session->leaving || session->call)
        return;
    leg_lose(step, session_leg(step, session));
    enter(step, "8.4");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

void on_refer_response(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    struct client_session *left =
        record_get(step->store, &client_session_type, client_leg(leg)->owner);
    if (left)
        on_leave_response(step, left);
    struct client_call *call = record_get(step->store, &client_call_type, client_leg(leg)->owner);
    if (!call || call->leg || call->stage != CALLING)
        return;
    struct client_session *session = session_of_call(step, call);
    set_subject(step, call->target);
    enter_call_clause(step, call);
    if (is_success(status)) {
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    } else if (status == 481 || (status == 486 && !view_warning(step->sip).size)) {
        note(
            step, "",
            "The pre-established session is gone or in use, so the call gets a dialog of its own.");
        if (status == 481 && session) { /* first, since the call may need its ports */
            session->call = 0;
            leg_lose(step, session_leg(step, session));
        }
        call_on_demand(step, call);
    } else {
        bool holds_old_call = status == 408 && session && session->leaving;
        call_failed(step, call);
        if (holds_old_call && !session->call)
            leg_lose(step, session_leg(step, session));
    }
}
