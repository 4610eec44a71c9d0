#include "participating/steps/implicit_affiliation.h"

#include "base/uri.h"
#include "base/words.h"
#include "participating/records/affiliation.h"
#include "participating/records/leg.h"
#include "participating/steps/notifier.h"
#include "participating/steps/owner.h"
#include "procedure/identity.h"

bool lacks_affiliation(struct step *step, slice group)
{
    const struct member *member = group_member(known_group(step, group), step->user_id);
    if (!step->client_id.size)
        return member && !member_is_affiliated(member);
    mcptt_affiliation_status status =
        status_of(find_affiliation(step, group, false), step->client_id);
    return status != MCPTT_AFFILIATION_ACTIVE && status != MCPTT_AFFILIATION_PENDING;
}

enum reason check_affiliation_limit(struct step *step, slice group, bool calls_for_help)
{
    if (!step->client_id.size)
        return step->user.flags & MCPTT_USER_AT_AFFILIATION_LIMIT ? R_AFFILIATION_LIMIT : R_NONE;
    bool is_bounded = step->store->count[KIND_AFFILIATION] < 4 * MAX_AFFILIATIONS;
    return has_room_for(step, group, false) || (calls_for_help && is_bounded) ? R_NONE
                                                                              : R_AFFILIATION_LIMIT;
}

void begin_implicit_affiliation(struct step *step, slice group)
{
    if (step->client_id.size)
        add_affiliation(step, group, false, step->client_id);
}

void affiliate_by_alert(struct step *step, struct leg *leg, slice group)
{
    begin_implicit_affiliation(step, group);
    served(leg)->group = join(step->arena, group, S(" "), step->client_id);
}

/* 9.2.2.2.13 and 9.2.2.2.14. Neither clause sends a PUBLISH. Without one, the two servers disagree
 * if the request has crossed a PUBLISH that lacked the group, or the client's log-off. */
void end_implicit_affiliation(struct step *step, slice group, bool is_granted)
{
    slice client = step->client_id;
    if (!client.size) {
        if (is_granted && !step->store->count[KIND_BINDING])
            indicate(step, MCPTT_INDICATE_IMPLICIT_AFFILIATION, group, step->user_id);
        return;
    }
    add_affiliation(step, group, false, client);
    struct affiliation *affiliation = find_affiliation(step, group, false);
    words_remove(step->arena, &affiliation->pending, client); /* 9.2.2.2.14 step 1 */
    if (!binding_of_client(step, client))
        words_remove(step->arena, &affiliation->active, client);
    else if (is_granted)
        words_add(step->arena, &affiliation->active, client); /* 9.2.2.2.13 step 1 */
    tell_owner(step, affiliation);
    notify_subscribers(step, false, NO_TEXT); /* 9.2.2.2.13 step 2 */
}

/* The owner takes a PUBLISH without an entity tag as a sign that the client may have restarted. */
static void publish_afresh(struct step *step, struct affiliation *affiliation, slice client)
{
    if (!affiliation || !words_have(clients_wanting(step, affiliation), client))
        return;
    affiliation->etag = NO_TEXT;
    tell_owner(step, affiliation);
}

void publish_affiliation_afresh(struct step *step, slice client_id, slice group)
{
    publish_afresh(step, find_affiliation(step, group, false), client_id);
}

void affiliate_as_configured(struct step *step, const struct binding *binding,
                             bool may_have_restarted)
{
    slice client = binding->client_id;
    bool has_changed = may_have_restarted;
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type)
        if (may_have_restarted)
            publish_afresh(step, affiliation, client);
    for (const char *const *entry = step->user.implicit_groups; entry && *entry; entry++) {
        slice group = identity_of(step, slice_of(*entry));
        require(step, uri_is_valid(group),
                "user.implicit_groups holds something that is not a URI");
        bool is_leaving = !may_have_restarted && status_of(find_affiliation(step, group, false),
                                                           client) == MCPTT_AFFILIATION_ENDING;
        /* Steps 8 to 10. The groups that would exceed N2 are left out. */
        if (is_leaving || !owner_of(step, group).size || !has_room_for(step, group, false) ||
            !add_affiliation(step, group, false, client))
            continue;
        tell_owner(step, find_affiliation(step, group, false)); /* step 11 */
        has_changed = true;
    }
    if (has_changed)
        notify_subscribers(step, false, NO_TEXT);
}

void end_affiliations_of(struct step *step, const struct binding *binding, bool was_last)
{
    bool had_aliases = false;
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type) {
        slice client = affiliation->is_alias ? WHOLE_USER : binding->client_id;
        if ((affiliation->is_alias && !was_last) || !remove_affiliation(step, affiliation, client))
            continue;
        had_aliases |= affiliation->is_alias;
        tell_owner(step, affiliation);
    }
    EACH_RECORD (publication, publication, step->store, &publication_type)
        if (was_last || slice_same(publication->client_id, binding->client_id))
            record_drop(step->store, publication);
    notify_subscribers(step, false, NO_TEXT);
    if (had_aliases)
        notify_subscribers(step, true, NO_TEXT);
}
