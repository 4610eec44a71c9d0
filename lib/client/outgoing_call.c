#include "client/outgoing_call.h"

#include "agent/drop.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/release.h"
#include "base/uri.h"
#include "body/resource_lists.h"
#include "client/records/group_state.h"
#include "client/records/pre_established.h"
#include "client/steps/answer.h"
#include "client/steps/authorisation.h"
#include "client/steps/call_request.h"
#include "client/steps/confirmation.h"
#include "client/steps/deferral.h"
#include "client/steps/indication.h"
#include "client/steps/offer.h"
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

/* The step numbers are those of 10.1.1.2.1.1. The SIP agent adds steps 4, 8 and 9. */
static void send_invite(struct step *step, struct client_call *call)
{
    /* Step 10, which 10.1.1.2.4.1 changes for a rejoin. */
    slice server = call->rejoining ? call->identity
                                   : server_for(step, (mcptt_call_type)call->type, call->target);
    struct leg *leg = step->leg =
        leg_open(step, &call_leg, own_identity(step), server, own_contact(step));
    give_leg(call, leg);
    struct outgoing request;
    begin_request(&request, step, leg, M_INVITE);
    add_header(&request.draft, H_SUPPORTED, S("100rel"));
    add_header(&request.draft, H_ACCEPT, S("application/sdp, application/vnd.3gpp.mcptt-info+xml"));
    fill_call_request(&request, call);                     /* steps 1 to 3, 5 to 7, and 11 to 14 */
    if (call_is_private(call->type) || call->callees.size) /* 11.1.1.2.1.1 steps 9 and 10 */
        add_part(&request.draft,
                 resource_lists_write(step->arena, slice_or(call->callees, call->target)));
    media_reserve(step, leg, priority_of_call(call));
    add_offer(&request, client_offer(step, call)); /* steps 15 and 16 */
    if (!is_ambient(call))
        add_request_location(&request, call); /* step 16a */
    send_message(&request);                   /* step 17 */
}

void place_call(struct step *step, struct client_call *call)
{
    struct client_session *session =
        call->flags & MCPTT_WITH_OWN_DIALOG ? NULL : idle_session(step);
    if (session && !can_refer_call(step, call, session))
        session = NULL;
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
        send_invite(step, call);
    group_state_prune(step, group_state_of(step, call));
    enter_call_clause(step, call);
    conclude(step, MCPTT_VERDICT_ORIGINATE,
             call->sent.kind ? reason_for(&call->sent) : R_CALL_STARTED);
}

enum request_kind kind_for_new_call(struct step *step, mcptt_call_type type, slice target,
                                    enum request_kind asked)
{
    /* An emergency call to an alias would be refused, unless the recipient holds that alias. */
    if (step->user.private_emergency_recipient && is_call_to_alias(step, target))
        return asked;
    return user_in_emergency(step->store) && !check_may_request(step, ASK_EMERGENCY, target, type)
               ? ASK_EMERGENCY
               : asked;
}

void start_call(struct step *step, struct client_call *call, struct priority_request request)
{
    call->originated = true;
    call->sent = request;
    call->needs_alert_ind = request.kind == ASK_EMERGENCY && !user_in_emergency(step->store);
    request_begins(step, group_state_of(step, call), &call->sent);
    place_call(step, call);
}

/* Places a call again after its INVITE or REFER has failed. */
static void retry_call(struct step *step, struct client_call *call)
{
    struct leg *refused = record_get(step->store, &call_leg, call->leg);
    if (refused)
        leg_drop(step, refused);
    call->leg = 0;
    call_on_demand(step, call);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RETRIED);
}

/* 10.1.1.4.2 step 12 refuses the Resource-Priority of a state that is over, by a 403 that gives no
 * cause. The client then takes the state to be over, and places the call again. The user is told
 * only when that call is accepted. */
static bool learn_that_priority_may_be_over(struct step *step, struct client_call *call)
{
    if (call->sent.kind || !call->priority)
        return false;
    /* An MCPC Disconnect has no status code, so the call is tried by INVITE to learn it. */
    if (step->event.type == MCPTT_EVENT_MEDIA_DISCONNECT)
        return !call_is_private(call->type) || !slice_of(step->event.warning_text).size;
    struct group_state *state = group_state_of(step, call);
    mcptt_priority claimed = (mcptt_priority)call->priority;
    if (step->sip->status != 403)
        return false;
    if (priority_after(step->info, claimed) < claimed && group_state_priority(state) == claimed &&
        call_with(step->store, call->target) == call)
        change_group_priority(step, state, MCPTT_PRIORITY_NORMAL); /* the body says so */
    else if (!view_warning(step->sip).size && group_state_priority(state) == claimed &&
             !call->doubted_priority) {
        call->doubted_priority = claimed;
        feed_emergency(state, ON_STATUS_OFF);
        feed_peril(state, ON_STATUS_OFF);
    }
    return group_state_priority(state) < claimed;
}

/* A call for help to a group whose document the host has not given is placed as a prearranged call.
 * Warning 118 says that the group is a chat group. */
static bool learn_that_group_is_chat(struct step *step, struct client_call *call)
{
    if (call->type != MCPTT_CALL_PREARRANGED || !call->sent.kind ||
        known_group(step, call->target) || !view_has_warning(step->sip, reasons[R_IS_CHAT].warning))
        return false;
    call->type = MCPTT_CALL_CHAT;
    return true;
}

/* Some participating functions take the further kinds of call, or a call to a functional alias,
 * only by INVITE. 11.1.1.3.1.2 step 6a itself refuses a first-to-answer REFER to an alias. */
static bool may_succeed_by_invite(const struct step *step, const struct client_call *call)
{
    if (call->leg)
        return false;
    if (step->event.type == MCPTT_EVENT_MEDIA_DISCONNECT) /* in place of the 300 */
        return call->type == MCPTT_CALL_PRIVATE && call->flags & MCPTT_WITH_CALLED_ALIAS;
    return call->type > MCPTT_CALL_PRIVATE &&
           (view_has_warning(step->sip, reasons[R_NO_CALLEE].warning) ||
            view_has_warning(step->sip, reasons[R_UNSUPPORTED_CALL].warning));
}

void call_failed(struct step *step, struct client_call *call)
{
    enter_call_clause(step, call);
    if (step->sip->status == 404 && call->rejoining)
        group_state_of(step, call)->identity = NO_TEXT;
    if (learn_that_alert_ind_is_needed(step, call) || learn_that_priority_may_be_over(step, call) ||
        learn_that_group_is_chat(step, call) || may_succeed_by_invite(step, call)) {
        retry_call(step, call);
        return;
    }
    indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call);
    note(step, "",
         call_is_private(call->type)
             ? "The call has failed, and what was pending is undone (6.2.8.3.5)."
             : "The call has failed, and what was pending is undone (6.2.8.1.5).");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    take_refusal(step, call);
    call_end(step, call);
}

/* The 300 of 11.1.1.2.1.1 and 11.1.1.2.2.1: a call to a functional alias becomes a call to the user
 * whom the response names. Returns false if the response names nobody who can be called. */
static bool call_holder_of_alias(struct step *step, struct client_call *to_alias)
{
    slice holder = identity_of(step, info_text(step->info, I_REQUEST_URI));
    if (step->sip->status != 300 || !(to_alias->flags & MCPTT_WITH_CALLED_ALIAS) ||
        !uri_is_valid(holder))
        return false;
    struct leg *leg = record_get(step->store, &call_leg, to_alias->leg);
    struct client_session *session = session_of_call(step, to_alias);
    struct group_state *state = group_state_of(step, to_alias);
    if (leg)
        leg_drop(step, leg);
    if (session)
        session->call = 0;
    timer_stop(step, &to_alias->timer);
    timer_stop(step, &state->timer);
    record_drop(step->store, to_alias);
    record_drop(step->store, state);

    struct client_call *call = client_call_new(step, MCPTT_CALL_PRIVATE, holder); /* step 1 */
    call->flags = to_alias->flags & ~(uint32_t)MCPTT_WITH_CALLED_ALIAS;           /* step 2 */
    call->other_alias = to_alias->target;                                         /* step 3 */
    call->key = to_alias->key;
    call->requester = to_alias->requester;
    call->choices = to_alias->choices;
    struct priority_request request = to_alias->sent;
    request.kind =
        kind_for_new_call(step, MCPTT_CALL_PRIVATE, holder, (enum request_kind)request.kind);
    call->wanted = to_alias->wanted;
    start_call(step, call, request);
    request_begins(step, group_state_of(step, call), &call->wanted);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_REDIRECTED);
    return true;
}

static slice target_named_in_message(struct step *step, const struct client_call *call)
{
    enum info_field field = call->type == MCPTT_CALL_ADHOC ? I_CALLING_GROUP : I_CALLED_PARTY;
    slice named = identity_of(step, info_text(step->info, field));
    if (call->type == MCPTT_CALL_ADHOC && step->event.type == MCPTT_EVENT_MEDIA_CONNECT)
        named = identity_of(step, slice_of(step->event.target));
    return uri_is_valid(named) ? named : NO_TEXT;
}

void learn_target(struct step *step, struct client_call *call)
{
    bool is_to_alias = call->flags & MCPTT_WITH_CALLED_ALIAS;
    if (shown_target(call->target).size && !is_to_alias)
        return;
    struct group_state *state = group_state_of(step, call);
    timer_stop(step, &state->timer);
    record_drop(step->store, state);

    /* Without a name the call takes its dialog's remote target, and so frees the placeholder for
     * the next such call. */
    slice named = target_named_in_message(step, call);
    call->callee_is_unknown = !named.size && (call_is_private(call->type) || !call->leg);
    call->other_alias = is_to_alias ? call->target : NO_TEXT;
    call->target = slice_or(named, identity_of(step, leg_of_call(step, call)->dialog.target));
    call->flags &= ~(uint32_t)MCPTT_WITH_CALLED_ALIAS;
    call->callees = call->criteria = NO_TEXT;
    state = group_state_of(step, call);
    request_begins(step, state, &call->sent);
    request_begins(step, state, &call->wanted);
}

void learn_callee(struct step *step, struct client_call *call)
{
    slice named = target_named_in_message(step, call);
    if (!call->callee_is_unknown || !named.size || call_with(step->store, named))
        return;
    struct group_state *unnamed = group_state_of(step, call);
    call->target = named;
    call->callee_is_unknown = false;
    struct group_state *state = group_state_of(step, call);
    if (unnamed->machines[MCPTT_MEG] != STATE_NONE)
        memcpy(state->machines, unnamed->machines, sizeof state->machines);
    state->identity = unnamed->identity;
    timer_stop(step, &unnamed->timer);
    record_drop(step->store, unnamed);
    await_confirmation(step, state);
    group_state_prune(step, state);
}

/* 11.1.6.2.1.3 step 1b, and 2xx step 3 of 17.2.2.1.1. */
static void take_terms_of_call(struct step *step, struct client_call *call)
{
    call->may_release = header_has_parameter(step->sip, H_FEATURE_CAPS, S(MAY_RELEASE_TAG));
    call->preconfigured_group = info_text(step->info, I_PRECONFIGURED_GROUP);
}

/* The 2xx steps of 10.1.1.2.1.1, 10.1.2.2.1.1 and 11.1.1.2.1.1. */
static void call_answered(struct step *step, struct client_call *call, struct leg *leg)
{
    if (call->type == MCPTT_CALL_FIRST_TO_ANSWER || call->type == MCPTT_CALL_ADHOC)
        learn_target(step, call); /* 11.1.1.2.1.1 step 4 */
    take_terms_of_call(step, call);
    request_granted(step, call, view_has_warning(step->sip, INFO_PENDING)); /* step 2 */
    call->identity = leg->dialog.target;
    if (info_is(step->info, I_BROADCAST, true) && !call->broadcast) {
        call->broadcast = true; /* the user has joined another user's broadcast */
        call->originated = false;
    }
    media_negotiated(step, leg)->unconfirmed = is_unconfirmed(step->sip);    /* step 1 */
    call_established(step, call, call->identity, is_unconfirmed(step->sip)); /* steps 2A and 3 */
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ESTABLISHED);
}

void on_call_progress(struct step *step, struct client_call *call, struct leg *leg)
{
    uint32_t status = step->sip->status;
    enter_call_clause(step, call);
    if (call_holder_of_alias(step, call))
        return;
    if (status >= 300)
        call_failed(step, call);
    else if (status >= 200)
        call_answered(step, call, leg);
    else if (status == 180 || (status == 183 && call->type == MCPTT_CALL_FIRST_TO_ANSWER))
        indicate_call(step, MCPTT_INDICATE_RINGING, call);
}

void call_on_demand(struct step *step, struct client_call *call)
{
    struct client_session *session = session_of_call(step, call);
    if (session)
        session->call = 0;
    give_refer_up(step, call);
    call->pre_established = 0;
    call->origination_status = STATUS_NOT_DUE;
    call->flags |= MCPTT_WITH_OWN_DIALOG;
    timer_stop(step, &call->timer);
    place_call(step, call);
}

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

/* The new INVITE is sent before the old call is released. A group's focus then moves the user's
 * place to the new dialog, and does not end the group's call. */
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
    enter(step, "8.4.1.1");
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
    if (call && !call->leg && is_success(status)) { /* the MCPC Connect may have come first */
        bool was_unnamed = call->callee_is_unknown;
        take_terms_of_call(step, call);
        learn_callee(step, call);
        if (call->stage == ESTABLISHED && call->type == MCPTT_CALL_ADHOC &&
            (call->preconfigured_group.size || was_unnamed != call->callee_is_unknown))
            indicate_call(step, MCPTT_INDICATE_CALL_ESTABLISHED, call);
    }
    if (!call || call->leg || call->stage != CALLING)
        return;
    struct client_session *session = session_of_call(step, call);
    set_subject(step, call->target);
    enter_call_clause(step, call);
    if (call_holder_of_alias(step, call))
        return;
    bool is_adhoc = call->type == MCPTT_CALL_ADHOC;
    bool is_first_to_answer = call->type == MCPTT_CALL_FIRST_TO_ANSWER;
    /* 11.1.1.3.1.2 step 15 and 17.3.2.2.1 may hold the response for as long as the callees ring. */
    bool may_be_ringing =
        step->event.type == MCPTT_EVENT_TIMEOUT &&
        (is_adhoc || (is_first_to_answer && call->flags & MCPTT_WITH_CALLED_ALIAS));
    if (is_success(status) || may_be_ringing) { /* an MCPC Connect or Disconnect is to follow */
        if ((is_first_to_answer || is_adhoc) && target_named_in_message(step, call).size)
            learn_target(step, call); /* 2xx step 2 of 11.1.1.2.2.1, and step 3 of 17.2.2.2.1 */
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    } else if (status == 481 || (status == 486 && !view_warning(step->sip).size)) {
        note(
            step, "",
            "The pre-established session is gone or in use, so the call gets a dialog of its own.");
        if (status == 481 && session) { /* the call may need the session's ports */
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
