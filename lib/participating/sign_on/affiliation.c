#include "participating/sign_on/affiliation.h"

#include "agent/refusal.h"
#include "base/words.h"
#include "participating/records/affiliation.h"
#include "participating/records/binding.h"
#include "participating/records/call.h"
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

/* The publisher's publication for that client, or a new one; NULL if there is no room. Other users
 * lose their oldest publication instead, and never take up the room of the served user. */
static struct publication *publication_for(struct step *step, slice client, bool of_aliases,
                                           slice publisher)
{
    struct publication *oldest = NULL;
    size_t count = 0;
    EACH_RECORD (publication, publication, step->store, &publication_type) {
        if (publication->of_aliases == of_aliases && slice_same(publication->client_id, client) &&
            slice_equal(publication->publisher, publisher))
            return publication;
        if (!publication->publisher.size == !publisher.size && !count++)
            oldest = publication;
    }
    if (count >= MAX_PUBLICATIONS && !publisher.size)
        return NULL;
    if (count >= MAX_PUBLICATIONS)
        record_drop(step->store, oldest);
    struct publication *publication = record_new(step->store, &publication_type);
    publication->client_id = client;
    publication->of_aliases = of_aliases;
    publication->publisher = publisher;
    return publication;
}

/* Step 10. A client ID is a URN. Some clients put their MCPTT ID into the tuple's id instead, and
 * are known by their entity tag or their binding. Returns nothing for a client that is not known.
 */
static slice served_client(struct step *step, const struct pidf_tuple *tuple,
                           const struct publication *tagged, bool from_client, bool of_aliases)
{
    slice id = tuple ? tuple->id : NO_TEXT;
    const struct binding *named = id.size ? binding_of_client(step, id) : NULL;
    slice sender = tagged ? tagged->client_id : from_client ? step->client_id : NO_TEXT;
    bool names_another =
        !of_aliases && slice_starts(id, S("urn:")) && slice_starts(sender, S("urn:"));
    if (named)
        return named->client_id;
    if (sender.size && !names_another)
        return sender;
    return step->user.public_id && is_client_id(id) ? id : NO_TEXT;
}

/* 9A.2.2.2.3 step 4: the user profile lists the aliases that the user may activate. */
static enum reason check_aliases(struct step *step, const struct list *items)
{
    for (size_t i = 0; i < items->count; i++) {
        const struct pidf_item *item = items->items[i];
        if (item->kind != PIDF_ALIASES)
            return malformed(step, "PIDF body: it must list either groups or functional aliases");
        if (!step->user.aliases || !list_allows(step, step->user.aliases, item->value))
            return R_NO_ALIAS;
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

/* Step 14c, where N2 has been lowered or a call for help has exceeded it. The client loses the
 * groups that it lists first, but no group in whose call the user is. */
static void reduce_to_n2(struct step *step, slice client, const struct list *items)
{
    size_t count = 0;
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type)
        count += !affiliation->is_alias && clients_wanting(step, affiliation).size;
    uint32_t n2 = step->user.max_affiliations;
    for (size_t i = 0; n2 && count > n2 && i < items->count; i++) {
        slice group = ((const struct pidf_item *)items->items[i])->value;
        struct affiliation *affiliation = find_affiliation(step, group, false);
        if (!affiliation || words_count(clients_wanting(step, affiliation)) != 1 ||
            has_call(step, group) || !remove_affiliation(step, affiliation, client))
            continue;
        tell_owner(step, affiliation);
        count--;
    }
}

/* Steps 11 to 19, or for aliases steps 10 to 17. */
static void replace_list(struct step *step, slice client, bool of_aliases, const struct list *items)
{
    const struct pidf *pidf = step->message->pidf;
    client = of_aliases ? WHOLE_USER : client;
    EACH_RECORD (affiliation, affiliation, step->store, &affiliation_type) /* steps 14a ii, 15 */
        if (affiliation->is_alias == of_aliases && !lists(items, affiliation->target) &&
            remove_affiliation(step, affiliation, client))
            tell_owner(step, affiliation);      /* step 17d */
    for (size_t i = 0; i < items->count; i++) { /* steps 14a i and iii */
        slice target = ((const struct pidf_item *)items->items[i])->value;
        if (!owner_of(step, target).size) {
            note(step, "", "An entry is left out, since no controlling function is known for it.");
            continue;
        }
        if (!has_room_for(step, target, of_aliases)) {
            note(step, of_aliases ? "" : "14c",
                 "An entry is left out, since it is over the limit.");
            continue;
        }
        bool is_new = add_affiliation(step, target, of_aliases, client);
        struct affiliation *affiliation = find_affiliation(step, target, of_aliases);
        bool takes_over = of_aliases && pidf && pidf->take_over && affiliation->pending.size;
        affiliation->take_over |= takes_over;
        if (is_new || takes_over)
            tell_owner(step, affiliation); /* steps 17a to c */
    }
    if (!of_aliases)
        reduce_to_n2(step, client, items);
    notify_subscribers(step, of_aliases, pidf ? pidf->p_id : NO_TEXT); /* steps 18 and 19 */
}

/* 9.3.1.2 allows a tuple for each client. */
static void take_further_tuples(struct step *step, const struct pidf *pidf, bool removes)
{
    for (size_t i = 1; i < pidf->tuples.count; i++) {
        const struct pidf_tuple *tuple = pidf->tuples.items[i];
        slice client = served_client(step, tuple, NULL, false, false);
        if (client.size)
            replace_list(step, client, false, removes ? &(struct list){0} : &tuple->items);
    }
}

static bool lists_only_groups(const struct pidf *pidf)
{
    for (size_t t = 0; t < pidf->tuples.count; t++) {
        const struct list *items = &((const struct pidf_tuple *)pidf->tuples.items[t])->items;
        for (size_t i = 0; i < items->count; i++)
            if (((const struct pidf_item *)items->items[i])->kind != PIDF_GROUPS)
                return false;
    }
    return true;
}

static enum reason check_body(struct step *step, const struct publication *tagged, bool removes,
                              bool of_aliases)
{
    const struct pidf *pidf = step->message->pidf;
    if (has_header(step->sip, H_SIP_IF_MATCH) && !tagged)
        return R_BAD_ENTITY_TAG;
    if (!pidf)
        return tagged || removes ? R_NONE : malformed(step, "a first PUBLISH needs a PIDF body");
    if (!slice_equal(pidf->entity, step->user_id))
        return R_NONE;
    if (pidf->tuples.count > (of_aliases ? 1 : MAX_BINDINGS))
        return malformed(step, "PIDF body: it has too many tuples");
    return of_aliases || lists_only_groups(pidf)
               ? R_NONE
               : malformed(step, "PIDF body: it must list either groups or functional aliases");
}

/* Steps 6 to 8. Returns the new entity tag. */
static slice accept_publish(struct step *step, bool removes)
{
    struct outgoing ok;
    slice etag = begin_published(&ok, step, removes ? 0 : ENDLESS);
    send_message(&ok);
    return etag;
}

void on_affiliation_publish(struct step *step, bool from_server)
{
    static const struct list none;
    const struct pidf *pidf = step->message->pidf;
    bool is_misdirected = pidf && !slice_equal(pidf->entity, step->user_id);
    const struct pidf_tuple *tuple = pidf && !is_misdirected ? list_at(&pidf->tuples, 0) : NULL;
    struct publication *tagged = publication_tagged(step, header_value(step->sip, H_SIP_IF_MATCH));
    bool removes = !header_number(step->sip, H_EXPIRES, 1);
    /* The body outranks the entity tag, since a client may use one tag for all that it publishes.
     */
    bool shows_kind =
        pidf && (pidf->of_aliases || pidf->p_id.size || (tuple && tuple->items.count));
    bool of_aliases = shows_kind ? pidf->of_aliases : tagged && tagged->of_aliases;
    const struct list *items = tuple && !removes ? &tuple->items : &none;
    slice publisher = from_server && !slice_equal(step->message->calling_user_id, step->user_id)
                          ? step->message->calling_user_id
                          : NO_TEXT;
    enter(step, of_aliases ? "9A.2.2.2.3" : "9.2.2.2.3");
    if ((of_aliases && refuse(step, publisher.size ? R_NO_ALIAS : check_aliases(step, items))) ||
        refuse(step, check_endless(step)) || /* step 5 */
        refuse(step, check_body(step, tagged, removes, of_aliases)))
        return;
    slice client = served_client(step, tuple, tagged, !from_server, of_aliases);
    if (is_misdirected || (tuple && !client.size)) {
        slice etag = accept_publish(step, removes);
        if (tagged)
            tagged->etag = etag;
        note(step, is_misdirected ? "9" : "12",
             "The PIDF body is about another entity or an unknown client, so nothing changes.");
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    if (refuse(step, client.size ? R_NONE : R_NO_BINDING))
        return;
    struct publication *publication = publication_for(step, client, of_aliases, publisher);
    if (refuse(step, publication || removes ? R_NONE : R_PUBLICATION_LIMIT))
        return;
    slice etag = accept_publish(step, removes);
    if (publication && removes)
        record_drop(step->store, publication);
    else if (publication)
        publication->etag = etag;
    if (pidf || removes)
        replace_list(step, client, of_aliases, items);
    if (pidf)
        take_further_tuples(step, pidf, removes);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PUBLISHED);
}
