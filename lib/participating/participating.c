/* Which of the participating function's procedures an event enters. */
#include "agent/dispatch.h"
#include "agent/refusal.h"
#include "message/route.h"
#include "message/user_request.h"
#include "participating/fallback.h"
#include "participating/in_call.h"
#include "participating/location.h"
#include "participating/message.h"
#include "participating/originating/confirmation.h"
#include "participating/originating/on_demand.h"
#include "participating/originating/refer.h"
#include "participating/pre_established.h"
#include "participating/records/affiliation.h"
#include "participating/records/call.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/reinvite.h"
#include "participating/release.h"
#include "participating/responses.h"
#include "participating/sign_on/authorisation.h"
#include "participating/sign_on/requests.h"
#include "participating/steps/device.h"
#include "participating/steps/fork.h"
#include "participating/steps/media.h"
#include "participating/steps/owner.h"
#include "participating/steps/relay.h"
#include "participating/steps/served_user.h"
#include "participating/subscription.h"
#include "participating/terminating.h"
#include "participating/user_request.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/relaying.h"

static void on_invite(struct step *step, enum service service)
{
    const struct leg *replaced;
    if (refuse(step, check_replaces(step, &replaced)) ||
        refuse(step, replaced ? R_UNSUPPORTED_CALL : R_NONE))
        return;
    if (service == SERVICE_TERMINATING)
        terminate_call(step);
    else if (service == SERVICE_PRE_ESTABLISHED)
        pre_establish(step);
    else if (service != SERVICE_UNKNOWN || known_group(step, step->message->target_id))
        originate_call(step);
    else
        refuse(step, R_UNKNOWN_SERVICE);
}

static void on_request(struct step *step)
{
    enum service service =
        service_of(&step->config, MCPTT_ROLE_PARTICIPATING, step->context.sender, step->message);
    enter(step, "6.3.1.1");
    expire_identities(step);
    if (is_being_relayed(step)) {
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
        return;
    }
    if (refuse(step, service == SERVICE_FOR_SERVERS ? R_UNTRUSTED_SENDER : R_NONE) ||
        (service != SERVICE_PRE_ESTABLISHED && refuse(step, check_hops(step))))
        return;
    bool is_served = service == SERVICE_TERMINATING || service == SERVICE_ORIGINATING;
    bool of_presence = is_about_presence(step->message);
    if (step->sip->method == M_INVITE)
        on_invite(step, service);
    else if (step->sip->method == M_REGISTER)
        on_third_party_register(step);
    else if (of_presence && is_served)
        on_presence_request(step, service == SERVICE_TERMINATING);
    else if (step->sip->method == M_REFER)
        on_refer(step);
    else if (step->sip->method == M_SUBSCRIBE && !of_presence)
        relay_subscribe(step);
    else if (is_served && request_named_in(step->info).request)
        relay_user_request(step, service == SERVICE_TERMINATING);
    else if (is_served && is_about_location(step->message))
        on_location_message(step, service == SERVICE_TERMINATING);
    else if (is_served)
        relay_message(step, service == SERVICE_TERMINATING);
    else
        refuse(step, R_UNKNOWN_SERVICE);
    if (service != SERVICE_TERMINATING && !is_about_location(step->message))
        take_enclosed_report(step);
}

/* Whether a re-INVITE or UPDATE in a pre-established session, or in a call that runs in one, goes
 * to the other side of the call. No clause passes an UPDATE on that has nothing but SDP, nor such a
 * re-INVITE from the focus of a prearranged or private call. */
static bool concerns_the_call(const struct step *step, const struct call *call,
                              const struct leg *leg)
{
    if (!call)
        return has_indicator(step->info) || info_has(step->info, I_ALERT) ||
               info_has(step->info, I_SESSION_TYPE);
    if (step->sip->method == M_INVITE && call->established &&
        (leads_to_client(leg) || call->type == MCPTT_CALL_CHAT))
        return true;
    return step->info->root || has_header(step->sip, H_RESOURCE_PRIORITY) ||
           location_of(step->message).size;
}

static void on_dialog_request(struct step *step, struct leg *leg)
{
    enum method method = step->sip->method;
    struct call *call = call_of(step, leg);
    use_device_of(step, leg);
    follow_focus(step, call);
    bool is_offer = method == M_INVITE || method == M_UPDATE;
    bool in_pre_established =
        call ? is_in_pre_established(call) : purpose_of(leg) == TO_PRE_ESTABLISHED;
    if (leg_is(leg, &presence_leg)) {
        on_presence_dialog_request(step, leg);
    } else if (leg_is(leg, &subscription_leg)) {
        relay_in_subscription(step, leg);
    } else if (method == M_REFER) {
        on_refer(step);
    } else if (is_offer && in_pre_established && !concerns_the_call(step, call, leg)) {
        enter(step, "8.3.2.1"); /* the offer is about the media alone, which ends here */
        answer_offer_here(step, call, leg);
    } else if (!call || is_spare_branch(step, call, leg)) {
        enter(step, "8.3.2.1");
        refuse(step, R_NO_CALL_IN_SESSION);
    } else if (method == M_INVITE) {
        relay_reinvite(step, call, leg);
    } else if (is_confirming_info(step, call, leg)) {
        on_confirming_info(step, call);
    } else {
        relay_in_call(step, call, leg);
    }
    if (leads_to_client(leg))
        take_enclosed_report(step);
}

static void on_response_in_call(struct step *step, struct leg *leg)
{
    if (!on_release_reason_response(step, leg))
        relay_response(step, leg);
}

static void on_response(struct step *step, struct leg *leg)
{
    struct call *call = call_of(step, leg);
    use_device_of(step, leg);
    if (purpose_of(leg) == TO_OWNER)
        on_owner_response(step, leg);
    else if (leg_is(leg, &subscription_leg))
        on_subscription_response(step, leg);
    else if (step->sip->method == M_NOTIFY) /* of a presence subscription, or of a REFER */
        return;
    else if (purpose_of(leg) == TO_LOCATED_CLIENT)
        on_location_response(step);
    else if (leg_is(leg, &standalone_leg))
        on_relayed_message_response(step, leg);
    else if (step->sip->method != M_INVITE)
        on_response_in_call(step, leg);
    else if (!call ||
             (purpose_of(leg) == TO_PRE_ESTABLISHED && call->originating && !call->established))
        on_idle_response(step, leg);
    else if (call->confirmation.is_sent && purpose_of(leg) == TO_PRE_ESTABLISHED)
        on_confirmation_response(step, call, leg);
    else if (call->reconnecting)
        on_reconnection_response(step, call, leg);
    else if (call->established)
        on_reinvite_response(step, call, leg);
    else
        on_call_response(step, call, leg);
}

static void on_ended(struct step *step, struct leg *leg)
{
    on_served_leg_ended(step, leg);
    if (leg == step->leg && leads_to_client(leg) && step->sip->method == M_BYE)
        take_enclosed_report(step);
}

static void on_idle(struct step *step, struct leg *leg)
{
    struct call *call = call_of(step, leg);
    use_device_of(step, leg);
    follow_focus(step, call);
    if (call)
        on_free_for_confirmation(step, call, leg);
    send_deferred_reinvite(step, leg);
    send_modification(step, leg);
}

static void on_timer(struct step *step, const struct timer *timer)
{
    struct leg *of_presence = step->leg = record_get(step->store, &presence_leg, timer->owner);
    if (of_presence)
        on_presence_leg_due(step, of_presence, (enum timer_name)timer->name);
    else if (timer->name == TIMER_PUBLICATION)
        on_owner_publication_due(step, record_need(step->store, &affiliation_type, timer->owner));
    else if (timer->name == TIMER_REGISTRATION || timer->name == TIMER_SETTINGS)
        on_binding_due(step, timer);
    else if (timer->name == TIMER_REPLACED)
        on_replaced_timer(step, timer);
    else
        on_subscription_timer(step, timer);
}

static bool on_event(struct step *step)
{
    mcptt_event_type type = step->event.type;
    if (type == MCPTT_EVENT_TIDY) {
        enter(step, "4.5");
        expire_identities(step);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return true;
    }
    if (type == MCPTT_EVENT_IDENTITY_LOST) {
        on_identity_lost(step);
        return true;
    }
    if (type == MCPTT_EVENT_COMMAND)
        return run_location_command(step) || run_pre_established_command(step);
    if (type != MCPTT_EVENT_MEDIA_DISCONNECT && type != MCPTT_EVENT_MEDIA_UNACKNOWLEDGED)
        return false;
    struct leg *leg = step->leg = leg_get(step, step->event.leg);
    enter(step, "TS 24.380 9.3");
    if (!leg || leg->closing || purpose_of(leg) != TO_PRE_ESTABLISHED)
        return true;
    use_device_of(step, leg);
    if (type == MCPTT_EVENT_MEDIA_DISCONNECT)
        on_connect_refused(step, leg);
    else
        on_connect_unacknowledged(step, leg);
    return true;
}

/* The procedures for a re-INVITE and a REFER have their own refusals of an unknown user. */
static enum reason check_client(struct step *step, const struct leg *leg)
{
    if (is_from_served_client(step, leg))
        return R_NONE;
    if (leads_to_client(leg) && step->sip->method == M_INVITE)
        return R_UNKNOWN_USER;
    if (leads_to_client(leg) && step->sip->method == M_REFER)
        return asks_to_leave(step->message) ? R_UNKNOWN_REFERRER : R_UNKNOWN_USER;
    return R_UNTRUSTED_SENDER;
}

static bool faces_client(struct step *step, const struct leg *leg)
{
    if (leg)
        return leads_to_client(leg);
    return service_of(&step->config, MCPTT_ROLE_PARTICIPATING, step->context.sender,
                      step->message) != SERVICE_TERMINATING;
}

static const struct role participating = {
    .role = MCPTT_ROLE_PARTICIPATING,
    .leg_part = &served_leg_part,
    .events = STATIC_S("conference, presence, poc-settings"),
    .begin = choose_device,
    .check_client = check_client,
    .faces_client = faces_client,
    .preloaded_route = route_of_served_leg,
    .request = on_request,
    .dialog_request = on_dialog_request,
    .response = on_response,
    .answered_late = on_answered_late,
    .reinvite_cancelled = on_relayed_reinvite_cancelled,
    .acknowledged = on_served_leg_acknowledged,
    .idle = on_idle,
    .fill_release = fill_served_release,
    .ended = on_ended,
    .timer = on_timer,
    .event = on_event,
    .priority = served_call_priority,
    .describe = describe_served_call,
};

mcptt_result mcptt_participating_decide(const mcptt_session *session, const mcptt_context *context,
                                        const mcptt_event *event, mcptt_decision **decision,
                                        mcptt_error *error)
{
    return agent_decide(&participating, session, context, event, decision, error);
}
