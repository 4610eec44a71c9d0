#include "controlling/records/user_cache.h"

#define R(member) FIELD_OF(struct cached_user, member, 0)
static const struct record_field cached_user_fields[] = {R(user), R(emergency), R(imminent_peril),
                                                         R(alert), R(location)};
const struct record_type cached_user_type =
    RECORD_TYPE(KIND_USER, struct cached_user, cached_user_fields);

/* The user's leg has their MCPTT ID for its name, so this needs another. */
static slice entry_name(struct step *step, slice user)
{
    return join(step->arena, S("raised "), user, NO_TEXT);
}

struct cached_user *cache_find(struct step *step, slice user)
{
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

void cache_tidy(struct step *step, struct cached_user *cached)
{
    if (!cached->emergency && !cached->imminent_peril && !cached->alert)
        record_drop(step->store, cached);
}
