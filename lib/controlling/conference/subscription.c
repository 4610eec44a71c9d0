#include "controlling/conference/subscription.h"

#include "agent/accept.h"
#include "agent/drop.h"
#include "agent/refusal.h"
#include "controlling/conference/link.h"
#include "controlling/records/call.h"
#include "controlling/records/subscription.h"
#include "controlling/steps/link_subscription.h"
#include "controlling/steps/notifier.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/subscription.h"

static bool is_controlling(const struct step *step)
{
    return step->role->role == MCPTT_ROLE_CONTROLLING;
}

static void enter_subscription_clause(struct step *step)
{
    enter(step, is_controlling(step) ? "10.1.3.4.1" : "10.1.3.5.1");
}

/* The first SUBSCRIBE and each renewal get the whole roster (RFC 4575 3.7). */
static void grant(struct step *step, struct leg *leg)
{
    bool goes_on = grant_subscription(step, leg, focus_address(step)); /* step 2 */

    slice users = whole_roster(step, subscription_on(leg)->link);
    notify(step, leg, goes_on ? active_state(step, leg) : TIMED_OUT, users, false); /* step 4 */
    if (!goes_on)
        leg_drop(step, leg);
    review_links(step); /* step 5, and step 2 of 10.1.3.4.4 and 10.1.3.5.4 */
    enter_subscription_clause(step);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             goes_on || !step->sip->to_tag.size ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}

/* The linked function that has sent the SUBSCRIBE, or NULL for a user's. The function names its
 * group in <mcptt-calling-user-id> by 10.1.3.4.1, but in <mcptt-calling-group-id> by 10.1.3.5.3. A
 * user cannot pose as a link, since their participating function always writes the former. */
static const struct link *subscribing_link(struct step *step)
{
    slice named = info_has(step->info, I_CALLING_USER)
                      ? step->message->calling_user_id
                      : identity_of(step, info_text(step->info, I_CALLING_GROUP));
    const struct link *by_contact = link_with(step, step->sip->contact.uri);
    if (by_contact || !named.size)
        return by_contact;
    EACH_RECORD (link, link, step->store, &link_type)
        if (slice_equal(link->group, named))
            return link;
    return NULL;
}

/* Step 1. An ad hoc call has no group document, and allows every participant. */
static bool may_subscribe(struct step *step, slice subscriber)
{
    if (!step->group)
        return true;
    const mcptt_group_config *group = &step->group->config;
    const struct member *member = group_member(step->group, subscriber);
    return group->allow & MCPTT_ALLOW_CONFERENCE_STATE &&
           (!(group->policy & MCPTT_GROUP_ROSTER_BY_MEMBER) ||
            (member && member->allow & MCPTT_ALLOW_CONFERENCE_STATE));
}

static enum reason check_subscriber(struct step *step, const struct focus *call,
                                    const struct link *link)
{
    slice subscriber = link ? link->group : step->message->calling_user_id;
    enum reason reason = link ? R_NONE : check_readable(step, step->info, I_CALLING_USER);
    if (!call || !call_group(step).size ||
        !slice_equal(text_of(call, BY_KEY), step->message->target_user))
        return R_NO_CALL_TO_WATCH;
    if (call->broadcast)
        return R_IS_BROADCAST;
    if (reason)
        return reason;
    /* A non-controlling function checks the right of users only. */
    bool is_allowed = (link && !is_controlling(step)) || may_subscribe(step, subscriber);
    if (!is_allowed || (!link && !is_participant(step, subscriber)))
        return R_NO_CONFERENCE_STATE;
    return check_room(step, &subscription_leg, 1);
}

void on_subscribe(struct step *step)
{
    const struct focus *call = current_call(step);
    const struct link *link = subscribing_link(step);
    enter_subscription_clause(step);
    if (refuse(step, check_conference_event(step)) ||
        refuse(step, check_subscriber(step, call, link)))
        return;
    /* Step 3. */
    struct leg *leg = leg_accept(step, call->identity);
    leg->is_focus = true;
    *subscription_on(leg) =
        (struct subscription){link ? FOR_LINK : FOR_USER, id_of(link),
                              .peer = link ? link->group : step->message->calling_user_id};
    grant(step, leg);
}

void on_subscription_request(struct step *step, struct leg *leg)
{
    bool is_ours = subscription_on(leg)->purpose == FROM_LINK;
    enter_subscription_clause(step);
    current_call(step);
    if (refuse(step, step->sip->method == (is_ours ? M_NOTIFY : M_SUBSCRIBE)
                         ? check_conference_event(step)
                         : R_NO_DIALOG))
        return;
    if (is_ours)
        on_link_notify(step, leg);
    else
        grant(step, leg);
}

void on_subscription_ended(struct step *step, struct leg *leg)
{
    if (subscription_on(leg)->purpose == FROM_LINK) {
        on_link_subscription_ended(step, leg);
        return;
    }
    leg_drop(step, leg);
    review_links(step);
}

void on_subscription_due(struct step *step, const struct timer *timer)
{
    struct leg *leg = step->leg = record_need(step->store, &subscription_leg, timer->owner);
    if (timer->name == TIMER_SUBSCRIPTION_REFRESH) {
        renew_link_subscription(step, leg);
        return;
    }
    if (subscription_on(leg)->purpose != FROM_LINK)
        end_subscription(step, leg, TIMED_OUT);
    on_subscription_ended(step, leg);
    enter_subscription_clause(step);
    conclude(step,
             subscription_on(leg)->purpose == FROM_LINK ? MCPTT_VERDICT_ACCEPT
                                                        : MCPTT_VERDICT_ORIGINATE,
             R_EXPIRED);
}
