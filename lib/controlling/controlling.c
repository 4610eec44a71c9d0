/* Which of the controlling function's procedures an event enters. */
#include "agent/dispatch.h"
#include "agent/refusal.h"
#include "controlling/adhoc/rejoin.h"
#include "controlling/adhoc/set_up.h"
#include "controlling/affiliation/change.h"
#include "controlling/affiliation/owner.h"
#include "controlling/alert.h"
#include "controlling/conference/link.h"
#include "controlling/conference/subscription.h"
#include "controlling/emergency.h"
#include "controlling/group_call/correction.h"
#include "controlling/group_call/entry.h"
#include "controlling/group_call/set_up.h"
#include "controlling/leaving.h"
#include "controlling/private/ambient_listening.h"
#include "controlling/private/callee_response.h"
#include "controlling/private/first_to_answer.h"
#include "controlling/private/other_party.h"
#include "controlling/private/pair.h"
#include "controlling/private/reinvite.h"
#include "controlling/private/release.h"
#include "controlling/private/set_up.h"
#include "controlling/records/call.h"
#include "controlling/records/delivery.h"
#include "controlling/records/leg.h"
#include "controlling/records/participant.h"
#include "controlling/reinvite.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/pending_info.h"
#include "controlling/steps/redelivery.h"
#include "controlling/steps/release.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_reinvite.h"
#include "controlling/user_request.h"
#include "message/route.h"
#include "message/user_request.h"
#include "procedure/relaying.h"
#include "procedure/release_reason.h"

static bool is_addressed_here(struct step *step)
{
    const mcptt_message *request = step->message;
    const mcptt_group *group = step->group;
    return is_sent_to(request, step->settings.controlling) ||
           is_sent_to(request, step->settings.private_controlling) ||
           (group && (is_sent_to(request, group->controlling) || is_sent_to(request, group->id)));
}

/* A user's new dialog takes the place of their old one anyway. No other can be replaced. */
static enum reason check_replaced_leg(struct step *step)
{
    const struct leg *replaced;
    enum reason reason = check_replaces(step, &replaced);
    bool is_own = replaced && call_group(step).size &&
                  slice_equal(user_on(replaced), step->message->calling_user_id);
    return replaced && !is_own ? R_UNSUPPORTED_CALL : reason;
}

static bool is_private(const struct focus *call)
{
    return call && call_is_private(call->type);
}

/* 6.3.1.1. An identity that serves only private calls is not allocated for a group (6.3.7.1). */
static void on_invite(struct step *step, enum service service)
{
    mcptt_call_type type = info_call_type(step->info);
    if (service != SERVICE_PRIVATE && info_is(step->info, I_CALL_TO_ALIAS, true))
        on_private_invite_to_alias(step);
    else if (!call_is_private(type) && type &&
             is_sent_to_private_service(&step->config, step->message) &&
             !(step->group && is_sent_to(step->message, step->group->controlling)))
        refuse(step, R_UNKNOWN_SERVICE);
    else if (service != SERVICE_PRIVATE)
        on_group_invite(step, false);
    else if (type == MCPTT_CALL_AMBIENT_LISTENING)
        on_ambient_invite(step);
    else if (type == MCPTT_CALL_ADHOC)
        on_adhoc_invite(step);
    else
        on_private_invite(step);
}

static void on_rejoin(struct step *step)
{
    struct focus *call = current_call(step);
    if ((call ? call->type : info_call_type(step->info)) == MCPTT_CALL_ADHOC)
        on_adhoc_rejoin(step, call);
    else
        on_group_invite(step, true);
}

static void on_message(struct step *step)
{
    if (request_named_in(step->info).request)
        on_user_request(step);
    else
        on_emergency_notification(step);
}

static void enter_procedure(struct step *step)
{
    enum service service =
        service_of(&step->config, MCPTT_ROLE_CONTROLLING, step->context.sender, step->message);
    enum method method = step->sip->method;
    enter(step, method == M_MESSAGE ? "6.3.1.3" : method == M_SUBSCRIBE ? "6.3.1.4" : "6.3.1.1");
    if (method == M_INVITE && refuse(step, check_replaced_leg(step)))
        return;
    if (method == M_SUBSCRIBE && !is_about_presence(step->message))
        on_subscribe(step);
    else if (method == M_INVITE && service == SERVICE_SESSION)
        on_rejoin(step);
    else if (refuse(step, is_addressed_here(step) ? check_hops(step) : R_UNKNOWN_SERVICE))
        return;
    else if (method == M_PUBLISH)
        on_owner_publish(step);
    else if (method == M_SUBSCRIBE)
        on_owner_subscribe(step, NULL);
    else if (method == M_INVITE)
        on_invite(step, service);
    else if (method == M_MESSAGE)
        on_message(step);
    else
        refuse(step, R_UNSUPPORTED_CALL);
}

static void on_request(struct step *step)
{
    enter_procedure(step);
    if (!is_about_presence(step->message))
        send_undelivered(step, sender_named(step, step->message->calling_user_id).device);
}

static void on_dialog_request(struct step *step, struct leg *leg)
{
    struct focus *call = current_call(step);
    enum method method = step->sip->method;
    enter(step, "6.3.1.1");
    if (leg_is(leg, &presence_leg))
        on_owner_subscribe(step, leg);
    else if (leg_is(leg, &subscription_leg))
        on_subscription_request(step, leg);
    else if (refuse(step, call ? R_NONE : R_NO_DIALOG))
        return;
    else if (method == M_INVITE && is_private(call))
        on_private_reinvite(step, call, leg);
    else if (method == M_UPDATE && is_private(call))
        on_private_update(step, call, leg);
    else if (method == M_INVITE)
        on_participant_reinvite(step, call, leg);
    else if (method == M_UPDATE)
        on_participant_update(step, call, leg);
    else
        refuse(step,
               method == M_INFO && !header_has(step->sip, H_INFO_PACKAGE, S(MCPTT_INFO_PACKAGE))
                   ? R_BAD_PACKAGE
                   : R_UNSUPPORTED_CALL);
}

/* The response to an INFO needs nothing more. */
static void on_response_in_private_call(struct step *step, struct focus *call, struct leg *leg)
{
    if (step->sip->method != M_INVITE)
        return;
    if (participant_on(leg)->joined)
        on_other_party_response(step, call, leg);
    else if (call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        on_first_to_answer_response(step, call, leg);
    else
        on_callee_response(step, call, leg);
}

static void on_response(struct step *step, struct leg *leg)
{
    struct focus *call = current_call(step);
    if (leg_is(leg, &subscription_leg))
        on_link_response(step, leg);
    else if (leg_is(leg, &standalone_leg))
        on_user_request_ended(step, leg);
    else if (!call || leg_is(leg, &presence_leg))
        return;
    else if (is_private(call))
        on_response_in_private_call(step, call, leg);
    else if (step->sip->method == M_UPDATE)
        continue_correction(step, leg);
    else if (participant_on(leg)->joined)
        on_status_response(step, leg);
    else
        on_member_response(step, call, leg);
}

static void on_acknowledged(struct step *step, struct leg *leg)
{
    if (participant_on(leg)->correcting)
        continue_correction(step, leg);
    else if (leg->confirmed && !leg->received.stage)
        send_pending_info(step, leg);
}

static void on_reinvite_cancelled(struct step *step, struct leg *leg)
{
    if (is_private(current_call(step)))
        on_change_withdrawn(step, leg);
    else
        on_correction_cancelled(step, leg);
}

static void on_idle(struct step *step, struct leg *leg)
{
    const struct focus *call = current_call(step);
    if (is_private(call)) {
        send_queued_change(step, call, leg);
        return;
    }
    send_status_if_due(step, leg);
    if (leg_is_free(leg))
        review_after_priority(step, leg);
}

static void on_ended(struct step *step, struct leg *leg)
{
    if (leg_is(leg, &presence_leg))
        on_owner_subscription_ended(step, leg);
    else if (leg_is(leg, &subscription_leg))
        on_subscription_ended(step, leg);
    else if (leg_is(leg, &standalone_leg))
        on_user_request_ended(step, leg);
    else if (is_private(current_call(step)))
        on_private_leg_ended(step, current_call(step), leg);
    else
        on_participant_ended(step, leg);
}

static void end_call(struct step *step, struct focus *call, slice reason)
{
    if (is_private(call)) {
        end_private_call(step, call, reason);
        return;
    }
    release_call(step, call);
    enter(step, "6.3.8.1");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
}

static void on_timer(struct step *step, const struct timer *timer)
{
    struct leg *of_presence = record_get(step->store, &presence_leg, timer->owner);
    if (of_presence)
        on_owner_subscription_due(step, of_presence);
    else if (timer->name == TIMER_TNG1)
        on_tng1(step, record_need(step->store, &focus_type, timer->owner));
    else if (timer->name == TIMER_TNG2)
        on_tng2(step);
    else if (timer->name == TIMER_TNG3)
        end_call(step, record_need(step->store, &focus_type, timer->owner), PRIVATE_CALL_EXPIRY);
    else if (timer->name == TIMER_STATUS_RETRY || timer->name == TIMER_STATUS_CHECK)
        on_status_timer(step, timer);
    else if (timer->name == TIMER_PAIR)
        on_pair_timer(step);
    else if (timer->name == TIMER_OTHER_PARTY)
        on_other_party_timer(step, timer);
    else if (timer->name == TIMER_NOT_SELECTED)
        on_not_selected_timer(step, timer);
    else
        on_subscription_due(step, timer);
}

static bool on_event(struct step *step)
{
    struct focus *call = current_call(step);
    switch (step->event.type) {
    case MCPTT_EVENT_AFFILIATION:
        on_affiliation(step);
        return true;
    case MCPTT_EVENT_MEDIA_LOST: /* a chat call is not ended by silence */
        enter(step, "6.3.8.1");
        if (call && call->type != MCPTT_CALL_CHAT)
            end_call(step, call, NO_TEXT);
        return true;
    case MCPTT_EVENT_COMMAND:
        enter(step, "6.3.8.1");
        if (step->event.command == MCPTT_COMMAND_HANGUP && !refuse(step, call ? R_NONE : R_NO_CALL))
            end_call(step, call, ADMINISTRATOR_ACTION);
        return step->event.command == MCPTT_COMMAND_HANGUP;
    case MCPTT_EVENT_LINKED:
    case MCPTT_EVENT_UNLINKED:
        on_link_event(step, call);
        return true;
    case MCPTT_EVENT_IDENTITY_LOST:
        on_pair_key_lost(step);
        return true;
    default:
        return false;
    }
}

/* A group that the host has found by a name in the message is not that of such a call. */
static void begin(struct step *step)
{
    const struct focus *call = record_first(step->store, &focus_type);
    if (call && call_is_transient(call->type))
        step->group = NULL;
    if (is_private(call))
        take_up_earlier_format(step, call);
}

static const struct role controlling = {
    .role = MCPTT_ROLE_CONTROLLING,
    .leg_part = &focus_leg_part,
    .events = STATIC_S("conference, presence"),
    .begin = begin,
    .request = on_request,
    .dialog_request = on_dialog_request,
    .response = on_response,
    .delivery_type = &delivery_type,
    .delivery_ended = on_delivery_ended,
    .reinvite_cancelled = on_reinvite_cancelled,
    .acknowledged = on_acknowledged,
    .idle = on_idle,
    .fill_release = fill_focus_release,
    .ended = on_ended,
    .timer = on_timer,
    .event = on_event,
    .priority = participant_priority,
    .describe = describe_participant,
};

mcptt_result mcptt_controlling_decide(const mcptt_session *session, const mcptt_context *context,
                                      const mcptt_event *event, mcptt_decision **decision,
                                      mcptt_error *error)
{
    return agent_decide(&controlling, session, context, event, decision, error);
}
