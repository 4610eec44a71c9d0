#include "controlling/steps/redelivery.h"

#include "agent/leg.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/current_status.h"

/* A MESSAGE is sent again after 4, 8, 16 and 32 seconds, and then each minute for an hour. */
enum {
    FIRST_WAIT_S = 4,
    DOUBLINGS = 4,
    LONGEST_WAIT_S = 60,
    MAX_FAILURES = 64
};

struct status_items take_undelivered(struct step *step, slice member)
{
    struct status_items due = {0};
    slice names[] = {member, user_of(member)};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        struct undelivered *undelivered = undelivered_find(step, names[i]);
        if (!undelivered)
            continue;
        undelivered_drop(step, undelivered);
        add_items(step, &due, undelivered->items);
        add_items(step, &due, undelivered->deferred);
    }
    return due;
}

void send_undelivered(struct step *step, slice member)
{
    struct undelivered *undelivered = undelivered_find(step, member);
    if (!undelivered || !is_notified_now(step, member, undelivered->items))
        return;
    struct status_items due = undelivered->items;
    uint32_t failures = undelivered->failures;
    undelivered->items = (struct status_items){0};
    undelivered->failures = 0;
    undelivered_drop_if_empty(step, undelivered);
    resend_current_status(step, member, due, failures);
}

static void retry_later(struct step *step, const struct delivery *delivery)
{
    bool names_client = client_of(delivery->member).size > 0;
    bool is_unaffiliated = !is_affiliated(step, delivery->member);
    if (step->sip->status == 404 &&
        (names_client ||
         (is_unaffiliated && member_of(step, delivery->member)->flags & MCPTT_MEMBER_PUBLISHES)))
        return;                            /* the client has logged off */
    if (names_client && is_unaffiliated) { /* the client may never return */
        defer_until_affiliated(step, delivery->member, delivery->items);
        return;
    }
    struct undelivered *undelivered = add_undelivered(step, delivery->member, delivery->items);
    uint32_t failures = delivery->failures;
    if (undelivered->timer || failures >= MAX_FAILURES ||
        !is_notified_now(step, undelivered->member, undelivered->items))
        return;
    undelivered->failures = failures + 1;
    uint64_t usual = seconds(failures < DOUBLINGS ? FIRST_WAIT_S << failures : LONGEST_WAIT_S);
    uint64_t asked = retry_after_ms(step->sip, usual, seconds(LONGEST_WAIT_S));
    timer_start(step, &undelivered->timer, TIMER_STATUS_RETRY, undelivered,
                asked > usual ? asked : usual);
}

/* The items of a delivered request that have changed since it was sent. That request may have
 * arrived after the MESSAGE about the change. */
static struct status_items outdated_part(struct step *step, const struct delivery *delivery)
{
    struct status_items outdated = delivery->items;
    if (delivery->priority == current_priority(step))
        outdated.emergency = outdated.peril = false;
    if (delivery->alert_digest == alert_digest(step, outdated.alerts))
        outdated.alerts = NO_TEXT;
    return outdated;
}

/* The member is unreachable for now, and has not refused this kind of MESSAGE. */
static bool is_temporary_failure(uint32_t status)
{
    return status == 404 || status == 408 || status == 480 || status == 486 ||
           (status / 100 == 5 && status != 501);
}

void on_delivery_ended(struct step *step, void *record)
{
    struct delivery *delivery = record;
    uint32_t status = step->sip->status;
    size_t actions = step->actions.count;
    delivery_drop(step, delivery);
    set_subject(step, group_id(step));
    enter(step, "6.3.3.1.11");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(status) ? R_NOTED : R_FAILED);
    if (!member_of(step, delivery->member))
        return;
    if (!is_success(status)) {
        if (is_temporary_failure(status))
            retry_later(step, delivery);
        return;
    }
    notify_when_affiliated(step, delivery->member, outdated_part(step, delivery));
    send_undelivered(step, delivery->member);
    if (step->actions.count > actions)
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_CAUGHT_UP);
}

void on_status_timer(struct step *step, const struct timer *timer)
{
    size_t actions = step->actions.count;
    set_subject(step, group_id(step));
    enter(step, "6.3.3.1.11");
    if (timer->name == TIMER_STATUS_CHECK) {
        struct delivery *delivery = record_need(step->store, &delivery_type, timer->owner);
        record_drop(step->store, delivery);
        notify_when_affiliated(step, delivery->member, outdated_part(step, delivery));
    } else {
        struct undelivered *undelivered = record_need(step->store, &undelivered_type, timer->owner);
        undelivered->timer = 0;
        if (member_of(step, undelivered->member))
            send_undelivered(step, undelivered->member);
        else
            undelivered_drop(step, undelivered);
    }
    if (step->actions.count > actions)
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_CAUGHT_UP);
    else
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
}
