#include "participating/sign_on/requests.h"

#include "agent/refusal.h"
#include "participating/message.h"
#include "participating/records/leg.h"
#include "participating/sign_on/affiliation.h"
#include "participating/sign_on/authorisation.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/notifier.h"
#include "participating/steps/owner.h"
#include "participating/steps/relay.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/publication.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

static void enter_clause_of(struct step *step, enum event_package package, bool of_aliases)
{
    enter(step, package == PACKAGE_SETTINGS ? "7.3.6" : of_aliases ? "9A.2.2.2.4" : "9.2.2.2.4");
}

static void grant(struct step *step, struct leg *leg)
{
    bool goes_on = grant_subscription(step, leg, step->settings.originating);
    notify_subscriber(step, leg, goes_on ? active_state(step, leg) : TIMED_OUT, NO_TEXT);
    if (!goes_on)
        leg_drop(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, goes_on ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}

static void accept_subscriber(struct step *step, bool of_aliases)
{
    if (refuse(step, check_room(step, &presence_leg, 1)))
        return;
    struct leg *leg = leg_accept_as(step, &presence_leg, server_contact(step));
    *served(leg) = (struct served_leg){of_aliases ? TO_ALIAS_WATCHER : TO_WATCHER,
                                       .group = step->message->filtered_tuple};
    leg->package = package_of(step->sip);
    grant(step, leg);
}

static enum reason check_right_over_others(struct step *step, bool of_aliases)
{
    enum method method = step->sip->method;
    enum mcptt_allow lesser =
        method == M_SUBSCRIBE ? MCPTT_ALLOW_READ_AFFILIATIONS : MCPTT_ALLOW_RECOMMEND_AFFILIATIONS;
    bool may = user_may(step, MCPTT_ALLOW_CHANGE_AFFILIATIONS) ||
               (method != M_PUBLISH && user_may(step, lesser));
    if (of_aliases && method == M_PUBLISH)
        return R_NO_ALIAS;
    if (!may || package_of(step->sip) == PACKAGE_SETTINGS)
        return R_NOT_THEIR_OWN;
    return step->settings.terminating.size ? check_relay(step) : R_NO_BINDING;
}

/* 9.2.2.2.8 to .10. Only this function knows the sender's rights, so it is the one that checks. */
static void pass_to_other_user(struct step *step, slice user, bool of_aliases)
{
    bool subscribes = step->sip->method == M_SUBSCRIBE;
    enter(step, subscribes                       ? "9.2.2.2.10"
                : step->sip->method == M_PUBLISH ? "9.2.2.2.9"
                                                 : "9.2.2.2.8");
    if (refuse(step, check_right_over_others(step, of_aliases)) ||
        refuse(step, subscribes ? check_room(step, &subscription_leg, 2) : R_NONE))
        return;
    slice contact = server_contact(step);
    struct leg *to = leg_open(step, subscribes ? &subscription_leg : &standalone_leg,
                              step->public_id, step->settings.terminating, contact);
    served(to)->purpose = subscribes ? TO_NOTIFIER : TO_REMOTE_RECIPIENT;
    if (subscribes) {
        struct leg *from = leg_accept(step, contact);
        *served(from) = (struct served_leg){TO_SUBSCRIBER, .paired_leg = id_of(to)};
        served(to)->paired_leg = id_of(from);
        from->package = to->package = PACKAGE_PRESENCE;
    }
    struct outgoing request;
    struct info info = *step->info;
    begin_relay(&request, step, to);
    add_lines(&request.draft, S(ASSERTED_SERVICE_LINE));
    info_set(&info, I_REQUEST_URI, user);
    vouch_for_client(&request, &info);
    info_remove(&info, I_CLIENT_ID);
    add_info(&request, &info);
    copy_other_parts(&request, step->message, 0);
    send_relay(&request, false);
}

void on_presence_request(struct step *step, bool from_server)
{
    const mcptt_message *request = step->message;
    enum method method = step->sip->method;
    enum event_package package = package_of(step->sip);
    bool of_aliases = slice_same(info_text(step->info, I_REQUEST_TYPE), ALIAS_REQUEST) ||
                      (request->pidf && request->pidf->of_aliases);
    slice user = slice_or(request->requested_id, step->user_id);
    enter_clause_of(step, package, of_aliases);
    if (method != M_MESSAGE &&
        refuse(step,
               check_event(step, package == PACKAGE_SETTINGS && !from_server ? package
                                                                             : PACKAGE_PRESENCE)))
        return;
    if (method == M_PUBLISH && package == PACKAGE_SETTINGS) {
        on_settings_publish(step);
        return;
    }
    if (refuse(step, from_server ? check_terminating_sender(step) : check_served_user(step)) ||
        refuse(step, from_server ? check_called_user(step)
                                 : check_readable(step, step->info, I_REQUEST_URI)))
        return;
    if (method == M_MESSAGE && from_server)
        relay_message(step, true);
    else if (!slice_equal(user, step->user_id) || method == M_MESSAGE)
        pass_to_other_user(step, user, of_aliases);
    else if (method == M_PUBLISH)
        on_affiliation_publish(step, !from_server);
    else
        accept_subscriber(step, of_aliases);
}

void on_presence_dialog_request(struct step *step, struct leg *leg)
{
    if (purpose_of(leg) == TO_OWNER) {
        on_owner_notify(step, leg);
        return;
    }
    enter_clause_of(step, (enum event_package)leg->package, purpose_of(leg) == TO_ALIAS_WATCHER);
    if (!refuse(step, step->sip->method == M_SUBSCRIBE
                          ? check_event(step, (enum event_package)leg->package)
                          : R_NO_DIALOG))
        grant(step, leg);
}

void on_presence_leg_due(struct step *step, struct leg *leg, enum timer_name name)
{
    if (purpose_of(leg) == TO_OWNER) {
        on_owner_leg_due(step, leg, name);
        return;
    }
    notify_subscriber(step, leg, TIMED_OUT, NO_TEXT);
    leg_drop(step, leg);
    enter_clause_of(step, (enum event_package)leg->package, purpose_of(leg) == TO_ALIAS_WATCHER);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
}
