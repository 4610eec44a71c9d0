#include "participating/records/affiliation.h"

#include "base/words.h"
#include "procedure/identity.h"

#define F(member) FIELD_OF(struct affiliation, member, 0)
static const struct record_field fields[] = {
    F(target),       F(owner),         F(is_alias), F(pending),       F(active),     F(ending),
    F(take_over),    F(may_take_over), F(etag),     F(p_id),          F(is_due),     F(publish),
    F(subscription), F(timer),         F(failures), F(renewal_timer), F(was_refused)};
const struct record_type affiliation_type =
    RECORD_TYPE(KIND_AFFILIATION, struct affiliation, fields);

#define P(member) FIELD_OF(struct publication, member, 0)
static const struct record_field publication_fields[] = {P(client_id), P(of_aliases), P(etag),
                                                         P(publisher)};
const struct record_type publication_type =
    RECORD_TYPE(KIND_PUBLICATION, struct publication, publication_fields);

static slice name_of(struct step *step, slice target, bool is_alias)
{
    return join(step->arena, is_alias ? S("alias ") : S("group "), target, NO_TEXT);
}

struct affiliation *find_affiliation(struct step *step, slice target, bool is_alias)
{
    return step->store->count[KIND_AFFILIATION]
               ? record_find(step->store, &affiliation_type, BY_NAME,
                             name_of(step, target, is_alias))
               : NULL;
}

mcptt_affiliation_status status_of(const struct affiliation *affiliation, slice client)
{
    if (!affiliation)
        return MCPTT_AFFILIATION_NONE;
    if (words_have(affiliation->active, client))
        return MCPTT_AFFILIATION_ACTIVE;
    if (words_have(affiliation->pending, client))
        return MCPTT_AFFILIATION_PENDING;
    if (affiliation->may_take_over)
        return MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE;
    return words_have(affiliation->ending, client) ? MCPTT_AFFILIATION_ENDING
                                                   : MCPTT_AFFILIATION_NONE;
}

slice clients_wanting(struct step *step, const struct affiliation *affiliation)
{
    return join(step->arena, affiliation->active, affiliation->pending, NO_TEXT);
}

static bool is_wanted(const struct affiliation *affiliation)
{
    return affiliation && (affiliation->active.size || affiliation->pending.size);
}

bool has_room_for(struct step *step, slice target, bool is_alias)
{
    size_t wanted = 0;
    size_t held = 0;
    if (is_wanted(find_affiliation(step, target, is_alias)))
        return true;
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type) {
        held += affiliation->is_alias == is_alias;
        wanted += affiliation->is_alias == is_alias && is_wanted(affiliation);
    }
    uint32_t n2 = is_alias ? 0 : step->user.max_affiliations;
    bool is_at_limit =
        (n2 && wanted >= n2) || (!is_alias && step->user.flags & MCPTT_USER_AT_AFFILIATION_LIMIT);
    /* Those that are ending are held for a while yet. */
    return !is_at_limit && wanted < MAX_AFFILIATIONS && held < (size_t)2 * MAX_AFFILIATIONS;
}

slice owner_of(const struct step *step, slice target)
{
    return controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, target));
}

bool add_affiliation(struct step *step, slice target, bool is_alias, slice client)
{
    struct affiliation *affiliation = find_affiliation(step, target, is_alias);
    if (!affiliation) {
        affiliation = record_new(step->store, &affiliation_type);
        affiliation->target = target;
        affiliation->is_alias = is_alias;
        affiliation->owner = owner_of(step, target);
        record_index(step->store, affiliation, BY_NAME, name_of(step, target, is_alias));
    }
    words_remove(step->arena, &affiliation->ending, client);
    affiliation->may_take_over = false;
    return !words_have(affiliation->active, client) &&
           words_add(step->arena, &affiliation->pending, client);
}

bool remove_affiliation(struct step *step, struct affiliation *affiliation, slice client)
{
    bool was_wanted = words_remove(step->arena, &affiliation->active, client) ||
                      words_remove(step->arena, &affiliation->pending, client) ||
                      affiliation->may_take_over;
    affiliation->may_take_over = false;
    if (was_wanted)
        words_add(step->arena, &affiliation->ending, client);
    return was_wanted;
}
