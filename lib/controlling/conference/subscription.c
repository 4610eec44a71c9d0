#include "controlling/conference/subscription.h"

#include "agent/refusal.h"
#include "controlling/conference/link.h"
#include "controlling/records/call.h"
#include "controlling/records/subscription.h"
#include "controlling/steps/link_subscription.h"
#include "controlling/steps/notifier.h"
#include "procedure/bodies.h"
#include "procedure/subscription.h"

static bool is_controlling(const struct step *step)
{
    return step->role->role == MCPTT_ROLE_CONTROLLING;
}

static void enter_clause(struct step *step)
{
    enter(step, is_controlling(step) ? "10.1.3.4.1" : "10.1.3.5.1");
}

/* The first SUBSCRIBE and each renewal get the whole roster (RFC 4575 3.7). */
static void grant(struct step *step, struct leg *leg)
{
    bool goes_on = grant_subscription(step, leg, focus_address(step));

    slice users = whole_roster(step, subscription_on(leg)->link);
    notify(step, leg, goes_on ? active_state(step, leg) : TIMED_OUT, &users, false);
    if (!goes_on)
        leg_drop(step, leg);
    review_links(step);
    enter_clause(step);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             goes_on || !step->sip->to_tag.size ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}

static enum reason check_subscriber(struct step *step, const struct focus *call,
                                    const struct link *link)
{
    enum reason reason = link ? R_NONE : check_readable(step, step->info, I_CALLING_USER);
    if (!call || !call_group(step).size ||
        !slice_equal(text_of(call, BY_KEY), step->message->target_user))
        return R_NO_CALL_TO_WATCH;
    if (reason)
        return reason;
    if (!link && (!is_participant(step, step->message->calling_user_id) ||
                  (step->group && !(step->group->config.allow & MCPTT_ALLOW_CONFERENCE_STATE))))
        return R_NO_CONFERENCE_STATE;
    return call->broadcast ? R_IS_BROADCAST : check_room(step, &subscription_leg, 1);
}

void on_subscribe(struct step *step)
{
    const struct focus *call = current_call(step);
    const struct link *link = link_with(step, step->sip->contact.uri);
    enter_clause(step);
    if (refuse(step, check_conference_event(step)) ||
        refuse(step, check_subscriber(step, call, link)))
        return;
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
    enter_clause(step);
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
    enter_clause(step);
    conclude(step,
             subscription_on(leg)->purpose == FROM_LINK ? MCPTT_VERDICT_ACCEPT
                                                        : MCPTT_VERDICT_ORIGINATE,
             R_EXPIRED);
}
