#include "controlling/steps/status_repeat.h"

#include "base/words.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/affiliation_notifier.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/status_message.h"

/* A MESSAGE is sent again after 4, 8, 16 and 32 seconds, and then each minute for an hour. */
enum {
    FIRST_WAIT_S = 4,
    DOUBLINGS = 4,
    LONGEST_WAIT_S = 60,
    MAX_FAILURES = 64
};

static void notify_of_alert(struct step *step, slice member, slice user, uint32_t failures)
{
    struct notification notification = status_of_alert(step, user);
    notification.failures = failures;
    notify_user(step, &notification, member);
}

/* Returns the alerts that these MESSAGEs have included. */
static struct status_items notify_of_state(struct step *step, slice member,
                                           struct notified_state notified, uint32_t failures)
{
    struct status_items sent = {0};
    struct notification notification = status_of_group(step, notified);
    slice initiator = info_text(&notification.info, I_CALLING_USER);
    notification.failures = failures;
    notify_user(step, &notification, member);
    sent.alerts = notification.alert_of;
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        if (!has_raised_priority(step, cached->user) || slice_equal(cached->user, initiator))
            continue;
        notification = status_from(step, cached->user, notified);
        notification.failures = failures;
        notify_user(step, &notification, member);
        add_items(step, &sent, (struct status_items){.alerts = notification.alert_of});
    }
    return sent;
}

static void send_items(struct step *step, slice member, struct status_items items,
                       uint32_t failures)
{
    struct status_items sent = {0};
    if (!group_id(step).size)
        return;
    if (items.emergency || items.peril)
        sent = notify_of_state(
            step, member,
            (struct notified_state){.emergency = items.emergency, .peril = items.peril}, failures);
    while (items.alerts.size) {
        slice user = slice_cut(&items.alerts, '\n');
        if (!has_alert_of(sent, user))
            notify_of_alert(step, member, user, failures);
    }
}

void send_current_status(struct step *step, slice member, struct status_items items)
{
    send_items(step, member, items, 0);
}

/* A member who is not affiliated is still notified of what they have raised themselves. */
static bool is_concerned(struct step *step, slice member, struct status_items items)
{
    if (is_affiliated(step, member) || leg_of_device(step, member))
        return true;
    return has_alert_of(items, member) || has_raised_priority(step, member);
}

void notify_when_affiliated(struct step *step, slice member, struct status_items items)
{
    if (is_concerned(step, member, items))
        send_current_status(step, member, items);
    else if (member_of(step, member))
        defer_until_affiliated(step, member, items);
}

struct status_items items_in_progress(struct step *step)
{
    mcptt_priority priority = current_priority(step);
    struct status_items items = {priority == MCPTT_PRIORITY_EMERGENCY,
                                 priority == MCPTT_PRIORITY_IMMINENT_PERIL};
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type)
        add_items(step, &items,
                  (struct status_items){.alerts = cached->alert ? cached->user : NO_TEXT});
    return items;
}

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
    if (!undelivered || !is_concerned(step, member, undelivered->items))
        return;
    struct status_items due = undelivered->items;
    uint32_t failures = undelivered->failures;
    undelivered->items = (struct status_items){0};
    undelivered->failures = 0;
    undelivered_drop_if_empty(step, undelivered);
    send_items(step, member, due, failures);
}

void affiliate_implicitly(struct step *step, const struct sender *sender)
{
    if (sender_is_affiliated(step, sender))
        return;
    if (client_of(sender->device).size) { /* 9.2.2.3.7 */
        struct affiliated_user *entry = affiliation_entry(step, sender->id);
        words_add(step->arena, &entry->clients, client_of(sender->device));
        notify_of_affiliation(step, entry);
    } else {
        indicate(step, MCPTT_INDICATE_IMPLICIT_AFFILIATION, group_id(step), sender->id);
    }
    struct status_items items = take_undelivered(step, sender->device);
    /* The sender needs no notification of what they have just raised. */
    bool is_own_state =
        sender->leg && count_raising_users(step) == has_raised_priority(step, sender->id);
    struct status_items known = {is_own_state, is_own_state, sender->id};
    add_items(step, &items, without_items(step, items_in_progress(step), known));
    send_current_status(step, sender->device, items);
}

static void retry_later(struct step *step, const struct delivery *delivery)
{
    bool is_named = client_of(delivery->member).size > 0;
    bool is_away = !is_affiliated(step, delivery->member);
    if (step->sip->status == 404 &&
        (is_named ||
         (is_away && member_of(step, delivery->member)->flags & MCPTT_MEMBER_PUBLISHES)))
        return;                /* the client has logged off */
    if (is_named && is_away) { /* the client may never return */
        defer_until_affiliated(step, delivery->member, delivery->items);
        return;
    }
    struct undelivered *undelivered = add_undelivered(step, delivery->member, delivery->items);
    uint32_t failures = delivery->failures;
    if (undelivered->timer || failures >= MAX_FAILURES ||
        !is_concerned(step, undelivered->member, undelivered->items))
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
