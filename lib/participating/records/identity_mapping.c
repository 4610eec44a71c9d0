#include "participating/records/identity_mapping.h"

#include "base/uri.h"
#include "decision/timer.h"
#include "procedure/session_identity.h"

enum {
    MAX_MAPPINGS = 32
};

static const struct record_field fields[] = {
    FIELD_OF(struct mapping, focus, 0),
    FIELD_OF(struct mapping, priority, MCPTT_PRIORITY_EMERGENCY + 1),
    FIELD_OF(struct mapping, expires_ms, 0)};
const struct record_type identity_mapping = RECORD_TYPE(KIND_LASTING, struct mapping, fields);

/* 6.3.2.2.3 step 4e: the parameters of the focus's URI go on, except those that route to it. */
static slice copied_parameters(struct step *step, slice focus)
{
    static const slice of_the_route[] = {
        STATIC_S("gr"), STATIC_S("transport"), STATIC_S("maddr"),   STATIC_S("ttl"), STATIC_S("lr"),
        STATIC_S("ob"), STATIC_S("method"),    STATIC_S("isfocus"), STATIC_S("node")};
    slice carried = NO_TEXT;
    slice rest = uri_split(focus).parameters;
    for (int count = 0; rest.size && count < 16; count++) {
        slice item = slice_cut(&rest, ';');
        bool wanted = item.size > 0;
        for (size_t i = 0; i < COUNT_OF(of_the_route); i++)
            wanted = wanted && !parameter_find(item, of_the_route[i], NULL);
        if (wanted)
            carried = join(step->arena, carried, S(";"), item);
    }
    return carried;
}

static void make_room(struct step *step)
{
    if (step->store->count[KIND_LASTING] < MAX_MAPPINGS)
        return;
    EACH_RECORD (mapping, oldest, step->store, &identity_mapping) {
        if (!has_call(step, text_of(oldest, BY_NAME))) {
            record_drop(step->store, oldest);
            return;
        }
    }
}

/* The user's last identity for each group is kept, so that they can rejoin. */
static void remember(struct step *step, slice group, slice key, slice focus)
{
    struct mapping *mapping = record_find(step->store, &identity_mapping, BY_NAME, group);
    if (!group.size)
        return;
    if (!mapping || !slice_equal(text_of(mapping, BY_KEY), key)) {
        if (mapping)
            record_drop(step->store, mapping);
        make_room(step);
        mapping = record_new(step->store, &identity_mapping);
        record_index(step->store, mapping, BY_KEY, key);
        record_index(step->store, mapping, BY_NAME, group);
    }
    mapping->focus = focus;
}

/* Another of the user's devices may be starting the call. A group has one identity for them all. */
static slice key_for_new_call(struct step *step, slice group)
{
    EACH_RECORD (call, call, step->store, &served_call)
        if (group.size && call->originating && !call->established &&
            slice_equal(call->group, group) && step->store->count[KIND_BINDING] > 1)
            return uri_split(call->identity).user;
    return new_session_key(step);
}

slice map_identity(struct step *step, slice group, slice focus)
{
    const struct mapping *known = record_find(step->store, &identity_mapping, BY_NAME, group);
    focus = uri_without_headers(focus);
    slice key = known && slice_equal(known->focus, focus) ? text_of(known, BY_KEY)
                                                          : key_for_new_call(step, group);
    remember(step, group, key, focus);
    return session_identity(step, key, copied_parameters(step, focus));
}

slice key_for_placed_call(struct step *step, const struct call *call)
{
    EACH_RECORD (call, other, step->store, &served_call)
        if (other != call && call->group.size && slice_equal(other->group, call->group))
            return uri_split(other->identity).user;
    return new_session_key(step);
}

void remember_identity(struct step *step, const struct call *call, slice focus)
{
    remember(step, call->group, uri_split(call->identity).user, focus);
}

struct mapping *mapping_of(struct step *step, slice identity)
{
    return record_find(step->store, &identity_mapping, BY_KEY, uri_split(identity).user);
}

void follow_focus(struct step *step, const struct call *call)
{
    const struct leg *leg =
        call && call->group.size ? record_get(step->store, &call_leg, call->focus) : NULL;
    struct mapping *mapping = leg && leg->confirmed ? mapping_of(step, call->identity) : NULL;
    if (mapping)
        mapping->focus = leg->dialog.target;
}

void forget_identity(struct step *step, slice identity)
{
    struct mapping *mapping = mapping_of(step, identity);
    if (mapping)
        record_drop(step->store, mapping);
}

void let_identity_expire(struct step *step, const struct call *call)
{
    struct mapping *mapping = mapping_of(step, call->identity);
    if (!mapping)
        return;
    mapping->priority = call->priority;
    mapping->expires_ms = 0;
    expire_identities(step);
}

void expire_identities(struct step *step)
{
    step->tidy_at_ms = 0;
    EACH_RECORD (mapping, mapping, step->store, &identity_mapping) {
        if (has_call(step, text_of(mapping, BY_NAME)))
            continue;
        if (!mapping->expires_ms)
            mapping->expires_ms = step->context.now_ms + seconds(step->config.rejoin_time_s);
        if (mapping->expires_ms <= step->context.now_ms)
            record_drop(step->store, mapping);
        else if (!step->tidy_at_ms || mapping->expires_ms < step->tidy_at_ms)
            step->tidy_at_ms = mapping->expires_ms;
    }
}
