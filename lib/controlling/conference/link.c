#include "controlling/conference/link.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "controlling/leaving.h"
#include "controlling/records/subscription.h"
#include "controlling/steps/link_subscription.h"
#include "controlling/steps/notifier.h"
#include "procedure/identity.h"
#include "procedure/roster.h"
#include "procedure/subscription.h"

static void enter_link_clause(struct step *step)
{
    enter(step, step->role->role == MCPTT_ROLE_CONTROLLING ? "10.1.3.4.3" : "10.1.3.5.3");
}

/* Whether a user that the received NOTIFY could delete is in the call elsewhere too. */
static bool touches_shared_users(struct step *step, uint32_t link)
{
    const struct conference *conference = step->message->conference;
    if (!conference || conference->lists_all)
        return conference && shares_users(step, link);
    for (size_t i = 0; i < conference->users.count; i++) {
        const mcptt_roster_entry *entry = conference->users.items[i];
        if (is_listed(step, slice_of(entry->user), link, 0))
            return true;
    }
    return false;
}

void on_link_notify(struct step *step, struct leg *leg)
{
    struct buffer changes = buffer_new(step->arena, 256);
    uint32_t link = subscription_on(leg)->link;
    bool overlaps = touches_shared_users(step, link);
    enum roster_update update =
        link ? roster_apply(step, &subscription_on(leg)->version, link, &changes) : ROSTER_STALE;
    reply_plainly(step, 200);
    publish(step, buffer_finish(&changes), link, overlaps);
    if (is_terminated(step->sip))
        on_link_subscription_ended(step, leg);
    else if (update == ROSTER_GAP)
        send_subscribe(step, leg, ENDLESS);
    else if (link && notified_expiry(step->sip) != ENDLESS)
        plan_renewal(step, leg, notified_expiry(step->sip));
    enter_link_clause(step);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             update == ROSTER_GAP       ? R_ROSTER_GAP
             : update == ROSTER_APPLIED ? R_ROSTER
                                        : R_NOTED);
}

/* A response to a NOTIFY needs nothing here. If it ends the subscription, the agent ends the leg.
 */
void on_link_response(struct step *step, struct leg *leg)
{
    if (step->sip->method == M_SUBSCRIBE && is_success(step->sip->status) &&
        subscription_on(leg)->link)
        plan_renewal(step, leg, header_number(step->sip, H_EXPIRES, ENDLESS));
}

void renew_link_subscription(struct step *step, struct leg *leg)
{
    send_subscribe(step, leg, ENDLESS);
    plan_renewal(step, leg, 0); /* until the 2xx grants more */
    enter_link_clause(step);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_SUBSCRIBED);
}

void on_link_event(struct step *step, struct focus *call)
{
    slice identity = slice_of(step->event.session_identity);
    require(step, identity.size && step->group,
            "event.session_identity and context.group are required");
    struct link *link = link_with(step, identity);
    bool linking = step->event.type == MCPTT_EVENT_LINKED;
    enter_link_clause(step);
    if (refuse(step, call && group_id(step).size ? R_NONE : R_NO_CALL) || linking == (link != NULL))
        return;
    if (link) {
        link_drop(step, link);
    } else {
        link = record_new(step->store, &link_type);
        link->identity = uri_without_headers(identity);
        link->group = identity_of(step, slice_of(step->event.target));
    }
    review_links(step);
    if (!linking && step->role->role == MCPTT_ROLE_CONTROLLING)
        review_call(step, call, false);
    enter_link_clause(step);
    conclude(step, step->actions.count ? MCPTT_VERDICT_ORIGINATE : MCPTT_VERDICT_ACCEPT, R_NOTED);
}
