#include "participating/subscription.h"

#include "agent/accept.h"
#include "agent/drop.h"
#include "agent/refusal.h"
#include "participating/records/call.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/relay.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/service.h"
#include "procedure/session_identity.h"
#include "procedure/subscription.h"

static struct leg *peer_of(struct step *step, const struct leg *leg)
{
    return record_need(step->store, &subscription_leg, served(leg)->paired_leg);
}

/* 10.1.3.3. Each side has a dialog of its own, so the Record-Route of step 6 is not needed. */
void relay_subscribe(struct step *step)
{
    const struct mapping *mapping = mapping_of(step, step->message->target_id); /* step 1 */
    enter(step, "10.1.3.3");
    if (refuse(step, check_conference_event(step)))
        return;
    if (!mapping) {
        note(step, "2", "The Request-URI is no session identity of this user.");
        refuse(step, R_NO_CALL_TO_WATCH);
        return;
    }
    if (refuse(step, check_served_user(step)) ||
        refuse(step, check_room(step, &subscription_leg, 2)) || refuse(step, check_relay(step)))
        return;
    slice group = text_of(mapping, BY_NAME);
    slice identity = session_identity(step, text_of(mapping, BY_KEY), NO_TEXT);
    struct leg *subscriber = leg_accept(step, identity);
    struct leg *notifier =
        leg_open(step, &subscription_leg, step->public_id, mapping->focus, identity); /* step 4 */
    *served(subscriber) =
        (struct served_leg){TO_SUBSCRIBER, .paired_leg = id_of(notifier), .group = group};
    *served(notifier) = (struct served_leg){TO_NOTIFIER, .paired_leg = id_of(subscriber)};
    subscriber->is_focus = true;
    set_subject(step, group);

    struct outgoing subscribe;
    begin_relay(&subscribe, step, notifier); /* step 3 */
    add_lines(&subscribe.draft, S(ASSERTED_SERVICE_LINE));
    struct info info = *step->info;
    info_set(&info, I_REQUEST_URI, group);
    vouch_for_client(&subscribe, &info); /* step 5 */
    add_info(&subscribe, &info);
    send_relay(&subscribe, false);
    note(step, "3-7", "The SUBSCRIBE goes to the session identity that the client's is mapped to.");
}

void relay_in_subscription(struct step *step, struct leg *from)
{
    struct leg *to = peer_of(step, from);
    bool to_client = purpose_of(to) == TO_SUBSCRIBER;
    enter_relay_clause(step, to);
    if (refuse(step, step->sip->method == (to_client ? M_NOTIFY : M_SUBSCRIBE) && to->confirmed
                         ? R_NONE
                         : R_NO_DIALOG) ||
        refuse(step, check_relay(step)))
        return;
    struct outgoing request;
    begin_relay(&request, step, to);
    copy_bodies(&request, step->message, to_client);
    send_relay(&request, to_client && is_terminated(step->sip));
}

static void on_subscribe_response(struct step *step, struct leg *notifier)
{
    struct leg *subscriber = peer_of(step, notifier);
    uint32_t expires = header_number(step->sip, H_EXPIRES, ENDLESS);
    if (step->sip->status == 404)
        forget_identity(step, subscriber->contact);
    if (!is_success(step->sip->status))
        return;
    if (subscriber->package == PACKAGE_CONFERENCE && !has_call(step, served(subscriber)->group))
        end_subscription_within(step, subscriber, TRANSACTION_MS);
    else if (expires != ENDLESS)
        end_subscription_within(step, subscriber, seconds(expires) + TRANSACTION_MS);
    else
        timer_stop(step, &subscriber->session.timer);
}

void subscription_drop(struct step *step, struct leg *leg)
{
    struct leg *pair[] = {leg, record_get(step->store, &subscription_leg, served(leg)->paired_leg)};
    for (size_t i = 0; i < COUNT_OF(pair) && pair[i]; i++)
        abandon_relays(step, id_of(pair[i]));
    for (size_t i = 0; i < COUNT_OF(pair) && pair[i]; i++)
        leg_drop(step, pair[i]);
}

void on_subscription_timer(struct step *step, const struct timer *timer)
{
    struct leg *subscriber = record_need(step->store, &subscription_leg, timer->owner);
    struct outgoing notify;
    begin_notify(&notify, step, subscriber, S("terminated;reason=timeout"));
    send_message(&notify);
    enter_relay_clause(step, subscriber);
    subscription_drop(step, subscriber);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
}

void on_subscription_response(struct step *step, struct leg *to)
{
    const struct relay *relay = relay_response(step, to);
    if (relay && relay->ends_subscription) {
        answer_relays(step, relay->from, true);
        subscription_drop(step, to);
    } else if (relay && relay->request.method == M_SUBSCRIBE) {
        on_subscribe_response(step, to);
    }
}
