#include "controlling/records/delivery.h"

#include "controlling/records/affiliation.h"
#include "decision/timer.h"

#define D(member) FIELD_OF(struct delivery, member, 0)
static const struct record_field delivery_fields[] = {
    D(member),   D(items.emergency), D(items.peril), D(items.alerts),
    D(priority), D(alert_digest),    D(failures),    D(timer)};
const struct record_type delivery_type =
    RECORD_TYPE(KIND_DELIVERY, struct delivery, delivery_fields);

#define M(member) FIELD_OF(struct undelivered, member, 0)
static const struct record_field undelivered_fields[] = {
    M(member),         M(items.emergency), M(items.peril), M(items.alerts), M(deferred.emergency),
    M(deferred.peril), M(deferred.alerts), M(failures),    M(timer)};
const struct record_type undelivered_type =
    RECORD_TYPE(KIND_UNDELIVERED, struct undelivered, undelivered_fields);

enum {
    MAX_ALERTS_SIZE = 16384
};

bool has_alert_of(struct status_items items, slice user)
{
    while (items.alerts.size)
        if (slice_equal(slice_cut(&items.alerts, '\n'), user_of(user)))
            return true;
    return false;
}

static void add_alert(struct step *step, struct status_items *to, slice user)
{
    if (has_alert_of(*to, user))
        return;
    while (to->alerts.size > MAX_ALERTS_SIZE)
        slice_cut(&to->alerts, '\n'); /* drop the oldest */
    to->alerts = to->alerts.size ? join(step->arena, to->alerts, S("\n"), user) : user;
}

void add_items(struct step *step, struct status_items *to, struct status_items more)
{
    to->emergency |= more.emergency;
    to->peril |= more.peril;
    while (more.alerts.size)
        add_alert(step, to, slice_cut(&more.alerts, '\n'));
}

struct status_items without_items(struct step *step, struct status_items all,
                                  struct status_items some)
{
    struct status_items left = {all.emergency && !some.emergency, all.peril && !some.peril};
    while (all.alerts.size) {
        slice user = slice_cut(&all.alerts, '\n');
        if (!has_alert_of(some, user))
            add_alert(step, &left, user);
    }
    return left;
}

void delivery_drop(struct step *step, struct delivery *delivery)
{
    timer_stop(step, &delivery->timer);
    record_drop(step->store, delivery);
}

/* Saved sessions contain this name. */
static slice undelivered_name(struct step *step, slice member)
{
    return join(step->arena, S("missed "), member, NO_TEXT);
}

struct undelivered *undelivered_find(struct step *step, slice member)
{
    if (!step->store->count[KIND_UNDELIVERED])
        return NULL;
    return record_find(step->store, &undelivered_type, BY_NAME, undelivered_name(step, member));
}

struct undelivered *add_undelivered(struct step *step, slice member, struct status_items items)
{
    struct undelivered *undelivered = undelivered_find(step, member);
    if (!undelivered) {
        undelivered = record_new(step->store, &undelivered_type);
        undelivered->member = member;
        record_index(step->store, undelivered, BY_NAME, undelivered_name(step, member));
    }
    add_items(step, &undelivered->items, items);
    return undelivered;
}

void defer_until_affiliated(struct step *step, slice member, struct status_items items)
{
    if (has_items(items))
        add_items(step, &add_undelivered(step, user_of(member), (struct status_items){0})->deferred,
                  items);
}

void remove_undelivered(struct step *step, slice member, struct status_items sent)
{
    struct undelivered *undelivered = undelivered_find(step, member);
    if (!undelivered)
        return;
    undelivered->items = without_items(step, undelivered->items, sent);
    undelivered->deferred = without_items(step, undelivered->deferred, sent);
    undelivered_drop_if_empty(step, undelivered);
}

void undelivered_drop_if_empty(struct step *step, struct undelivered *undelivered)
{
    if (has_items(undelivered->items))
        return;
    timer_stop(step, &undelivered->timer);
    if (!has_items(undelivered->deferred))
        record_drop(step->store, undelivered);
}

void undelivered_drop(struct step *step, struct undelivered *undelivered)
{
    timer_stop(step, &undelivered->timer);
    record_drop(step->store, undelivered);
}
