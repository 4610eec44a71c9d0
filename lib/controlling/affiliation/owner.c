#include "controlling/affiliation/owner.h"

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

static enum reason check_member(struct step *step, slice user)
{
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason || (reason = check_readable(step, step->info, I_CALLING_USER)))
        return reason;
    return known_group(step, step->message->requested_id) && member_of(step, user)
               ? R_NONE
               : R_CANNOT_AFFILIATE;
}

/* The clients that the PUBLISH lists. A refresh has no body, and keeps them. */
static enum reason read_clients(struct step *step, const struct affiliated_user *entry,
                                slice *clients)
{
    const struct pidf *pidf = step->message->pidf;
    const struct pidf_tuple *tuple = pidf ? list_at(&pidf->tuples, 0) : NULL;
    *clients = NO_TEXT;
    if (!header_number(step->sip, H_EXPIRES, 0))
        return R_NONE;
    if (!pidf && entry && has_header(step->sip, H_SIP_IF_MATCH)) {
        *clients = entry->clients;
        return R_NONE;
    }
    if (!tuple || pidf->tuples.count > 1 || !slice_equal(pidf->entity, group_id(step)) ||
        !uri_same_identity(step->arena, tuple->id, step->message->calling_user_id))
        return malformed(
            step, "PIDF body: it must be about the group or alias, with one tuple for the user");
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

/* The one of longest standing; NULL if there is none, or if fewer than `count` hold the alias. */
static struct affiliated_user *first_of_holders(struct step *step, size_t count, slice but_for)
{
    struct affiliated_user *first = NULL;
    size_t found = 0;
    EACH_RECORD (affiliated_user, entry, step->store, &affiliated_user_type) {
        if (!entry->clients.size || !member_of(step, entry->user) ||
            slice_equal(entry->user, but_for))
            continue;
        first = first ? first : entry;
        if (++found == count)
            return first;
    }
    return NULL;
}

static void activate_alias(struct step *step, struct affiliated_user *entry, slice clients,
                           struct affiliated_user *in_the_way)
{
    entry->may_take_over = in_the_way && !(step->message->pidf && step->message->pidf->take_over);
    if (in_the_way && !entry->may_take_over) {
        note(step, "", "The alias is taken over from the user who has held it longest.");
        in_the_way->clients = NO_TEXT;
        notify_of_affiliation(step, in_the_way);
        affiliation_drop_if_empty(step, in_the_way);
    }
    entry->clients = entry->may_take_over ? NO_TEXT : clients;
    notify_of_affiliation(step, entry);
}

void on_owner_publish(struct step *step)
{
    slice user = step->message->calling_user_id;
    struct affiliated_user *entry = affiliation_find(step, user);
    bool is_alias = group_is_alias(step->group);
    const char *clause = is_alias ? "9A.2.2.3.3" : "9.2.2.3.3";
    slice clients = NO_TEXT;
    enter(step, clause);
    set_subject(step, group_id(step));
    if (refuse(step, check_event(step, PACKAGE_PRESENCE)) || refuse(step, check_endless(step)) ||
        refuse(step, check_member(step, user)) ||
        refuse(step, check_entity_tag(step, entry ? entry->etag : NO_TEXT)) ||
        refuse(step, read_clients(step, entry, &clients)))
        return;
    struct affiliated_user *in_the_way =
        is_alias && clients.size
            ? first_of_holders(step, step->group->config.max_participants, user)
            : NULL;
    if (refuse(step, in_the_way && !(member_of(step, user)->allow & step->group->config.allow &
                                     MCPTT_ALLOW_TAKE_OVER)
                         ? R_ALIAS_FULL
                         : R_NONE))
        return;

    struct outgoing ok;
    entry = affiliation_entry(step, user);
    entry->etag = begin_published(&ok, step, header_number(step->sip, H_EXPIRES, 0));
    entry->p_id = step->message->pidf ? step->message->pidf->p_id : NO_TEXT;
    send_message(&ok);
    if (is_alias)
        activate_alias(step, entry, clients, in_the_way);
    else /* a first publication may follow a restart */
        set_clients(step, entry, clients, !has_header(step->sip, H_SIP_IF_MATCH));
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
    enter(step, "9.2.2.3.5");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
}

/* 9.2.2.3.4. A subscription to an alias that names no user is to all its holders (9A.2.2.3.7). */
static enum reason check_subscriber(struct step *step, slice user)
{
    slice filtered = step->message->filtered_tuple;
    bool is_to_holders =
        !user.size && group_is_alias(known_group(step, step->message->requested_id));
    enum reason reason = is_to_holders ? R_NONE : check_member(step, user);
    if (!reason && !is_to_holders && filtered.size &&
        !uri_same_identity(step->arena, filtered, user))
        return R_NOT_THEIR_OWN;
    return reason ? reason : check_room(step, &presence_leg, 1);
}

/* A user has one. Their participating function may have lost the one before. */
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
    slice user = step->message->calling_user_id;
    enter(step, group_is_alias(step->group) ? "9A.2.2.3.4" : "9.2.2.3.4");
    set_subject(step, group_id(step));
    if (refuse(step, step->sip->method == M_SUBSCRIBE ? check_event(step, PACKAGE_PRESENCE)
                                                      : R_NO_DIALOG) ||
        refuse(step, check_endless(step)) ||
        refuse(step, leg ? R_NONE : check_subscriber(step, user)))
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
