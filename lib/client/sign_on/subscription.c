#include "client/sign_on/subscription.h"

#include "agent/drop.h"
#include "agent/refusal.h"
#include "agent/release.h"
#include "base/uri.h"
#include "base/words.h"
#include "client/records/sign_on.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/subscription.h"

enum {
    MAX_LISTINGS = 1024,
    MAX_LISTED = 16384
};

static void enter_determination_clause(struct step *step, const struct leg *leg)
{
    uint32_t purpose = client_leg(leg)->purpose;
    enter(step, purpose == FOR_SETTINGS  ? "7.2.4"
                : purpose == FOR_ALIASES ? "9A.2.1.3"
                                         : "9.2.1.3");
}

static bool is_own(const struct step *step, const struct leg *leg)
{
    return slice_equal(client_leg(leg)->group, step->user_id);
}

struct leg *presence_subscription(struct step *step, enum client_purpose purpose, slice user)
{
    EACH_RECORD (leg, leg, step->store, &presence_leg)
        if (client_leg(leg)->purpose == purpose && !client_leg(leg)->unsubscribing &&
            slice_equal(client_leg(leg)->group, user))
            return leg;
    return NULL;
}

static void send_subscribe(struct step *step, struct leg *leg, uint32_t expires_s)
{
    struct outgoing request;
    struct info info = {0};
    begin_subscribe(&request, step, leg, expires_s);
    variant_of(step)->identify(&request, &info);
    info_set(&info, I_REQUEST_URI, client_leg(leg)->group);
    info_set(&info, I_REQUEST_TYPE,
             client_leg(leg)->purpose == FOR_ALIASES ? ALIAS_REQUEST : NO_TEXT);
    add_info(&request, &info);
    if (client_leg(leg)->purpose == FOR_AFFILIATIONS && is_own(step, leg))
        add_body(&request.draft, BODY_FILTER,
                 filter_write(step->arena, slice_of(step->user.client_id), false));
    send_message(&request);
    enter_determination_clause(step, leg);
    conclude(step, MCPTT_VERDICT_ORIGINATE, expires_s ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}

void subscribe_to(struct step *step, enum client_purpose purpose, slice user)
{
    struct leg *leg = presence_subscription(step, purpose, user);
    if (leg ? !leg->confirmed : check_room(step, &presence_leg, 1)) {
        conclude(step, MCPTT_VERDICT_REJECT, leg ? R_REQUEST_PENDING : R_SUBSCRIPTION_LIMIT);
        return;
    }
    if (!leg) {
        leg = leg_open(step, &presence_leg, own_identity(step),
                       server_for(step, MCPTT_CALL_NONE, NO_TEXT), own_contact(step));
        *client_leg(leg) = (struct client_leg){purpose, .group = user};
        leg->package = purpose == FOR_SETTINGS ? PACKAGE_SETTINGS : PACKAGE_PRESENCE;
    }
    send_subscribe(step, leg, ENDLESS);
}

static bool is_told_by(const struct listing *listing, const struct leg *leg)
{
    return slice_equal(listing->user, client_leg(leg)->group) &&
           client_leg(leg)->purpose == (listing->of_aliases ? FOR_ALIASES : FOR_AFFILIATIONS);
}

static void forget_listings(struct step *step, const struct leg *leg)
{
    EACH_RECORD (listing, listing, step->store, &listing_type)
        if (is_told_by(listing, leg))
            listing_drop(step, listing);
}

/* An unconfirmed subscription is ended by the 481 that its first NOTIFY gets. */
void unsubscribe_from(struct step *step, struct leg *leg)
{
    forget_listings(step, leg);
    client_leg(leg)->unsubscribing = true;
    if (leg->confirmed) {
        send_subscribe(step, leg, 0);
        plan_renewal(step, leg, 0);
    } else {
        leg_drop(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_UNSUBSCRIBED);
    }
}

void change_subscription(struct step *step)
{
    enum client_purpose purpose =
        step->event.flags & MCPTT_WITH_ALIASES ? FOR_ALIASES : FOR_AFFILIATIONS;
    slice user = slice_or(identity_of(step, slice_of(step->event.user)), step->user_id);
    struct leg *leg = presence_subscription(step, purpose, user);
    enter(step, purpose == FOR_ALIASES ? "9A.2.1.3" : "9.2.1.3");
    if (step->event.command == MCPTT_COMMAND_FOLLOW_AFFILIATIONS)
        subscribe_to(step, purpose, user);
    else if (!refuse(step, leg ? R_NONE : R_NOTHING_TO_CANCEL))
        unsubscribe_from(step, leg);
}

/* A NOTIFY may be older than a wish. That stands until the server agrees, or answers its PUBLISH.
 */
static void take_status(struct step *step, const struct listing *listing, struct listed *listed,
                        mcptt_affiliation_status status)
{
    bool is_wanted = status == MCPTT_AFFILIATION_PENDING || status == MCPTT_AFFILIATION_ACTIVE;
    bool is_outcome = listing->p_id.size && slice_equal(step->message->pidf->p_id, listing->p_id);
    bool agrees = !listing->publish && (listed->wish == TO_HAVE) == is_wanted;
    if (!listing->is_due && (is_outcome || agrees))
        listed->wish = NO_WISH;
    listed->was_notified = is_wanted;
    if (!listed->wish || (listed->wish == TO_HAVE) == is_wanted)
        set_status(step, listing, listed, status);
}

/* Some servers name the user in the tuple, and not the client. */
static struct listing *listing_of_tuple(struct step *step, const struct leg *leg,
                                        const struct pidf_tuple *tuple)
{
    slice own = slice_of(step->user.client_id);
    bool of_aliases = client_leg(leg)->purpose == FOR_ALIASES;
    if (!is_own(step, leg) && of_aliases) /* aliases belong to the user, whatever the tuple's id */
        return listing_entry(step, client_leg(leg)->group, client_leg(leg)->group, true);
    if (!is_own(step, leg))
        return is_client_id(tuple->id) && step->store->count[KIND_PUBLICATION] < MAX_LISTINGS
                   ? listing_entry(step, client_leg(leg)->group, tuple->id, false)
                   : NULL;
    bool is_ours = of_aliases || slice_same(tuple->id, own) ||
                   uri_same_identity(step->arena, tuple->id, step->user_id);
    return is_ours ? listing_entry(step, step->user_id, own, of_aliases) : NULL;
}

/* A PUBLISH that was sent before the first NOTIFY lacks what the client did not know it had, and
 * would take that away. So another PUBLISH follows, with the whole list (9.2.1.2 step 6a). */
static void keep_unknown_entry(struct step *step, struct listing *listing, struct listed *listed)
{
    if (listed->status || listed->wish || !listing->is_own || !(listing->publish || listing->timer))
        return;
    listed->wish = TO_HAVE;
    listing->is_due = true;
    if (!listing->publish)
        timer_start(step, &listing->renewal_timer, TIMER_PUBLICATION, listing, 1);
}

static void take_tuple(struct step *step, struct listing *listing, const struct pidf_tuple *tuple,
                       bool is_first)
{
    for (size_t i = 0; i < tuple->items.count && step->store->count[KIND_AFFILIATION] < MAX_LISTED;
         i++) {
        const struct pidf_item *item = tuple->items.items[i];
        if (item->kind != (listing->of_aliases ? PIDF_ALIASES : PIDF_GROUPS))
            continue;
        struct listed *listed = listed_entry(step, listing, item->value);
        listed->seen = true;
        if (is_first && item->status <= MCPTT_AFFILIATION_ACTIVE)
            keep_unknown_entry(step, listing, listed);
        if (listing->is_own && item->status == MCPTT_AFFILIATION_ACTIVE)
            plan_republication(step, &listing->renewal_timer, listing, item->lifetime_s);
        take_status(step, listing, listed, item->status ? item->status : MCPTT_AFFILIATION_PENDING);
    }
}

static void take_listings(struct step *step, const struct leg *leg, const struct pidf *pidf)
{
    slice named = NO_TEXT;
    EACH_RECORD (listed, listed, step->store, &listed_type)
        listed->seen = false;
    for (size_t i = 0; i < pidf->tuples.count; i++) {
        struct listing *listing = listing_of_tuple(step, leg, pidf->tuples.items[i]);
        if (!listing)
            continue;
        words_add(step->arena, &named, listing->client_id);
        take_tuple(step, listing, pidf->tuples.items[i], !client_leg(leg)->next_version);
    }
    EACH_RECORD (listed, listed, step->store, &listed_type) {
        const struct listing *listing = record_need(step->store, &listing_type, listed->listing);
        if (is_told_by(listing, leg) && !listed->seen)
            take_status(step, listing, listed, MCPTT_AFFILIATION_NONE);
    }
    EACH_RECORD (listing, listing, step->store, &listing_type) {
        if (is_told_by(listing, leg) && !is_own(step, leg) &&
            !words_have(named, listing->client_id))
            listing_drop(step, listing); /* that client has signed off */
        else if (listing->timer && is_settled(step, listing))
            timer_stop(step, &listing->timer);
    }
}

static void show_settings(struct step *step)
{
    const struct list *clients = &step->message->client_settings;
    for (size_t i = 0; i < clients->count; i++) {
        const struct client_settings *settings = clients->items[i];
        mcptt_indication *shown = indicate(step, MCPTT_INDICATE_SETTINGS, NO_TEXT, step->user_id);
        shown->client_id = keep(step, settings->client_id);
        shown->text = keep(step, answer_mode_setting(settings->answer_mode));
        shown->profile_index = settings->profile_index;
    }
}

void take_presence_notify(struct step *step, struct leg *leg)
{
    enter_determination_clause(step, leg);
    if (refuse(step, step->sip->method == M_NOTIFY
                         ? check_event(step, (enum event_package)leg->package)
                         : R_NO_DIALOG))
        return;
    reply_plainly(step, 200);
    if (!client_leg(leg)->unsubscribing) {
        show_settings(step);
        if (step->message->pidf)
            take_listings(step, leg, step->message->pidf);
        client_leg(leg)->next_version = 1; /* a NOTIFY has come */
        if (notified_expiry(step->sip) != ENDLESS)
            plan_renewal(step, leg, notified_expiry(step->sip));
    }
    if (is_terminated(step->sip))
        leg_lose(step, leg);
    enter_determination_clause(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             leg->package == PACKAGE_SETTINGS ? R_SETTINGS : R_AFFILIATIONS);
}

void on_presence_subscription_response(struct step *step, struct leg *leg)
{
    bool is_granted = is_success(step->sip->status);
    enter_determination_clause(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_granted ? R_NOTED : R_FAILED);
    if (client_leg(leg)->unsubscribing)
        return;
    if (is_granted)
        plan_renewal(step, leg, header_number(step->sip, H_EXPIRES, ENDLESS));
    else if (!leg->confirmed)
        show_outcome(
            step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, client_leg(leg)->group));
}

void on_presence_subscription_due(struct step *step, struct leg *leg, enum timer_name name)
{
    enter_determination_clause(step, leg);
    if (name == TIMER_SUBSCRIPTION_REFRESH) {
        send_subscribe(step, leg, ENDLESS);
        plan_renewal(step, leg, 0); /* until the 2xx grants more */
        return;
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
    leg_lose(step, leg);
}

/* A subscription that has worked is made again, unless the server has ended it for good (RFC 6665
 * 4.1.3). A server that logs the client off rejects the subscription to its own affiliations. */
void on_presence_subscription_ended(struct step *step, struct leg *leg)
{
    struct client_leg *what = client_leg(leg);
    slice reason = parameter(header_value(step->sip, H_SUBSCRIPTION_STATE), S("reason"));
    bool is_final = slice_same(reason, S("rejected")) || slice_same(reason, S("noresource"));
    bool was_lost = !is_terminated(step->sip) || slice_same(reason, S("timeout")) ||
                    slice_same(reason, S("deactivated"));
    struct sign_on *state = record_first(step->store, &sign_on_type);
    if (what->unsubscribing)
        return;
    what->unsubscribing = true;
    if (was_lost && what->next_version) {
        subscribe_to(step, (enum client_purpose)what->purpose, what->group);
        return;
    }
    indicate(step, MCPTT_INDICATE_SUBSCRIPTION_ENDED, NO_TEXT, what->group);
    if (is_final || !is_own(step, leg))
        forget_listings(step, leg);
    bool is_unknown =
        step->sip->status && view_has_warning(step->sip, reasons[R_UNKNOWN_USER].warning);
    if ((is_final || is_unknown) && is_own(step, leg) && what->purpose == FOR_AFFILIATIONS &&
        state && state->stage == SIGNED_ON)
        mark_signed_off(step, state);
}
