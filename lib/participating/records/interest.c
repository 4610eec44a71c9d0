#include "participating/records/interest.h"

#include "base/words.h"
#include "procedure/identity.h"

#define F(member) FIELD_OF(struct interest, member, 0)
static const struct record_field fields[] = {
    F(target), F(owner),     F(is_alias),      F(pending), F(active),
    F(ending), F(take_over), F(may_take_over), F(etag),    F(p_id),
    F(is_due), F(publish),   F(subscription),  F(timer),   F(failures)};
const struct record_type interest_type = RECORD_TYPE(KIND_AFFILIATION, struct interest, fields);

#define P(member) FIELD_OF(struct publication, member, 0)
static const struct record_field publication_fields[] = {P(client_id), P(of_aliases), P(etag)};
const struct record_type publication_type =
    RECORD_TYPE(KIND_PUBLICATION, struct publication, publication_fields);

static slice name_of(struct step *step, slice target, bool is_alias)
{
    return join(step->arena, is_alias ? S("alias ") : S("group "), target, NO_TEXT);
}

struct interest *interest_find(struct step *step, slice target, bool is_alias)
{
    return step->store->count[KIND_AFFILIATION]
               ? record_find(step->store, &interest_type, BY_NAME, name_of(step, target, is_alias))
               : NULL;
}

mcptt_affiliation_status status_of(const struct interest *interest, slice client)
{
    if (!interest)
        return MCPTT_AFFILIATION_NONE;
    if (words_have(interest->active, client))
        return MCPTT_AFFILIATION_ACTIVE;
    if (words_have(interest->pending, client))
        return MCPTT_AFFILIATION_PENDING;
    if (interest->may_take_over)
        return MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE;
    return words_have(interest->ending, client) ? MCPTT_AFFILIATION_ENDING : MCPTT_AFFILIATION_NONE;
}

slice clients_wanting(struct step *step, const struct interest *interest)
{
    return join(step->arena, interest->active, interest->pending, NO_TEXT);
}

static bool is_wanted(const struct interest *interest)
{
    return interest && (interest->active.size || interest->pending.size);
}

bool has_room_for(struct step *step, slice target, bool is_alias)
{
    size_t wanted = 0;
    size_t held = 0;
    if (is_wanted(interest_find(step, target, is_alias)))
        return true;
    EACH_RECORD (interest, interest, step->store, &interest_type) {
        held += interest->is_alias == is_alias;
        wanted += interest->is_alias == is_alias && is_wanted(interest);
    }
    uint32_t n2 = is_alias ? 0 : step->user.max_affiliations;
    bool is_at_limit =
        (n2 && wanted >= n2) || (!is_alias && step->user.flags & MCPTT_USER_AT_AFFILIATION_LIMIT);
    /* Those that are ending are held for a while yet. */
    return !is_at_limit && wanted < MAX_INTERESTS && held < (size_t)2 * MAX_INTERESTS;
}

bool interest_add(struct step *step, slice target, bool is_alias, slice client)
{
    struct interest *interest = interest_find(step, target, is_alias);
    if (!interest) {
        interest = record_new(step->store, &interest_type);
        interest->target = target;
        interest->is_alias = is_alias;
        interest->owner =
            controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, target));
        record_index(step->store, interest, BY_NAME, name_of(step, target, is_alias));
    }
    words_remove(step->arena, &interest->ending, client);
    interest->may_take_over = false;
    return !words_have(interest->active, client) &&
           words_add(step->arena, &interest->pending, client);
}

bool interest_remove(struct step *step, struct interest *interest, slice client)
{
    bool was_wanted = words_remove(step->arena, &interest->active, client) ||
                      words_remove(step->arena, &interest->pending, client) ||
                      interest->may_take_over;
    interest->may_take_over = false;
    if (was_wanted)
        words_add(step->arena, &interest->ending, client);
    return was_wanted;
}
