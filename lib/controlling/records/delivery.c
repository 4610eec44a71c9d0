#include "controlling/records/delivery.h"

#include "controlling/records/affiliation.h"
#include "decision/timer.h"

#define D(member) FIELD_OF(struct delivery, member, 0)
static const struct record_field delivery_fields[] = {
    D(member),   D(subjects.emergency), D(subjects.peril), D(subjects.alerts),
    D(priority), D(alert_digest),       D(failures),       D(timer)};
const struct record_type delivery_type =
    RECORD_TYPE(KIND_DELIVERY, struct delivery, delivery_fields);

#define M(member) FIELD_OF(struct missed, member, 0)
static const struct record_field missed_fields[] = {M(member),
                                                    M(subjects.emergency),
                                                    M(subjects.peril),
                                                    M(subjects.alerts),
                                                    M(on_return.emergency),
                                                    M(on_return.peril),
                                                    M(on_return.alerts),
                                                    M(failures),
                                                    M(timer)};
const struct record_type missed_type = RECORD_TYPE(KIND_MISSED, struct missed, missed_fields);

enum {
    MAX_ALERTS_SIZE = 16384
};

bool has_alert_of(struct subjects subjects, slice user)
{
    while (subjects.alerts.size)
        if (slice_equal(slice_cut(&subjects.alerts, '\n'), user_of(user)))
            return true;
    return false;
}

static void add_alert(struct step *step, struct subjects *to, slice user)
{
    if (has_alert_of(*to, user))
        return;
    while (to->alerts.size > MAX_ALERTS_SIZE)
        slice_cut(&to->alerts, '\n'); /* the oldest goes */
    to->alerts = to->alerts.size ? join(step->arena, to->alerts, S("\n"), user) : user;
}

void add_subjects(struct step *step, struct subjects *to, struct subjects more)
{
    to->emergency |= more.emergency;
    to->peril |= more.peril;
    while (more.alerts.size)
        add_alert(step, to, slice_cut(&more.alerts, '\n'));
}

struct subjects without_subjects(struct step *step, struct subjects all, struct subjects some)
{
    struct subjects left = {all.emergency && !some.emergency, all.peril && !some.peril};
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

static slice missed_name(struct step *step, slice member)
{
    return join(step->arena, S("missed "), member, NO_TEXT);
}

struct missed *missed_by(struct step *step, slice member)
{
    if (!step->store->count[KIND_MISSED])
        return NULL;
    return record_find(step->store, &missed_type, BY_NAME, missed_name(step, member));
}

struct missed *note_missed(struct step *step, slice member, struct subjects subjects)
{
    struct missed *missed = missed_by(step, member);
    if (!missed) {
        missed = record_new(step->store, &missed_type);
        missed->member = member;
        record_index(step->store, missed, BY_NAME, missed_name(step, member));
    }
    add_subjects(step, &missed->subjects, subjects);
    return missed;
}

void note_away(struct step *step, slice member, struct subjects subjects)
{
    if (has_subjects(subjects))
        add_subjects(step, &note_missed(step, user_of(member), (struct subjects){0})->on_return,
                     subjects);
}

void note_told(struct step *step, slice member, struct subjects told)
{
    struct missed *missed = missed_by(step, member);
    if (!missed)
        return;
    missed->subjects = without_subjects(step, missed->subjects, told);
    missed->on_return = without_subjects(step, missed->on_return, told);
    missed_tidy(step, missed);
}

void missed_tidy(struct step *step, struct missed *missed)
{
    if (has_subjects(missed->subjects))
        return;
    timer_stop(step, &missed->timer);
    if (!has_subjects(missed->on_return))
        record_drop(step->store, missed);
}

void missed_drop(struct step *step, struct missed *missed)
{
    timer_stop(step, &missed->timer);
    record_drop(step->store, missed);
}
