#include "participating/sign_on/requests.h"

#include "agent/accept.h"
#include "agent/drop.h"
#include "agent/refusal.h"
#include "base/uri.h"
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

static void enter_subscription_clause(struct step *step, enum event_package package,
                                      bool of_aliases)
{
    enter(step, package == PACKAGE_SETTINGS ? "7.3.6" : of_aliases ? "9A.2.2.2.4" : "9.2.2.2.4");
}

static void grant(struct step *step, struct leg *leg)
{
    const struct settings *own = &step->settings;
    bool is_terminating = uri_same_identity(step->arena, leg->dialog.local_uri, own->terminating);
    bool goes_on =
        grant_subscription(step, leg, is_terminating ? own->terminating : own->originating);
    notify_subscriber(step, leg, goes_on ? active_state(step, leg) : TIMED_OUT, NO_TEXT);
    if (!goes_on)
        leg_drop(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, goes_on ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}

static void accept_subscriber(struct step *step, bool of_aliases, bool from_server)
{
    if (refuse(step, check_room(step, &presence_leg, 1)))
        return;
    struct leg *leg = leg_accept_as(step, &presence_leg, server_contact(step));
    enum purpose of_client = of_aliases ? TO_ALIAS_WATCHER : TO_WATCHER;
    enum purpose of_server = of_aliases ? TO_ALIAS_WATCHING_SERVER : TO_WATCHING_SERVER;
    *served(leg) = (struct served_leg){from_server ? of_server : of_client,
                                       .group = step->message->filtered_tuple};
    if (of_aliases && !from_server) /* for the id of the tuple (9A.3.1.2) */
        served(leg)->group = slice_or(served(leg)->group, step->client_id);
    leg->package = package_of(step->sip);
    grant(step, leg);
}

/* Whether a user's profile allows the received request about another user (TS 24.484 8.3.2.7). */
static bool has_right_over_others(const struct step *step, const mcptt_user *sender,
                                  bool of_aliases)
{
    enum method method = step->sip->method;
    uint64_t rights = MCPTT_ALLOW_CHANGE_AFFILIATIONS;
    if (method == M_PUBLISH)
        return !of_aliases && sender->allow & rights;
    if (method == M_MESSAGE)
        return sender->allow & (rights | MCPTT_ALLOW_RECOMMEND_AFFILIATIONS);
    if (of_aliases && sender->may & MCPTT_MAY_READ_ALIASES)
        return true;
    if (of_aliases && sender->flags & MCPTT_USER_SEPARATE_ALIAS_RIGHT)
        return false;
    return package_of(step->sip) == PACKAGE_PRESENCE &&
           sender->allow & (rights | MCPTT_ALLOW_READ_AFFILIATIONS);
}

/* Step 4 of 9.2.2.2.3, 9.2.2.2.4 and their twins in 9A, and step 3 of 9.2.2.2.8, for a request that
 * a server has passed on. Without the sender's profile, only a request from this server's own
 * originating function is allowed, since that function has checked the profile. */
static enum reason check_originating_user(struct step *step, bool of_aliases)
{
    slice originator = step->message->calling_user_id;
    enum reason reason = check_readable(step, step->info, I_CALLING_USER);
    if (reason || slice_equal(originator, step->user_id))
        return reason;
    bool is_allowed;
    if (step->context.calling_user) {
        mcptt_user profile;
        sized_take(step->arena, &profile, sizeof profile, step->context.calling_user,
                   "calling_user");
        is_allowed = uri_same_identity(step->arena, slice_of(profile.mcptt_id), originator) &&
                     has_right_over_others(step, &profile, of_aliases);
    } else {
        slice asserted = step->message->asserted_uri;
        is_allowed = asserted.size && uri_same_identity(step->arena, asserted,
                                                        slice_or(step->settings.originating,
                                                                 step->settings.terminating));
    }
    if (is_allowed && originator.size)
        return R_NONE;
    note(step, step->sip->method == M_MESSAGE ? "3" : "4",
         "The originating user is not known to have that right over the served user.");
    return R_NOT_THEIR_OWN;
}

static const char *forwarding_clause(enum method method, bool of_aliases)
{
    if (method == M_SUBSCRIBE)
        return of_aliases ? "9A.2.2.2.9" : "9.2.2.2.10";
    if (method == M_PUBLISH)
        return of_aliases ? "9A.2.2.2.3" : "9.2.2.2.9";
    return "9.2.2.2.8";
}

/* 9.2.2.2.9, 9.2.2.2.10 and 9A.2.2.2.9. A MESSAGE for 9.2.2.2.8 is passed on in the same way. The
 * other user may be served here too, so the sender's right is checked first. */
static void pass_to_other_user(struct step *step, slice user, bool of_aliases)
{
    bool subscribes = step->sip->method == M_SUBSCRIBE;
    enter(step, forwarding_clause(step->sip->method, of_aliases));
    if (refuse(step,
               has_right_over_others(step, &step->user, of_aliases) ? R_NONE : R_NOT_THEIR_OWN) ||
        refuse(step, step->settings.terminating.size ? check_relay(step) : R_NO_BINDING) ||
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
    begin_relay(&request, step, to); /* steps 3a and 3d */
    add_lines(&request.draft, S(ASSERTED_SERVICE_LINE));
    remove_header(&request.draft, H_P_ASSERTED_IDENTITY);
    add_service_identity(step, &request.draft, true); /* step 3b */
    info_set(&info, I_REQUEST_URI, user);             /* step 3c */
    vouch_for_client(&request, &info);
    info_remove(&info, I_CLIENT_ID);
    add_info(&request, &info);
    copy_other_parts(&request, step->message, 0);
    send_relay(&request, false); /* step 4 */
}

void on_presence_request(struct step *step, bool from_server)
{
    const mcptt_message *request = step->message;
    enum method method = step->sip->method;
    enum event_package package = package_of(step->sip);
    bool of_aliases = slice_same(info_text(step->info, I_REQUEST_TYPE), ALIAS_REQUEST) ||
                      (request->pidf && request->pidf->of_aliases);
    slice user = slice_or(request->requested_id, step->user_id);
    if (method == M_MESSAGE)
        enter(step, "9.2.2.2.8");
    else if (method == M_PUBLISH && package != PACKAGE_SETTINGS)
        enter(step, of_aliases ? "9A.2.2.2.3" : "9.2.2.2.3");
    else
        enter_subscription_clause(step, package, of_aliases);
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
                                 : check_readable(step, step->info, I_REQUEST_URI)) ||
        refuse(step, from_server ? check_originating_user(step, of_aliases) : R_NONE))
        return;
    if (method == M_MESSAGE && from_server)
        relay_message(step, true);
    else if (!slice_equal(user, step->user_id) || method == M_MESSAGE)
        pass_to_other_user(step, user, of_aliases);
    else if (method == M_PUBLISH)
        on_affiliation_publish(step, from_server);
    else
        accept_subscriber(step, of_aliases, from_server);
}

void on_presence_dialog_request(struct step *step, struct leg *leg)
{
    if (purpose_of(leg) == TO_OWNER) {
        on_owner_notify(step, leg);
        return;
    }
    enter_subscription_clause(step, (enum event_package)leg->package, watches_aliases(leg));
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
    enter_subscription_clause(step, (enum event_package)leg->package, watches_aliases(leg));
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
}
