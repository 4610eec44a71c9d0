#include "participating/sign_on/affiliation.h"

#include "agent/refusal.h"
#include "participating/records/affiliation.h"
#include "participating/records/binding.h"
#include "participating/steps/notifier.h"
#include "participating/steps/owner.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/subscription.h"

static struct publication *publication_tagged(struct step *step, slice etag)
{
    EACH_RECORD (publication, publication, step->store, &publication_type)
        if (slice_equal(publication->etag, etag))
            return publication;
    return NULL;
}

static struct publication *publication_of(struct step *step, slice client, bool of_aliases)
{
    EACH_RECORD (publication, publication, step->store, &publication_type)
        if (publication->of_aliases == of_aliases && slice_same(publication->client_id, client))
            return publication;
    return NULL;
}

/* The tuple names it. A client that gives its tuple another id is known by its binding. */
static slice client_concerned(struct step *step, const struct pidf_tuple *tuple, bool is_own)
{
    const struct binding *named = tuple ? binding_of_client(step, tuple->id) : NULL;
    if (named)
        return named->client_id;
    if (is_own && step->client_id.size)
        return step->client_id;
    return tuple && step->user.public_id && is_client_id(tuple->id) ? tuple->id : NO_TEXT;
}

static enum reason check_targets(struct step *step, const struct list *items, bool of_aliases)
{
    for (size_t i = 0; i < items->count; i++) {
        const struct pidf_item *item = items->items[i];
        if (item->kind != (of_aliases ? PIDF_ALIASES : PIDF_GROUPS))
            return malformed(step, "PIDF body: it must list either groups or functional aliases");
        if (of_aliases &&
            !(step->user.aliases && list_allows(step, step->user.aliases, item->value)))
            return R_NO_ALIAS;
        if (!controlling_function(step, MCPTT_CALL_PREARRANGED, known_group(step, item->value))
                 .size)
            return R_NO_CONTROLLER;
    }
    return R_NONE;
}

static bool lists(const struct list *items, slice target)
{
    for (size_t i = 0; i < items->count; i++)
        if (slice_equal(((const struct pidf_item *)items->items[i])->value, target))
            return true;
    return false;
}

/* Steps 6 to 9. What would pass N2 is left out, the last listed first. */
static void set_wanted(struct step *step, slice client, bool of_aliases, const struct list *items)
{
    const struct pidf *pidf = step->message->pidf;
    client = of_aliases ? WHOLE_USER : client;
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type)
        if (affiliation->is_alias == of_aliases && !lists(items, affiliation->target) &&
            remove_affiliation(step, affiliation, client))
            tell_owner(step, affiliation);
    for (size_t i = 0; i < items->count; i++) {
        slice target = ((const struct pidf_item *)items->items[i])->value;
        if (!has_room_for(step, target, of_aliases)) {
            note(step, "", "A group is left out, since the user would pass N2.");
            continue;
        }
        bool is_new = add_affiliation(step, target, of_aliases, client);
        struct affiliation *affiliation = find_affiliation(step, target, of_aliases);
        bool takes_over = of_aliases && pidf && pidf->take_over && affiliation->pending.size;
        affiliation->take_over |= takes_over;
        if (is_new || takes_over)
            tell_owner(step, affiliation);
    }
    notify_subscribers(step, of_aliases, pidf ? pidf->p_id : NO_TEXT);
}

static enum reason check_body(struct step *step, const struct publication *tagged, bool removes)
{
    const struct pidf *pidf = step->message->pidf;
    if (has_header(step->sip, H_SIP_IF_MATCH) && !tagged)
        return R_BAD_ENTITY_TAG;
    if (!pidf)
        return tagged || removes ? R_NONE : malformed(step, "a first PUBLISH needs a PIDF body");
    return slice_equal(pidf->entity, step->user_id) && pidf->tuples.count <= 1
               ? R_NONE
               : malformed(step, "PIDF body: it must be about the served user, with one tuple");
}

void on_affiliation_publish(struct step *step, bool is_own)
{
    static const struct list none;
    const struct pidf *pidf = step->message->pidf;
    const struct pidf_tuple *tuple = pidf ? list_at(&pidf->tuples, 0) : NULL;
    struct publication *publication =
        publication_tagged(step, header_value(step->sip, H_SIP_IF_MATCH));
    bool removes = !header_number(step->sip, H_EXPIRES, 1);
    bool of_aliases = publication ? publication->of_aliases : pidf && pidf->of_aliases;
    const struct list *items = tuple && !removes ? &tuple->items : &none;
    slice client = publication ? publication->client_id : client_concerned(step, tuple, is_own);
    enter(step, of_aliases ? "9A.2.2.2.3" : "9.2.2.2.3");
    if (refuse(step, of_aliases && !is_own ? R_NO_ALIAS : check_endless(step)) ||
        refuse(step, check_body(step, publication, removes)) ||
        refuse(step, client.size ? check_targets(step, items, of_aliases) : R_NO_BINDING))
        return;
    publication = publication_of(step, client, of_aliases);
    if (refuse(step,
               publication || removes || step->store->count[KIND_PUBLICATION] < MAX_PUBLICATIONS
                   ? R_NONE
                   : R_PUBLICATION_LIMIT))
        return;

    struct outgoing ok;
    publication = publication ? publication : record_new(step->store, &publication_type);
    publication->client_id = client;
    publication->of_aliases = of_aliases;
    publication->etag = begin_published(&ok, step, removes ? 0 : ENDLESS);
    send_message(&ok); /* step 4 */
    if (removes)
        record_drop(step->store, publication);
    if (pidf || removes)
        set_wanted(step, client, of_aliases, items);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PUBLISHED);
}
