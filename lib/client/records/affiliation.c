#include "client/records/affiliation.h"

#include "decision/timer.h"

#define L(member) FIELD_OF(struct listing, member, 0)
static const struct record_field listing_fields[] = {
    L(user),    L(client_id), L(is_own),    L(of_aliases), L(etag),          L(p_id),
    L(publish), L(is_due),    L(take_over), L(timer),      L(renewal_timer), L(is_renewal)};
const struct record_type listing_type =
    RECORD_TYPE(KIND_PUBLICATION, struct listing, listing_fields);

#define E(member, limit) FIELD_OF(struct listed, member, limit)
static const struct record_field listed_fields[] = {
    E(listing, 0), E(target, 0), E(status, MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE + 1),
    E(wish, WISHES), E(was_notified, 0)};
const struct record_type listed_type = RECORD_TYPE(KIND_AFFILIATION, struct listed, listed_fields);

struct listing *listing_entry(struct step *step, slice user, slice client_id, bool of_aliases)
{
    EACH_RECORD (listing, listing, step->store, &listing_type)
        if (listing->of_aliases == of_aliases && slice_equal(listing->user, user) &&
            slice_same(listing->client_id, client_id))
            return listing;
    struct listing *listing = record_new(step->store, &listing_type);
    listing->user = user;
    listing->client_id = client_id;
    listing->is_own = slice_equal(user, step->user_id);
    listing->of_aliases = of_aliases;
    return listing;
}

static slice name_of(struct arena *arena, const struct listing *listing, slice target)
{
    return join(arena, number_text(arena, id_of(listing)), S(" lists "), target);
}

struct listed *listed_find(struct store *store, const struct listing *listing, slice target)
{
    return record_find(store, &listed_type, BY_NAME, name_of(store->arena, listing, target));
}

struct listed *own_listed(struct store *store, slice target)
{
    EACH_RECORD (listing, listing, store, &listing_type) {
        struct listed *listed = listing->is_own ? listed_find(store, listing, target) : NULL;
        if (listed)
            return listed;
    }
    return NULL;
}

struct listed *listed_entry(struct step *step, const struct listing *listing, slice target)
{
    struct listed *listed = listed_find(step->store, listing, target);
    if (!listed) {
        listed = record_new(step->store, &listed_type);
        listed->listing = id_of(listing);
        listed->target = target;
        record_index(step->store, listed, BY_NAME, name_of(step->arena, listing, target));
    }
    return listed;
}

void set_status(struct step *step, const struct listing *listing, struct listed *listed,
                mcptt_affiliation_status status)
{
    if (listed->status != status) {
        mcptt_indication *change =
            indicate(step, listing->of_aliases ? MCPTT_INDICATE_ALIAS : MCPTT_INDICATE_AFFILIATION,
                     listing->of_aliases ? NO_TEXT : listed->target, listing->user);
        change->alias = listing->of_aliases ? keep(step, listed->target) : NULL;
        change->client_id = keep(step, listing->client_id);
        change->affiliation = status;
    }
    listed->status = status;
    if (!status && !listed->wish)
        record_drop(step->store, listed);
}

void listing_drop(struct step *step, struct listing *listing)
{
    EACH_RECORD (listed, listed, step->store, &listed_type) {
        if (listed->listing != id_of(listing))
            continue;
        listed->wish = NO_WISH;
        set_status(step, listing, listed, MCPTT_AFFILIATION_NONE);
    }
    timer_stop(step, &listing->timer);
    timer_stop(step, &listing->renewal_timer);
    record_drop(step->store, listing);
}

bool is_settled(struct step *step, const struct listing *listing)
{
    EACH_RECORD (listed, listed, step->store, &listed_type)
        if (listed->listing == id_of(listing) &&
            (listed->wish || listed->status == MCPTT_AFFILIATION_PENDING ||
             listed->status == MCPTT_AFFILIATION_ENDING))
            return false;
    return true;
}
