#include "decision/timer.h"

static const struct record_field fields[] = {
    FIELD_OF(struct timer, name, TIMER_COUNT),
    FIELD_OF(struct timer, owner, 0),
    FIELD_OF(struct timer, deadline_ms, 0),
};
static const struct record_type timer_type = RECORD_TYPE(KIND_TIMER, struct timer, fields);

static const char *const names[TIMER_COUNT] = {
    [TIMER_SESSION_REFRESH] = "session-refresh",
    [TIMER_SESSION_EXPIRY] = "session-expiry",
    [TIMER_RETRY] = "retry",
    [TIMER_CANCEL] = "cancel",
    [TIMER_TNG1] = "TNG1",
    [TIMER_TNG2] = "TNG2",
    [TIMER_TNG3] = "TNG3",
    [TIMER_REPLACED] = "replaced",
    [TIMER_CONFIRMATION] = "confirmation",
    [TIMER_SUBSCRIPTION_REFRESH] = "subscription-refresh",
    [TIMER_SUBSCRIPTION_EXPIRY] = "subscription-expiry",
    [TIMER_LOCATION] = "location",
    [TIMER_STATUS_RETRY] = "status-retry",
    [TIMER_STATUS_CHECK] = "status-check",
    [TIMER_REGISTRATION] = "registration",
    [TIMER_SETTINGS] = "settings",
    [TIMER_PUBLICATION] = "publication",
    [TIMER_PAIR] = "private-emergency",
    [TIMER_OTHER_PARTY] = "other-party",
    [TIMER_NOT_SELECTED] = "not-selected",
};

static void tell_host(struct step *step, const struct timer *timer, bool start,
                      uint64_t duration_ms)
{
    mcptt_timer *action = arena_take(step->arena, sizeof *action);
    *action = (mcptt_timer){id_of(timer), start, names[timer->name], duration_ms};
    add_action(step, MCPTT_ACTION_TIMER, 0)->timer = action;
}

void timer_start(struct step *step, uint32_t *slot, enum timer_name name, const void *owner,
                 uint64_t duration_ms)
{
    timer_stop(step, slot);
    struct timer *timer = record_new(step->store, &timer_type);
    timer->name = name;
    timer->owner = id_of(owner);
    timer->deadline_ms = step->context.now_ms + duration_ms;
    *slot = id_of(timer);
    tell_host(step, timer, true, duration_ms);
}

const struct timer *timer_take(struct step *step, uint32_t id)
{
    struct timer *timer = record_get(step->store, &timer_type, id);
    if (timer)
        record_drop(step->store, timer);
    return timer;
}

void timer_stop(struct step *step, uint32_t *slot)
{
    const struct timer *timer = timer_take(step, *slot);
    if (timer)
        tell_host(step, timer, false, 0);
    *slot = 0;
}

uint64_t timer_left_ms(struct step *step, uint32_t id)
{
    const struct timer *timer = record_need(step->store, &timer_type, id);
    return timer->deadline_ms > step->context.now_ms ? timer->deadline_ms - step->context.now_ms
                                                     : 0;
}

void timers_resume(struct step *step)
{
    EACH_RECORD (timer, timer, step->store, &timer_type)
        tell_host(step, timer, true, timer_left_ms(step, id_of(timer)));
}
