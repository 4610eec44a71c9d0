#include "controlling/affiliation/owner.h"

#include "agent/accept.h"
#include "agent/drop.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "controlling/affiliation/change.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/subscription.h"
#include "controlling/steps/affiliation_notifier.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/subscription.h"

/* Steps 4 and 5 of 9.2.2.3.3 and 9.2.2.3.4, and their twins for an alias. */
static enum reason check_member(struct step *step, slice user, bool needs_membership)
{
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason || (reason = check_readable(step, step->info, I_CALLING_USER)))
        return reason;
    bool is_allowed = needs_membership ? member_of(step, user) != NULL : user.size > 0;
    return known_group(step, step->message->requested_id) && is_allowed ? R_NONE
                                                                        : R_CANNOT_AFFILIATE;
}

/* The tuple of the PUBLISH that is about the user, or NULL. */
static const struct pidf_tuple *tuple_of_user(struct step *step, slice user)
{
    const struct pidf *pidf = step->message->pidf;
    if (!pidf || !slice_equal(pidf->entity, group_id(step)))
        return NULL;
    for (size_t i = 0; i < pidf->tuples.count; i++) {
        const struct pidf_tuple *tuple = pidf->tuples.items[i];
        if (is_item_of_user(step, tuple, list_at(&tuple->items, 0), user))
            return tuple;
    }
    return NULL;
}

/* The clients that the user is to have. A refresh has no body, and keeps them. */
static enum reason read_clients(struct step *step, const struct affiliated_user *entry,
                                const struct pidf_tuple *tuple, slice *clients)
{
    const struct pidf *pidf = step->message->pidf;
    *clients = NO_TEXT;
    if (!header_number(step->sip, H_EXPIRES, 0) || (pidf && !tuple))
        return R_NONE;
    if (!pidf && entry && has_header(step->sip, H_SIP_IF_MATCH)) {
        *clients = entry->clients;
        return R_NONE;
    }
    if (!pidf)
        return malformed(step, "a first PUBLISH needs a PIDF body");
    if (pidf->of_aliases != group_is_alias(step->group))
        return R_CANNOT_AFFILIATE;
    if (group_is_alias(step->group))
        words_add(step->arena, clients, HOLDER);
    for (size_t i = 0; i < tuple->items.count && !group_is_alias(step->group); i++) {
        const struct pidf_item *item = tuple->items.items[i];
        if (item->kind == PIDF_CLIENTS)
            words_add(step->arena, clients, item->value);
    }
    return words_count(*clients) > MAX_CLIENTS ? R_PUBLICATION_LIMIT : R_NONE;
}

/* The holder of longest standing if the alias has as many holders as it may have, or else NULL. */
static struct affiliated_user *first_holder_if_full(struct step *step)
{
    struct affiliated_user *first = NULL;
    size_t found = 0;
    EACH_RECORD (affiliated_user, entry, step->store, &affiliated_user_type) {
        if (!entry->clients.size || !member_of(step, entry->user))
            continue;
        first = first ? first : entry;
        if (++found == step->group->config.max_participants)
            return first;
    }
    return NULL;
}

static bool asks_for_take_over(const struct step *step, const struct pidf_tuple *tuple)
{
    const struct pidf_item *item = tuple ? list_at(&tuple->items, 0) : NULL;
    return (tuple && step->message->pidf->take_over) ||
           (item && item->status == MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE);
}

/* 9A.2.2.3.3 steps 5 and 6, for a user who does not hold the alias yet. Returns false after a
 * refusal. */
static bool make_room_for_holder(struct step *step, slice user, const struct pidf_tuple *tuple)
{
    struct affiliated_user *first = first_holder_if_full(step);
    bool takes_over = asks_for_take_over(step, tuple);
    bool may_take_over =
        member_of(step, user)->allow & step->group->config.allow & MCPTT_ALLOW_TAKE_OVER;
    if (first && !takes_over) {
        note(step, "5", "The alias has as many holders as it may have.");
        refuse(step, R_ALIAS_FULL);
        if (may_take_over && tuple) { /* the indication of 9A.2.2.3.2 */
            struct affiliated_user *entry = affiliation_entry(step, user);
            entry->may_take_over = true;
            entry->p_id = step->message->pidf->p_id;
            notify_of_affiliation(step, entry);
        }
        return false;
    }
    if (takes_over && !may_take_over) {
        note(step, "6", "The alias or the user's profile does not allow a take-over.");
        refuse(step, first ? R_ALIAS_FULL : R_NO_ALIAS);
        return false;
    }
    if (first) {
        note(step, "6", "The alias is taken over from the user who has held it longest.");
        first->clients = first->p_id = NO_TEXT;
        notify_of_affiliation(step, first);
        affiliation_drop_if_empty(step, first);
    }
    return true;
}

/* 9.2.2.3.3 and 9A.2.2.3.3. Step numbers are those of the first. */
void on_owner_publish(struct step *step)
{
    slice user = step->message->calling_user_id; /* step 2 */
    const struct pidf *pidf = step->message->pidf;
    const struct pidf_tuple *tuple = tuple_of_user(step, user);
    struct affiliated_user *entry = affiliation_find(step, user);
    uint32_t expires_s = header_number(step->sip, H_EXPIRES, 0);
    bool is_alias = group_is_alias(step->group);
    bool is_tagged = has_header(step->sip, H_SIP_IF_MATCH);
    const char *clause = is_alias ? "9A.2.2.3.3" : "9.2.2.3.3";
    slice clients = NO_TEXT;
    enter(step, clause);
    set_subject(step, group_id(step));
    if (refuse(step, check_event(step, PACKAGE_PRESENCE)) ||
        refuse(step, check_endless(step)) ||                              /* step 3 */
        refuse(step, check_member(step, user, !is_alias || expires_s)) || /* steps 4 and 5 */
        refuse(step, check_entity_tag(step, entry ? entry->etag : NO_TEXT)) ||
        refuse(step, read_clients(step, entry, tuple, &clients)))
        return;
    if (is_alias && clients.size && !published_clients(step, user).size &&
        !make_room_for_holder(step, user, tuple))
        return;

    struct outgoing ok;
    slice etag = begin_published(&ok, step, expires_s); /* step 6 */
    send_message(&ok);
    if (pidf && !tuple) {
        note(step, is_alias ? "8-9" : "7-8", "The PIDF body is about another entity or user.");
        if (entry && is_tagged)
            entry->etag = etag;
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    entry = affiliation_entry(step, user);
    entry->etag = etag;
    entry->p_id = pidf ? pidf->p_id : NO_TEXT; /* step 12 */
    entry->may_take_over = false;
    if (is_alias) { /* 9A.2.2.3.3 steps 11 to 14 */
        entry->clients = clients;
        notify_of_affiliation(step, entry);
    } else { /* steps 10, 11 and 13. A first publication may follow a restart. */
        set_clients(step, entry, clients, !is_tagged);
    }
    affiliation_drop_if_empty(step, entry);
    enter(step, clause);
    if (!clients.size && member_is_affiliated(member_of(step, user)))
        note(step, "", "The host has marked the member as affiliated, and that still holds.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_PUBLISHED);
}

void on_owner_subscription_ended(struct step *step, struct leg *leg)
{
    struct affiliated_user *entry = affiliation_find(step, subscription_on(leg)->peer);
    leg_drop(step, leg);
    if (!entry || entry->subscription != id_of(leg))
        return;
    entry->subscription = 0;
    entry->may_take_over = false;
    affiliation_drop_if_empty(step, entry);
}

static void end_with(struct step *step, struct leg *leg, slice state)
{
    if (step->group)
        send_affiliation_notify(step, leg, state);
    on_owner_subscription_ended(step, leg);
}

void on_owner_subscription_due(struct step *step, struct leg *leg)
{
    end_with(step, leg, TIMED_OUT);
    enter(step, group_is_alias(step->group) ? "9A.2.2.3.5" : "9.2.2.3.5");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
}

/* 9A.2.2.3.7: the filter names the alias itself, or the request names no user. */
static bool asks_for_holders(struct step *step)
{
    const mcptt_message *request = step->message;
    return group_is_alias(known_group(step, request->requested_id)) &&
           (!request->calling_user_id.size ||
            uri_same_identity(step->arena, request->filtered_tuple, request->requested_id));
}

static enum reason check_subscriber(struct step *step, slice user)
{
    slice filtered = step->message->filtered_tuple;
    enum reason reason = check_member(step, user, true);
    if (!reason && !filtered.size && view_part(step->sip, BODY_FILTER))
        return R_UNSUPPORTED_CALL; /* the group's dynamic data (9.2.2.3.9) */
    if (!reason && filtered.size && !uri_same_identity(step->arena, filtered, user))
        return R_NOT_THEIR_OWN;
    return reason;
}

/* A user has one subscription. Their participating function may have lost the earlier one. */
static struct leg *accept_subscription(struct step *step, slice user)
{
    struct leg *leg = leg_accept_as(step, &presence_leg, server_contact(step));
    leg->package = PACKAGE_PRESENCE;
    *subscription_on(leg) = (struct subscription){FOR_AFFILIATION, .peer = user};
    if (!user.size || !header_number(step->sip, H_EXPIRES, 0))
        return leg;
    struct affiliated_user *entry = affiliation_entry(step, user);
    struct leg *earlier = record_get(step->store, &presence_leg, entry->subscription);
    entry->subscription = id_of(leg);
    if (earlier)
        end_with(step, earlier, S("terminated;reason=rejected"));
    return leg;
}

void on_owner_subscribe(struct step *step, struct leg *leg)
{
    bool is_to_holders = leg ? !subscription_on(leg)->peer.size : asks_for_holders(step);
    slice user = is_to_holders ? NO_TEXT : step->message->calling_user_id;
    enter(step, is_to_holders                 ? "9A.2.2.3.7"
                : group_is_alias(step->group) ? "9A.2.2.3.4"
                                              : "9.2.2.3.4");
    set_subject(step, group_id(step));
    if (refuse(step, step->sip->method == M_SUBSCRIBE ? check_event(step, PACKAGE_PRESENCE)
                                                      : R_NO_DIALOG) ||
        refuse(step, check_endless(step)) ||                                          /* step 3 */
        refuse(step, leg || is_to_holders ? R_NONE : check_subscriber(step, user)) || /* 4, 5 */
        refuse(step, leg ? R_NONE : check_room(step, &presence_leg, 1)))
        return;
    require(step, step->group, "context.group is required");
    leg = leg ? leg : accept_subscription(step, user);
    bool goes_on = grant_subscription(step, leg, focus_address(step));
    if (goes_on)
        send_affiliation_notify(step, leg, active_state(step, leg));
    else
        end_with(step, leg, TIMED_OUT);
    conclude(step, MCPTT_VERDICT_ACCEPT, goes_on ? R_SUBSCRIBED : R_UNSUBSCRIBED);
}
