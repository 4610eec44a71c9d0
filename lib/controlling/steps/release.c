#include "controlling/steps/release.h"

#include "agent/release.h"
#include "controlling/records/adhoc_member.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/delivery.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/current_status.h"
#include "controlling/steps/roster.h"
#include "controlling/steps/status_reinvite.h"
#include "decision/timer.h"
#include "procedure/relaying.h"
#include "procedure/release_reason.h"

/* Our INVITE may still reach the client, even after a MESSAGE with a later state. */
static void expect_late_invite(struct step *step, slice user, const struct leg *leg)
{
    const struct participant *participant = participant_on(leg);
    if (!leg->sent.stage || leg->sent.is_refresh || (!leg->confirmed && participant->has_rung) ||
        !group_id(step).size)
        return;
    struct delivery *delivery = record_new(step->store, &delivery_type);
    delivery->member = user;
    delivery->items = (struct status_items){leg->priority != MCPTT_PRIORITY_IMMINENT_PERIL,
                                            leg->priority == MCPTT_PRIORITY_IMMINENT_PERIL,
                                            participant->reinvite.alert_of};
    delivery->priority = leg->priority;
    delivery->alert_digest = participant->reinvite.alert_digest;
    timer_start(step, &delivery->timer, TIMER_STATUS_CHECK, delivery, TRANSACTION_MS);
}

static void add_own_alert(struct step *step, struct status_items *due, slice user)
{
    if (alert_digest(step, user))
        add_items(step, due, (struct status_items){.alerts = user_of(user)});
}

/* A participant who leaves before they were notified of the latest state gets it by MESSAGE. So
 * does a user who has raised that state or an alert, since they may have left without the response.
 */
static void release_participant(struct step *step, struct leg *leg, slice user)
{
    const struct participant *participant = participant_on(leg);
    expect_late_invite(step, user, leg);
    if (!leg->confirmed && !participant->has_rung)
        update_notified_state(leg, ON_INVITE_FAILED, MCPTT_PRIORITY_NORMAL);
    bool is_due = needs_status(step, leg) || participant->pending_info.peril ||
                  participant->info_under_way || has_raised_priority(step, user);
    struct status_items due =
        is_due ? items_to_notify(step, participant->notified) : (struct status_items){0};
    due.alerts = alert_to_resend(step, leg, !leg->confirmed && participant->has_rung);
    add_own_alert(step, &due, user);
    leg_release(step, leg);
    if (group_id(step).size)
        notify_when_affiliated(step, user, due);
}

void dismiss(struct step *step, struct focus *call, struct leg *leg)
{
    slice user = device_on(leg);
    withdraw(step, call, leg);
    release_participant(step, leg, user);
}

void release_replaced_leg(struct step *step, struct focus *call, struct leg *leg)
{
    slice user = device_on(leg);
    /* A member's own INVITE stands for the 200 to the invitation that it has crossed. */
    call->answers += !participant_on(leg)->joined && leg->sent.stage;
    bool may_be_unread = !participant_on(leg)->joined || needs_status(step, leg);
    struct status_items due =
        may_be_unread ? items_to_notify(step, NOTHING_NOTIFIED) : (struct status_items){0};
    expect_late_invite(step, user, leg);
    due.alerts = alert_to_resend(step, leg, false);
    add_own_alert(step, &due, user);
    withdraw(step, call, leg);
    leg_release(step, leg);
    send_current_status(step, user, due);
}

/* No participant is withdrawn, because the counts and the roster are dropped with the call. */
void release_call(struct step *step, struct focus *call)
{
    end_subscriptions(step);
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (!leg->closing)
            release_participant(step, leg, device_on(leg));
    timer_stop(step, &call->tng1);
    EACH_RECORD (adhoc_member, member, step->store, &adhoc_member_type)
        record_drop(step->store, member);
    if (call_is_transient(call->type)) {
        EACH_RECORD (cached_user, cached, step->store, &cached_user_type)
            cached->alert = false;
        set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT);
    }
    timer_stop(step, &call->tng3);
    record_drop(step->store, call);
}

void fill_focus_release(struct step *step, const struct leg *leg, enum method method,
                        struct draft *draft)
{
    copy_cause_of_release(step, draft);
    if (method != M_BYE)
        return;
    add_address(draft, H_P_ASSERTED_IDENTITY, configured_focus_address(step), NO_TEXT);
    if (participant_on(leg)->is_not_selected) {
        add_release_reason(step, draft, NOT_SELECTED);
    } else if (step->sip->method == M_BYE && !step->sip->status && step->info->root) {
        struct info info = *step->info; /* 6.3.3.2.4 step 4a */
        info_remove(&info, I_ACCESS_TOKEN);
        if (step->release_reason.size) /* in the schema's spelling */
            info_set(&info, I_RELEASE_REASON, step->release_reason);
        add_body(draft, BODY_INFO, info_write(step->arena, &info));
    } else {
        add_release_reason(step, draft, step->release_reason);
    }
}
