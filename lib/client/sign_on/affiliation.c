#include "client/sign_on/affiliation.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "client/records/call.h"
#include "client/records/leg.h"
#include "client/sign_on/subscription.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "client/steps/variant.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

static void enter_change_clause(struct step *step, bool of_aliases)
{
    enter(step, of_aliases ? "9A.2.1.2" : "9.2.1.2");
}

static enum client_purpose subscription_for(const struct listing *listing)
{
    return listing->of_aliases ? FOR_ALIASES : FOR_AFFILIATIONS;
}

static bool is_wanted(const struct listed *listed)
{
    if (listed->wish)
        return listed->wish == TO_HAVE;
    return listed->status == MCPTT_AFFILIATION_PENDING ||
           listed->status == MCPTT_AFFILIATION_ACTIVE;
}

/* 9.2.1.2 and 9A.2.1.2. */
static void publish(struct step *step, struct listing *listing)
{
    listing->is_due = listing->publish != 0;
    if (listing->is_due)
        return;
    struct buffer tuple = buffer_new(step->arena, 512);
    bool wants_any = false;
    put_tuple_start(&tuple, listing->client_id); /* step 6 */
    EACH_RECORD (listed, listed, step->store, &listed_type) {
        if (listed->listing != id_of(listing) || !is_wanted(listed))
            continue;
        put_pidf_item(&tuple, (struct pidf_item){listing->of_aliases ? PIDF_ALIASES : PIDF_GROUPS,
                                                 listed->target});
        wants_any = true;
    }
    put_tuple_end(&tuple, listing->take_over);
    struct leg *leg = leg_open(step, &standalone_leg, own_identity(step),
                               server_for(step, MCPTT_CALL_NONE, NO_TEXT), NO_TEXT);
    *client_leg(leg) = (struct client_leg){FOR_AFFILIATIONS, id_of(listing)};
    listing->publish = id_of(leg);
    listing->p_id = new_identifier(step, NO_TEXT, 2);
    timer_stop(step, &listing->timer);

    struct outgoing request;
    struct info info = {0};
    begin_publish(&request, step, leg, PACKAGE_PRESENCE, wants_any ? ENDLESS : 0,
                  listing->etag);                  /* steps 4 and 5 */
    variant_of(step)->identify(&request, &info);   /* step 3 */
    info_set(&info, I_REQUEST_URI, listing->user); /* step 2 */
    add_info(&request, &info);
    add_body(&request.draft, BODY_PIDF,
             pidf_write(step->arena, listing->user, listing->of_aliases, buffer_text(&tuple),
                        listing->p_id));
    send_message(&request);
}

static void make_wish(struct step *step, struct listing *listing, slice target, bool to_have)
{
    struct listed *listed = listed_entry(step, listing, target);
    listed->wish = to_have ? TO_HAVE : TO_LEAVE;
    listing->is_renewal = false;
    listing->take_over = listing->of_aliases && (step->event.flags & MCPTT_WITH_TAKE_OVER ||
                                                 (listing->take_over && listing->is_due));
    if (!to_have || listed->status != MCPTT_AFFILIATION_ACTIVE)
        set_status(step, listing, listed,
                   to_have ? MCPTT_AFFILIATION_PENDING : MCPTT_AFFILIATION_ENDING);
    publish(step, listing);
}

/* A list that lacked the groups that the server has added at sign-on would take them away. */
static void assume_configured_groups(struct step *step, const struct listing *listing)
{
    const struct leg *leg = presence_subscription(step, FOR_AFFILIATIONS, step->user_id);
    if (!leg || client_leg(leg)->next_version)
        return;
    for (const char *const *entry = step->user.implicit_groups; entry && *entry; entry++) {
        slice group = identity_of(step, slice_of(*entry));
        if (uri_is_valid(group) && !listed_find(step->store, listing, group))
            set_status(step, listing, listed_entry(step, listing, group),
                       MCPTT_AFFILIATION_PENDING);
    }
}

/* A call may have affiliated the client before a NOTIFY says so. A list without it would end the
 * call. */
static void assume_groups_of_calls(struct step *step, const struct listing *listing)
{
    EACH_RECORD (client_call, call, step->store, &client_call_type) {
        bool affiliates = call->type == MCPTT_CALL_CHAT || (call->type == MCPTT_CALL_PREARRANGED &&
                                                            (call->priority || call->sent.kind));
        if (affiliates && call->originated && !listed_find(step->store, listing, call->target))
            set_status(step, listing, listed_entry(step, listing, call->target),
                       MCPTT_AFFILIATION_PENDING);
    }
}

static void change_own(struct step *step, slice target, bool of_aliases, bool to_have)
{
    struct listing *listing =
        listing_entry(step, step->user_id, slice_of(step->user.client_id), of_aliases);
    if (!of_aliases) {
        assume_configured_groups(step, listing);
        assume_groups_of_calls(step, listing);
    }
    if (!presence_subscription(step, subscription_for(listing), step->user_id)) /* 9.2.1.1 */
        subscribe_to(step, subscription_for(listing), step->user_id);
    make_wish(step, listing, target, to_have);
}

/* False if none of the user's clients is known. */
static bool change_other(struct step *step, slice user, slice group, bool to_have)
{
    bool found = false;
    EACH_RECORD (listing, listing, step->store, &listing_type) {
        if (listing->of_aliases || !slice_equal(listing->user, user))
            continue;
        make_wish(step, listing, group, to_have);
        found = true;
    }
    return found;
}

/* 9.2.1.4. The other user's answer shows only in their affiliations. */
static void negotiate(struct step *step, slice user, slice group, bool to_have)
{
    struct leg *leg = leg_open(step, &standalone_leg, own_identity(step),
                               server_for(step, MCPTT_CALL_NONE, NO_TEXT), NO_TEXT);
    *client_leg(leg) =
        (struct client_leg){FOR_NEGOTIATION, .group = join(step->arena, group, S(" "), user)};
    struct outgoing message;
    struct info info = {0};
    begin_request(&message, step, leg, M_MESSAGE);
    add_lines(&message.draft, S(ACCEPT_CONTACT_LINES));
    variant_of(step)->identify(&message, &info);
    info_set(&info, I_REQUEST_URI, user);
    add_info(&message, &info);
    add_body(&message.draft, BODY_AFFILIATION_COMMAND,
             affiliation_command_write(step->arena, group, to_have));
    send_message(&message);
    enter(step, "9.2.1.4");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELAYED);
}

void change_affiliation(struct step *step)
{
    mcptt_command command = step->event.command;
    bool of_aliases =
        command == MCPTT_COMMAND_ACTIVATE_ALIAS || command == MCPTT_COMMAND_DEACTIVATE_ALIAS;
    bool to_have = command == MCPTT_COMMAND_AFFILIATE || command == MCPTT_COMMAND_ACTIVATE_ALIAS;
    slice target = identity_of(step, slice_of(step->event.target));
    slice user = slice_or(identity_of(step, slice_of(step->event.user)), step->user_id);
    bool is_own = slice_equal(user, step->user_id);
    require(step, target.size && target.size <= MAX_PIDF_VALUE,
            "event.target is required, and must be of at most 256 bytes");
    require(step, is_own || !of_aliases, "event.user: another user's aliases cannot be changed");
    set_subject(step, target);
    enter_change_clause(step, of_aliases);
    if (refuse(step, check_room(step, &standalone_leg, 1)))
        return;
    if (!is_own && step->event.flags & MCPTT_WITH_NEGOTIATION) {
        negotiate(step, user, target, to_have);
        return;
    }
    if (is_own)
        change_own(step, target, of_aliases, to_have);
    else if (refuse(step, change_other(step, user, target, to_have) ? R_NONE : R_NOT_FOLLOWED))
        return;
    enter_change_clause(step, of_aliases);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PUBLISHED);
}

/* What was wished for falls back to what the server has last said. */
static void give_wishes_up(struct step *step, const struct listing *listing, bool has_failed)
{
    EACH_RECORD (listed, listed, step->store, &listed_type) {
        if (listed->listing != id_of(listing) || !listed->wish)
            continue;
        listed->wish = NO_WISH;
        if (!has_failed)
            continue;
        mcptt_indication *failure =
            indicate(step, MCPTT_INDICATE_REQUEST_FAILED,
                     listing->of_aliases ? NO_TEXT : listed->target, listing->user);
        failure->alias = listing->of_aliases ? keep(step, listed->target) : NULL;
        show_outcome(step, failure);
        set_status(step, listing, listed,
                   listed->was_notified ? MCPTT_AFFILIATION_ACTIVE : MCPTT_AFFILIATION_NONE);
    }
}

void on_listing_response(struct step *step, struct leg *leg)
{
    struct listing *listing = record_get(step->store, &listing_type, client_leg(leg)->owner);
    uint32_t status = step->sip->status;
    enter_change_clause(step, listing && listing->of_aliases);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(status) ? R_NOTED : R_FAILED);
    if (!listing)
        return;
    bool was_outdated = status == 412 && listing->etag.size; /* RFC 3903 5 */
    listing->publish = 0;
    listing->etag = is_success(status) && header_number(step->sip, H_EXPIRES, 1)
                        ? entity_tag_of(step->sip)
                        : NO_TEXT;
    if (listing->is_due || was_outdated) {
        publish(step, listing);
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_PUBLISHED);
        return;
    }
    listing->take_over = false;
    if (is_success(status))
        plan_republication(step, &listing->renewal_timer, listing,
                           header_number(step->sip, H_EXPIRES, ENDLESS));
    else if (listing->is_renewal && is_passing_failure(step->sip))
        timer_start(step, &listing->renewal_timer, TIMER_PUBLICATION, listing,
                    retry_after_ms(step->sip, TRANSACTION_MS, TRANSACTION_MS));
    if (!is_success(status))
        give_wishes_up(step, listing, true);
    if (status == 408 ||
        !is_settled(step, listing)) /* after a time-out it may have been taken all the same */
        timer_start(step, &listing->timer, TIMER_PUBLICATION, listing, TRANSACTION_MS);
}

/* The third case of 9.2.1.2 and of 9A.2.1.2: what was granted is about to expire. */
static void renew(struct step *step, struct listing *listing)
{
    bool wants_any = false;
    EACH_RECORD (listed, listed, step->store, &listed_type)
        wants_any |= listed->listing == id_of(listing) && is_wanted(listed);
    enter_change_clause(step, listing->of_aliases);
    if (!wants_any || listing->publish) {
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    listing->is_renewal = true;
    publish(step, listing);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PUBLISHED);
}

void on_listing_due(struct step *step, struct listing *listing)
{
    if (step->event.timer_id == listing->renewal_timer) {
        listing->renewal_timer = 0;
        if (variant_of(step)->renew_affiliations)
            variant_of(step)->renew_affiliations(step);
        else
            renew(step, listing);
        return;
    }
    /* A NOTIFY may have been lost. Subscribing again brings the whole state. */
    listing->timer = 0;
    give_wishes_up(step, listing, false);
    subscribe_to(step, subscription_for(listing), listing->user);
}

void on_negotiation_response(struct step *step, const struct leg *leg)
{
    slice user = client_leg(leg)->group;
    slice group = slice_word(&user);
    enter(step, "9.2.1.4");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (is_success(step->sip->status))
        indicate(step, MCPTT_INDICATE_REQUEST_DELIVERED, group, user);
    else
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, group, user));
}

/* Step 3 is the host's: it gives the commands for the groups that the user accepts. */
void take_affiliation_command(struct step *step)
{
    const struct affiliation_command *command = step->message->affiliation_command;
    enter(step, "9.2.1.5");
    if (refuse(step, command->is_encrypted ? R_UNDECRYPTABLE : R_NONE))
        return;
    reply_plainly(step, 200);
    EACH_WORD (group, command->affiliate)
        indicate(step, MCPTT_INDICATE_AFFILIATION_REQUEST, group, step->message->calling_user_id)
            ->affiliation = MCPTT_AFFILIATION_ACTIVE;
    EACH_WORD (group, command->deaffiliate)
        indicate(step, MCPTT_INDICATE_AFFILIATION_REQUEST, group, step->message->calling_user_id)
            ->affiliation = MCPTT_AFFILIATION_NONE;
    conclude(step, MCPTT_VERDICT_ALERT, R_AFFILIATIONS);
}
