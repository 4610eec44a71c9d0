#include "client/conference.h"

#include "agent/refusal.h"
#include "agent/release.h"
#include "client/records/leg.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/release.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/roster.h"
#include "procedure/subscription.h"

static void send_subscribe(struct step *step, struct leg *leg, uint32_t expires_s)
{
    struct outgoing request;
    struct info info = {0};
    begin_subscribe(&request, step, leg, expires_s);        /* steps 1, and 4 to 7 */
    variant_of(step)->identify(&request, &info);            /* step 3 */
    info_set(&info, I_REQUEST_URI, client_leg(leg)->group); /* step 8 */
    add_info(&request, &info);
    send_message(&request); /* step 9 */
    set_subject(step, client_leg(leg)->group);
    enter(step, "10.1.3.2");
    conclude(step, MCPTT_VERDICT_ORIGINATE, expires_s ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}

void subscribe(struct step *step, const struct client_call *call, bool once)
{
    struct leg *leg = once ? NULL : subscription_to(step->store, call->target);
    enter(step, "10.1.3.2");
    if (refuse(step,
               call->stage == ESTABLISHED && !call_is_private(call->type) && call->identity.size
                   ? R_NONE
                   : R_NO_CALL) ||
        refuse(step, call->broadcast ? R_IS_BROADCAST : R_NONE) ||
        refuse(step, leg ? (leg->confirmed ? R_NONE : R_REQUEST_PENDING)
                         : check_room(step, &subscription_leg, 1)))
        return;
    if (leg) { /* a renewal brings the full roster too */
        send_subscribe(step, leg, ENDLESS);
        return;
    }
    leg = step->leg = /* step 2 */
        leg_open(step, &subscription_leg, own_identity(step), call->identity, own_contact(step));
    *client_leg(leg) = (struct client_leg){FOR_ROSTER, .group = call->target};
    if (!once)
        record_index(step->store, leg, BY_NAME, subscription_name(step->arena, call->target));
    send_subscribe(step, leg, once ? 0 : ENDLESS);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_SUBSCRIBED);
    if (once)
        await_last_notify(step, leg);
}

void unsubscribe(struct step *step, struct leg *leg)
{
    enter(step, "10.1.3.2");
    if (!leg || !leg->confirmed) {
        refuse(step, leg ? R_REQUEST_PENDING : R_NOTHING_TO_CANCEL);
        return;
    }
    send_subscribe(step, leg, 0);
    await_last_notify(step, leg);
}

static void show_roster(struct step *step, const struct leg *leg)
{
    struct list users = {0};
    EACH_RECORD (roster_entry, entry, step->store, &roster_entry_type) {
        if (entry->source != id_of(leg))
            continue;
        mcptt_roster_entry *user = ARENA_NEW(step->arena, mcptt_roster_entry);
        user->user = arena_copy(step->arena, entry->user).data;
        user->endpoint = arena_copy(step->arena, entry->endpoint).data;
        user->status = arena_copy(step->arena, entry->status).data;
        list_add(step->arena, &users, user);
    }
    mcptt_indication *indication =
        indicate(step, MCPTT_INDICATE_ROSTER, client_leg(leg)->group, NO_TEXT);
    indication->roster = (const mcptt_roster_entry *const *)users.items;
    indication->roster_count = users.count;
}

void take_notify(struct step *step, struct leg *leg)
{
    enter(step, "10.1.3.2");
    set_subject(step, client_leg(leg)->group);
    if (refuse(step, check_conference_event(step)))
        return;
    reply_plainly(step, 200); /* NOTIFY step 1 */
    enum roster_update update =
        roster_apply(step, &client_leg(leg)->next_version, id_of(leg), NULL);
    conclude(step, MCPTT_VERDICT_ACCEPT, update == ROSTER_APPLIED ? R_ROSTER : R_NOTED);
    if (update == ROSTER_APPLIED)
        show_roster(step, leg); /* NOTIFY step 2 */
    if (is_terminated(step->sip)) {
        leg_lose(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_UNSUBSCRIBED);
    } else if (client_leg(leg)->unsubscribing) {
        return;
    } else if (update == ROSTER_GAP) {
        send_subscribe(step, leg, ENDLESS);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_ROSTER_GAP);
    } else if (notified_expiry(step->sip) != ENDLESS) {
        plan_renewal(step, leg, notified_expiry(step->sip));
    }
}

void on_roster_response(struct step *step, struct leg *leg)
{
    enter(step, "10.1.3.2");
    set_subject(step, client_leg(leg)->group);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (!is_success(step->sip->status))
        show_outcome(
            step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, client_leg(leg)->group, NO_TEXT));
    else if (!client_leg(leg)->unsubscribing)
        plan_renewal(step, leg, header_number(step->sip, H_EXPIRES, ENDLESS));
}

void on_roster_timer(struct step *step, const struct timer *timer)
{
    struct leg *leg = step->leg = record_need(step->store, &subscription_leg, timer->owner);
    enter(step, "10.1.3.2");
    if (timer->name == TIMER_SUBSCRIPTION_REFRESH) {
        send_subscribe(step, leg, ENDLESS);
        plan_renewal(step, leg, 0); /* the subscription expires unless a 2xx extends it */
        return;
    }
    leg_lose(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}

void on_roster_ended(struct step *step, struct leg *leg)
{
    roster_clear(step, id_of(leg), NULL);
    const struct leg *lasting = subscription_to(step->store, client_leg(leg)->group);
    if (!lasting || lasting == leg) /* a fetch may end beside a subscription that goes on */
        indicate(step, MCPTT_INDICATE_SUBSCRIPTION_ENDED, client_leg(leg)->group, NO_TEXT);
}
