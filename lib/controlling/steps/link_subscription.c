#include "controlling/steps/link_subscription.h"

#include "agent/drop.h"
#include "controlling/records/call.h"
#include "controlling/steps/notifier.h"
#include "procedure/bodies.h"
#include "procedure/roster.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

/* The receiving clauses, 10.1.3.4.1 and 10.1.3.5.1, expect P-Asserted-Service, and the sender's
 * group in <mcptt-calling-user-id>. So both are sent beside what the sending clauses prescribe. */
void send_subscribe(struct step *step, struct leg *leg, uint32_t expires_s)
{
    struct outgoing request;
    struct info info = {0};
    begin_subscribe(&request, step, leg, expires_s);
    add_address(&request.draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT);
    if (step->role->role == MCPTT_ROLE_CONTROLLING) /* 10.1.3.4.3 step 4 */
        add_header(&request.draft, H_P_PREFERRED_SERVICE, S(MCPTT_ICSI));
    add_lines(&request.draft, S(ASSERTED_SERVICE_LINE));
    info_set(&info, I_REQUEST_URI, subscription_on(leg)->peer);
    info_set(&info, I_CALLING_USER, group_id(step));
    info_set(&info, I_CALLING_GROUP, group_id(step));
    add_info(&request, &info);
    send_message(&request);
}

bool shares_users(struct step *step, uint32_t link)
{
    EACH_RECORD (roster_entry, entry, step->store, &roster_entry_type)
        if (entry->source == link && is_listed(step, entry->user, link, 0))
            return true;
    return false;
}

static void forget_users(struct step *step, const struct link *link)
{
    bool overlaps = shares_users(step, id_of(link));
    struct buffer changes = buffer_new(step->arena, 256);
    roster_clear(step, id_of(link), &changes);
    publish(step, buffer_finish(&changes), id_of(link), overlaps);
}

/* The leg stays for the last NOTIFY, but no longer belongs to the link. A subscription that is not
 * confirmed yet is ended by the 481 to its first NOTIFY. */
static void unsubscribe_from(struct step *step, struct link *link)
{
    struct leg *leg = record_get(step->store, &subscription_leg, link->subscription);
    link->subscription = 0;
    if (leg && leg->confirmed) {
        subscription_on(leg)->link = 0;
        send_subscribe(step, leg, 0);
        plan_renewal(step, leg, 0);
    } else if (leg) {
        leg_drop(step, leg);
    }
    forget_users(step, link);
}

/* The linked function's own subscription does not count, or the two functions would keep each
 * other's subscriptions alive. */
static bool is_wanted(struct step *step, const struct link *link)
{
    EACH_RECORD (leg, leg, step->store, &subscription_leg)
        if (subscription_on(leg)->purpose != FROM_LINK && subscription_on(leg)->link != id_of(link))
            return true;
    return false;
}

void review_links(struct step *step)
{
    const struct focus *call = current_call(step);
    EACH_RECORD (link, link, step->store, &link_type) {
        bool wanted = call && is_wanted(step, link);
        if (link->subscription && !wanted)
            unsubscribe_from(step, link);
        if (link->subscription || !wanted || check_room(step, &subscription_leg, 1))
            continue;
        struct leg *leg =
            leg_open(step, &subscription_leg, focus_address(step), link->identity, call->identity);
        *subscription_on(leg) = (struct subscription){FROM_LINK, id_of(link), .peer = link->group};
        link->subscription = id_of(leg);
        send_subscribe(step, leg, ENDLESS);
    }
}

/* The subscription is retried when a subscriber next arrives or renews. A retry at once could loop.
 */
void on_link_subscription_ended(struct step *step, struct leg *leg)
{
    leg_drop(step, leg);
    struct link *link = record_get(step->store, &link_type, subscription_on(leg)->link);
    if (!link)
        return;
    link->subscription = 0;
    forget_users(step, link);
}

void link_drop(struct step *step, struct link *link)
{
    EACH_RECORD (leg, leg, step->store, &subscription_leg)
        if (subscription_on(leg)->purpose == FOR_LINK && subscription_on(leg)->link == id_of(link))
            end_subscription(step, leg, S("terminated;reason=noresource"));
    unsubscribe_from(step, link);
    record_drop(step->store, link);
}
