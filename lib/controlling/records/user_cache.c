#include "controlling/records/user_cache.h"

#include "controlling/records/affiliation.h"
#include "procedure/bodies.h"

#define R(member) FIELD_OF(struct cached_user, member, 0)
static const struct record_field cached_user_fields[] = {R(user), R(emergency), R(imminent_peril),
                                                         R(alert), R(location)};
const struct record_type cached_user_type =
    RECORD_TYPE(KIND_USER, struct cached_user, cached_user_fields);

/* The user's leg has their MCPTT ID for its name, so this needs another. */
static slice entry_name(struct step *step, slice user)
{
    return join(step->arena, S("raised "), user_of(user), NO_TEXT);
}

struct cached_user *cache_find(struct step *step, slice user)
{
    if (!step->store->count[KIND_USER])
        return NULL;
    return record_find(step->store, &cached_user_type, BY_NAME, entry_name(step, user));
}

struct cached_user *cache_entry(struct step *step, slice user)
{
    struct cached_user *cached = cache_find(step, user);
    if (!cached) {
        cached = record_new(step->store, &cached_user_type);
        cached->user = user;
        record_index(step->store, cached, BY_NAME, entry_name(step, user));
    }
    return cached;
}

void cache_drop_if_empty(struct step *step, struct cached_user *cached)
{
    if (!cached->emergency && !cached->imminent_peril && !cached->alert)
        record_drop(step->store, cached);
}

bool cache_position(struct step *step, struct cached_user *cached)
{
    slice position = location_of(step->message);
    bool is_new = position.size && !slice_equal(position, cached->location);
    cached->location = slice_or(position, cached->location);
    return is_new;
}

bool has_raised_priority(struct step *step, slice user)
{
    const struct cached_user *cached = cache_find(step, user);
    return cached && (cached->emergency || cached->imminent_peril);
}

size_t count_raising_users(struct step *step)
{
    size_t count = 0;
    EACH_RECORD (cached_user, cached, step->store, &cached_user_type)
        count += cached->emergency || cached->imminent_peril;
    return count;
}

bool has_alert(struct step *step, slice user)
{
    const struct cached_user *cached = user.size ? cache_find(step, user) : NULL;
    return cached && cached->alert;
}

uint32_t alert_digest(struct step *step, slice user)
{
    const struct cached_user *cached = user.size ? cache_find(step, user) : NULL;
    return cached && cached->alert
               ? (uint32_t)siphash((struct hash_key){{0, 0}}, cached->location) | 1
               : 0;
}
