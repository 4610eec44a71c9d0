#include "client/client.h"

#include "agent/dispatch.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "client/ambient_listening.h"
#include "client/command.h"
#include "client/conference.h"
#include "client/connection.h"
#include "client/incoming.h"
#include "client/location.h"
#include "client/message.h"
#include "client/notification.h"
#include "client/outgoing_call.h"
#include "client/pre_established.h"
#include "client/records/call.h"
#include "client/records/group_state.h"
#include "client/records/pre_established.h"
#include "client/reinvite.h"
#include "client/sign_on/affiliation.h"
#include "client/sign_on/authorisation.h"
#include "client/sign_on/subscription.h"
#include "client/status.h"
#include "client/steps/call_request.h"
#include "client/steps/confirmation.h"
#include "client/steps/deferral.h"
#include "client/steps/own_identity.h"
#include "client/steps/release.h"
#include "client/steps/variant.h"
#include "client/user_request/originating.h"
#include "client/user_request/terminating.h"
#include "message/user_request.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/media_change.h"

static void on_message(struct step *step)
{
    struct request_name name = request_named_in(step->info);
    if (name.request &&
        refuse(step, uri_is_valid(step->message->calling_user_id) ? R_NONE : R_UNKNOWN_USER))
        return;
    if (name.request)
        (name.is_response ? take_user_response : take_user_request)(step, name.request);
    else if (is_about_location(step->message))
        take_location_message(step);
    else
        take_notification(step);
}

void client_request(struct step *step)
{
    enter(step, "RFC 3261 8.2");

    if (step->sip->method == M_INVITE)
        take_invite(step);
    else if (step->message->affiliation_command)
        take_affiliation_command(step);
    else if (step->sip->method == M_MESSAGE)
        on_message(step);
    else
        refuse(step, step->sip->method == M_SUBSCRIBE || step->sip->method == M_PUBLISH
                         ? R_BAD_EVENT
                         : R_UNSUPPORTED_CALL);
}

static void on_offer(struct step *step, struct leg *leg, struct client_call *call)
{
    struct client_session *session = session_on(step, leg);
    if (session && step->sip->method == M_INVITE) {
        take_reinvite_in_session(step, session);
    } else if (call) {
        take_reinvite(step, call, leg);
    } else {
        enter(step, "8.3.1.2");
        accept_media_change(step, leg);
    }
}

void client_dialog_request(struct step *step, struct leg *leg)
{
    struct client_call *call = client_call_of(step, leg);
    enum method method = step->sip->method;
    enter(step, "6.2");
    if (method == M_INVITE && refuse(step, check_call_type(step, step->info)))
        return;
    if (leg_is(leg, &presence_leg))
        take_presence_notify(step, leg);
    else if (method == M_NOTIFY)
        take_notify(step, leg);
    else if (method == M_INVITE || method == M_UPDATE)
        on_offer(step, leg, call);
    else if (method == M_INFO && call && is_ambient(call) && info_has(step->info, I_RELEASE_REASON))
        take_release_reason(step, call);
    else if (method == M_INFO)
        take_info(step, call);
    else if (method == M_MESSAGE)
        take_notification(step);
    else
        refuse(step, R_UNSUPPORTED_CALL);
    review_remote_requests(step);
}

void client_response(struct step *step, struct leg *leg)
{
    struct client_call *call = client_call_of(step, leg);
    uint32_t purpose = client_leg(leg)->purpose;
    if (variant_of(step)->sign_on_response(step, leg))
        review_remote_requests(step);
    else if (purpose == FOR_USER_REQUEST || purpose == FOR_USER_RESPONSE)
        on_user_request_response(step, leg);
    else if (purpose == FOR_LOCATION)
        on_report_response(step);
    else if (purpose == FOR_REFER)
        on_refer_response(step, leg);
    else if (purpose == FOR_MESSAGE)
        on_message_response(step, leg);
    else if (purpose == FOR_ROSTER)
        on_roster_response(step, leg);
    else if (step->sip->method != M_INVITE || (call && affiliate_for_call(step, call)))
        return;
    else if (call && call->is_changing && step->sip->status >= 200)
        on_participants_response(step, call);
    else if (call && call->leg && call->stage == CALLING)
        on_call_progress(step, call, leg);
    else if (call && call->stage == ESTABLISHED && call->sent.kind && step->sip->status >= 200)
        variant_of(step)->reinvite_answered(step, call);
    else if (purpose == FOR_PRE_ESTABLISHED)
        on_session_response(step, leg);
}

void client_reinvite_cancelled(struct step *step, struct leg *leg)
{
    struct client_call *call = client_call_of(step, leg);
    if (call && call->stage == RINGING)
        call_end(step, call);
}

void client_idle(struct step *step, struct leg *leg)
{
    struct client_call *call = client_call_of(step, leg);
    struct client_session *session = session_on(step, leg);
    if (call)
        send_wanted(step, call);
    else if (session)
        send_wanted_modification(step, session);
}

void client_ended(struct step *step, struct leg *leg)
{
    struct client_session *session = session_on(step, leg);
    struct client_call *call = client_call_of(step, leg);
    if (leg_is(leg, &presence_leg))
        on_presence_subscription_ended(step, leg);
    else if (session)
        on_session_ended(step, session);
    else if (client_leg(leg)->purpose == FOR_ROSTER)
        on_roster_ended(step, leg);
    else if (call)
        call_end(step, call);
    if (call && step->sip->method == M_BYE)
        enter(step, "6.2.6");
}

void client_timer(struct step *step, const struct timer *timer)
{
    struct client_call *call = record_get(step->store, &client_call_type, timer->owner);
    if (on_sign_on_timer(step, timer) || on_remote_request_timer(step, timer))
        return;
    if (timer->name == TIMER_LOCATION) {
        on_report_due(step, timer);
    } else if (timer->name != TIMER_CONFIRMATION) {
        on_roster_timer(step, timer);
    } else if (call && call->stage == RINGING) {
        stop_ringing(step, call);
    } else if (call) {
        enter_call_clause(step, call);
        indicate_call(step, MCPTT_INDICATE_REQUEST_FAILED, call)->status = 408;
        hang_up(step, call);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
    } else {
        on_no_confirmation(step, record_need(step->store, &group_state_type, timer->owner));
    }
}

bool client_event(struct step *step)
{
    mcptt_event_type type = step->event.type;
    if (type == MCPTT_EVENT_COMMAND) {
        run_command(step);
        return true;
    }
    if (type != MCPTT_EVENT_MEDIA_CONNECT && type != MCPTT_EVENT_MEDIA_DISCONNECT)
        return false;
    /* A host with one pre-established session need not say which. */
    struct client_session *session = step->event.leg
                                         ? session_on(step, leg_get(step, step->event.leg))
                                         : record_first(step->store, &client_session_type);
    enter(step, "TS 24.380 9.2");
    if (!session)
        return true;
    step->leg = session_leg(step, session);
    if (type == MCPTT_EVENT_MEDIA_CONNECT)
        on_connect(step, session);
    else
        on_disconnect(step, session);
    return true;
}

static slice participating_function(struct step *step, mcptt_call_type type,
                                    const mcptt_group *group)
{
    (void)type;
    (void)group;

    return step->settings.originating;
}

/* The SIP core turns these headers into the asserted ones. The participating function writes
 * <mcptt-calling-user-id>. */
static void identify_client(struct outgoing *request, struct info *info)
{
    add_header(&request->draft, H_P_PREFERRED_SERVICE, S(MCPTT_ICSI));
    add_address(&request->draft, H_P_PREFERRED_IDENTITY, own_identity(request->step), NO_TEXT);
    info_set(info, I_CLIENT_ID, slice_of(request->step->user.client_id));
}

static const struct client_variant client = {
    .role = CLIENT_PROCEDURES(MCPTT_ROLE_CLIENT, own_route),
    .server = participating_function,
    .server_is_required = "config.originating is required",
    .identify = identify_client,
    .sign_on_command = run_sign_on_command,
    .sign_on_response = on_sign_on_response,
    .enter_request = enter_request_clause,
    .reinvite = client_reinvite,
    .reinvite_answered = client_reinvite_answered,
};

mcptt_result mcptt_client_decide(const mcptt_session *session, const mcptt_context *context,
                                 const mcptt_event *event, mcptt_decision **decision,
                                 mcptt_error *error)
{
    return agent_decide(&client.role, session, context, event, decision, error);
}
