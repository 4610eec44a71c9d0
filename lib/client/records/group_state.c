#include "client/records/group_state.h"

#include "decision/timer.h"
#include "message/route.h"

enum {
    MAX_GROUP_STATES = 1024
};

#define F(member) FIELD_OF(struct group_state, member, 0)
static const struct record_field fields[] = {
    F(machines[MCPTT_MEG]),
    F(machines[MCPTT_MEGC]),
    F(machines[MCPTT_MEA]),
    F(machines[MCPTT_MIG]),
    F(machines[MCPTT_MIGC]),
    F(is_private),
    F(cancel_accepted),
    F(timer),
    F(identity),
    F(raise_unconfirmed),
    F(awaits_emergency_receipt),
    UNUSED_NUMBER,
    F(alert_has_stood),
    F(is_adhoc),
    BITS(3),
    F(is_chat),
    F(raised_by_others),
    F(awaits_alert_receipt),
};
const struct record_type group_state_type = RECORD_TYPE(KIND_LASTING, struct group_state, fields);

/* The user's own emergency state is set while this record exists. */
static const struct record_field no_fields[1];
static const struct record_type user_emergency_type = {
    KIND_USER, sizeof(struct record), {no_fields, 0}};

static bool is_quiet(const struct group_state *state)
{
    for (size_t i = 0; i < COUNT_OF(state->machines); i++)
        if (state->machines[i] != 1)
            return false;
    return true;
}

/* Drops the oldest record that has no call, and prefers a record with nothing in progress. */
static void make_room(struct step *step)
{
    for (int pass = 0; pass < 2 && step->store->count[KIND_LASTING] >= MAX_GROUP_STATES; pass++) {
        EACH_RECORD (group_state, old, step->store, &group_state_type) {
            if ((pass || is_quiet(old)) && !old->timer &&
                !call_with(step->store, text_of(old, BY_NAME))) {
                record_drop(step->store, old);
                return;
            }
        }
    }
}

struct group_state *find_group_state(struct store *store, slice target)
{
    return record_find(store, &group_state_type, BY_NAME, target);
}

struct group_state *group_state_for(struct step *step, slice target, bool is_private)
{
    struct group_state *state = find_group_state(step->store, target);
    set_subject(step, target);
    if (state)
        return state;
    make_room(step);
    state = record_new(step->store, &group_state_type);
    record_index(step->store, state, BY_NAME, target);
    state->is_private = is_private;
    for (size_t i = 0; i < COUNT_OF(state->machines); i++)
        state->machines[i] = 1;
    return state;
}

struct group_state *group_state_of(struct step *step, const struct client_call *call)
{
    struct group_state *state = group_state_for(step, call->target, call_is_private(call->type));
    state->is_adhoc = call->type == MCPTT_CALL_ADHOC;
    state->is_chat = call->type == MCPTT_CALL_CHAT;
    return state;
}

void forget_old_adhoc_groups(struct step *step)
{
    enum {
        KEPT = 8
    };
    size_t count = 0;
    EACH_RECORD (group_state, state, step->store, &group_state_type)
        count += state->is_adhoc;
    EACH_RECORD (group_state, old, step->store, &group_state_type) {
        if (count <= KEPT || !old->is_adhoc || old->timer ||
            call_with(step->store, text_of(old, BY_NAME)))
            continue;
        record_drop(step->store, old);
        count--;
    }
}

bool awaits_confirmation(const struct group_state *state)
{
    return state->machines[MCPTT_MIGC] == CALL_REQUESTED || is_alert_pending(state) ||
           state->awaits_emergency_receipt;
}

bool has_own_emergency_call(struct step *step)
{
    EACH_RECORD (group_state, state, step->store, &group_state_type)
        if (state->machines[MCPTT_MEGC] != CALL_CAPABLE)
            return true;
    return false;
}

void own_alert_ended(struct step *step, struct group_state *state)
{
    feed_alert(state, ON_STATUS_OFF);
    set_user_emergency(step, false);
}

void own_alert_stands(struct step *step, struct group_state *state)
{
    feed_alert(state, state->cancel_accepted ? ON_STATUS_ON : ON_GRANTED);
    if (state->machines[MCPTT_MEA] == ALERT_INITIATED)
        set_user_emergency(step, true);
}

void group_state_prune(struct step *step, struct group_state *state)
{
    state->awaits_emergency_receipt &= state->machines[MCPTT_MEG] == STATE_CANCEL_PENDING;
    if (!awaits_confirmation(state))
        timer_stop(step, &state->timer);
    if (is_quiet(state) && !state->identity.size)
        record_drop(step->store, state);
}

static void feed(struct group_state *state, mcptt_machine machine, enum machine_input input)
{
    bool has_twin = state->is_private && machine <= MCPTT_MEA;
    mcptt_machine running = has_twin ? machine + (MCPTT_MEPP - MCPTT_MEG) : machine;
    state->machines[machine] = machine_next(running, state->machines[machine], input);
}

void feed_emergency(struct group_state *state, enum machine_input input)
{
    if (input == ON_REQUEST || input == ON_GRANTED)
        state->raised_by_others = false;
    else if (input == ON_STATUS_ON && state->machines[MCPTT_MEG] == STATE_NONE)
        state->raised_by_others = state->machines[MCPTT_MEGC] == CALL_CAPABLE;
    feed(state, MCPTT_MEG, input);
    feed(state, MCPTT_MEGC, input);
    if (input == ON_GRANTED || input == ON_STATUS_ON)
        feed_peril(state, ON_STATUS_OFF);
}

void feed_peril(struct group_state *state, enum machine_input input)
{
    feed(state, MCPTT_MIG, input);
    feed(state, MCPTT_MIGC, input);
}

void feed_alert(struct group_state *state, enum machine_input input)
{
    bool unconfirmed =
        state->raise_unconfirmed || state->machines[MCPTT_MEA] == ALERT_CONFIRM_PENDING;
    if (input == ON_REFUSED)
        input = state->alert_has_stood ? ON_GRANTED : ON_STATUS_OFF;
    /* 10.1.1.2.1.4, failure step 3: the state returns to its earlier value. */
    feed(state, MCPTT_MEA, input == ON_CANCEL_REFUSED && unconfirmed ? ON_REQUEST : input);
    bool cancelling = state->machines[MCPTT_MEA] == ALERT_CANCEL_PENDING;
    state->cancel_accepted &= cancelling;
    state->awaits_alert_receipt &= state->machines[MCPTT_MEA] != ALERT_NONE;
    state->alert_has_stood =
        state->machines[MCPTT_MEA] != ALERT_NONE &&
        (state->alert_has_stood || (state->machines[MCPTT_MEA] == ALERT_INITIATED &&
                                    (input == ON_GRANTED || input == ON_STATUS_ON)));
    state->raise_unconfirmed = cancelling && unconfirmed && input != ON_GRANTED;
}

static bool holds(uint32_t state)
{
    return state == STATE_IN_PROGRESS || state == STATE_CANCEL_PENDING;
}

mcptt_priority group_state_priority(const struct group_state *state)
{
    if (state && holds(state->machines[MCPTT_MEG]))
        return MCPTT_PRIORITY_EMERGENCY;
    return state && holds(state->machines[MCPTT_MIG]) ? MCPTT_PRIORITY_IMMINENT_PERIL
                                                      : MCPTT_PRIORITY_NORMAL;
}

void change_group_priority(struct step *step, struct group_state *state, mcptt_priority priority)
{
    mcptt_priority before = group_state_priority(state);
    bool emergency = priority == MCPTT_PRIORITY_EMERGENCY;
    bool peril = priority == MCPTT_PRIORITY_IMMINENT_PERIL;
    if (holds(state->machines[MCPTT_MEG]) != emergency)
        feed_emergency(state, emergency ? ON_STATUS_ON : ON_STATUS_OFF);
    if (holds(state->machines[MCPTT_MIG]) != peril)
        feed_peril(state, peril ? ON_STATUS_ON : ON_STATUS_OFF);
    if (priority != before)
        show_implied_change(step, state, before);
}

void show_implied_change(struct step *step, const struct group_state *state, mcptt_priority before)
{
    bool emergency = group_state_priority(state) == MCPTT_PRIORITY_EMERGENCY;
    bool peril = group_state_priority(state) == MCPTT_PRIORITY_IMMINENT_PERIL;
    mcptt_indication_type shown = emergency ? MCPTT_INDICATE_EMERGENCY
                                  : before == MCPTT_PRIORITY_EMERGENCY
                                      ? MCPTT_INDICATE_EMERGENCY_CANCELLED
                                  : peril ? MCPTT_INDICATE_IMMINENT_PERIL
                                          : MCPTT_INDICATE_IMMINENT_PERIL_CANCELLED;
    slice target = text_of(state, BY_NAME);
    if (state->is_private)
        indicate(step, shown, NO_TEXT, NO_TEXT)->call_type = MCPTT_CALL_PRIVATE;
    else
        indicate(step, shown, target, NO_TEXT);
}

void follow_call(struct step *step, const struct client_call *call)
{
    struct group_state *state = group_state_of(step, call);
    if (!state->is_private && call->priority > group_state_priority(state))
        change_group_priority(step, state, (mcptt_priority)call->priority);
    group_state_prune(step, state);
}

bool user_in_emergency(struct store *store)
{
    return store->count[KIND_USER] > 0;
}

void set_user_emergency(struct step *step, bool set)
{
    struct record *flag = record_first(step->store, &user_emergency_type);
    if (set && !flag)
        record_new(step->store, &user_emergency_type);
    else if (flag && !set)
        record_drop(step->store, flag);
}

void forget_group_states(struct step *step)
{
    EACH_RECORD (group_state, state, step->store, &group_state_type) {
        timer_stop(step, &state->timer);
        record_drop(step->store, state);
    }
    set_user_emergency(step, false);
}

slice other_user_of(struct step *step, const struct group_state *state)
{
    slice target = text_of(state, BY_NAME);
    const struct client_call *call = call_with(step->store, target);
    return state->is_private && !(call && call->callee_is_unknown) ? shown_target(target) : NO_TEXT;
}

bool is_adhoc_group(struct step *step, slice target)
{
    const struct group_state *state = find_group_state(step->store, target);
    const struct client_call *call = call_with(step->store, target);
    return (state && state->is_adhoc) || (call && call->type == MCPTT_CALL_ADHOC) ||
           key_of_adhoc_group(target).size;
}
