#include "client/records/sign_on.h"

#include "decision/timer.h"

#define O(member) FIELD_OF(struct sign_on, member, 0)
static const struct record_field sign_on_fields[] = {
    FIELD_OF(struct sign_on, stage, SIGN_ON_STAGES),
    O(etag),
    O(publish),
    O(settings_timer),
    O(registered),
    O(wants_registration),
    O(call_id),
    O(cseq),
    O(registration),
    O(registration_s),
    O(registration_timer),
    O(owes_sign_off),
    O(service_route),
    O(default_identity),
    O(settings_expire)};
const struct record_type sign_on_type = RECORD_TYPE(KIND_BINDING, struct sign_on, sign_on_fields);

struct sign_on *sign_on_entry(struct step *step)
{
    struct sign_on *state = record_first(step->store, &sign_on_type);
    return state ? state : record_new(step->store, &sign_on_type);
}

void sign_on_tidy(struct step *step, struct sign_on *state)
{
    if (!state->stage && !state->wants_registration && !state->registration)
        record_drop(step->store, state);
}

void mark_signed_off(struct step *step, struct sign_on *state)
{
    EACH_RECORD (listing, listing, step->store, &listing_type)
        if (listing->is_own)
            listing_drop(step, listing);
    timer_stop(step, &state->settings_timer);
    state->stage = SIGNED_OFF;
    state->etag = NO_TEXT;
    state->publish = 0;
    sign_on_tidy(step, state);
    indicate(step, MCPTT_INDICATE_SIGNED_OFF, NO_TEXT, step->user_id);
}
