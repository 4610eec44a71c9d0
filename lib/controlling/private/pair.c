#include "controlling/private/pair.h"

#include "base/words.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "decision/timer.h"
#include "message/keys.h"

/* How long after their last call the state of two users is kept, if neither user cancels it. The
 * clients are not told when it is forgotten, so the time is long. In milliseconds it fits 31 bits.
 */
enum {
    KEPT_FOR_S = 21 * 24 * 60 * 60
};

/* The record's key is the pair's key. */
struct pair {
    struct record record;
    /* Words: the two users as in the key, "emergency" or "normal", and the users with an alert. */
    slice summary;
    uint32_t timer;
};

static const struct record_field fields[] = {FIELD_OF(struct pair, summary, 0),
                                             FIELD_OF(struct pair, timer, 0)};
static const struct record_type pair_type = RECORD_TYPE(KIND_PAIR, struct pair, fields);

static struct pair_state read_summary(slice summary)
{
    slice_word(&summary);
    slice_word(&summary);
    bool emergency = slice_equal(slice_word(&summary), S("emergency"));
    slice alerts = slice_trim(summary);
    return (struct pair_state){emergency, alerts};
}

/* How the summary of that pair's state starts. */
static slice summary_start(struct step *step, slice key)
{
    return join(step->arena, slice_skip(key, S(MCPTT_PAIR_KEY_PREFIX).size), S(" "), NO_TEXT);
}

static slice write_summary(struct step *step, slice key, struct pair_state state)
{
    struct buffer summary = buffer_new(step->arena, 2 * key.size + 16);
    put(&summary, summary_start(step, key));
    put(&summary, state.emergency ? S("emergency") : S("normal"));
    EACH_WORD (user, state.alerts)
        put_between(&summary, S(" "), user, NO_TEXT);
    return buffer_finish(&summary);
}

struct pair_state state_of_pair(struct step *step, slice user, slice other_user)
{
    const struct pair *own = record_first(step->store, &pair_type);
    if (!own && !step->context.pairs)
        return (struct pair_state){0};
    slice start = summary_start(step, pair_key(step->arena, user, other_user));
    slice summary = own && slice_starts(own->summary, start) ? own->summary : NO_TEXT;
    for (const char *const *given = step->context.pairs; given && *given; given++)
        if (slice_starts(slice_of(*given), start))
            summary = slice_of(*given);
    struct pair_state state = read_summary(summary);
    if (state.alerts.size) /* a set of words has a space after each word */
        state.alerts = join(step->arena, state.alerts, S(" "), NO_TEXT);
    return state;
}

static void forget_pair(struct step *step)
{
    struct pair *pair = record_first(step->store, &pair_type);
    if (!pair)
        return;
    timer_stop(step, &pair->timer);
    record_drop(step->store, pair);
}

void keep_pair_state(struct step *step, const struct focus *call, struct pair_state state)
{
    /* A new record binds the key again, in case another session has bound it meanwhile. */
    forget_pair(step);
    slice key = pair_key(step->arena, call->initiator, call->callee);
    struct pair *pair = record_new(step->store, &pair_type);
    record_index(step->store, pair, BY_KEY, key);
    pair->summary = write_summary(step, key, state);
}

void take_up_earlier_format(struct step *step, const struct focus *call)
{
    bool was_notified = false;
    struct pair_state state = {.emergency = true};
    if (!call->callee.size || record_first(step->store, &pair_type))
        return;
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        if (participant_on(leg)->notified.emergency) {
            participant_on(leg)->notified.emergency = false;
            was_notified = true;
        }
    }
    if (!was_notified || current_priority(step) != MCPTT_PRIORITY_EMERGENCY)
        return;
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type) {
        if (cached->alert)
            words_add(step->arena, &state.alerts, cached->user);
        cached->alert = false;
    }
    keep_pair_state(step, call, state);
}

void keep_pair_state_after_call(struct step *step)
{
    struct pair *pair = record_first(step->store, &pair_type);
    struct pair_state state = read_summary(pair ? pair->summary : NO_TEXT);
    if (pair && (state.emergency || state.alerts.size))
        timer_start(step, &pair->timer, TIMER_PAIR, pair, seconds(KEPT_FOR_S));
    else
        forget_pair(step);
}

void on_pair_key_lost(struct step *step)
{
    const struct pair *pair = record_first(step->store, &pair_type);
    enter(step, "G.9");
    if (!pair || !slice_equal(text_of(pair, BY_KEY), slice_of(step->event.target)))
        return;
    forget_pair(step);
    note(step, "", "The session of another call now keeps the state of these two users.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
}

void on_pair_timer(struct step *step)
{
    struct pair *pair = record_first(step->store, &pair_type);
    if (pair)
        record_drop(step->store, pair);
    enter(step, "G.9");
    note(step, "", "The two users have had no call for weeks, so their state is forgotten.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}

void describe_pair(struct store *store, mcptt_group_state *state)
{
    const struct pair *pair = record_first(store, &pair_type);
    if (!pair)
        return;
    struct pair_state kept = read_summary(pair->summary);
    state->emergency |= kept.emergency;
    state->alerts = 0;
    EACH_WORD (user, kept.alerts)
        state->alerts++;
    state->pair = pair->summary.data;
}
