#include "participating/steps/owner.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "participating/records/leg.h"
#include "participating/steps/watchers.h"
#include "procedure/bodies.h"
#include "procedure/publication.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

/* After 2, 4, 8, 16 and 32 seconds. */
enum {
    FIRST_RETRY_S = 2,
    MAX_FAILURES = 5
};

static void enter_clause_of(struct step *step, const struct interest *interest, bool of_publish)
{
    static const char *const clauses[][2] = {{"9.2.2.2.7", "9.2.2.2.6"},
                                             {"9A.2.2.2.7", "9A.2.2.2.6"}};
    enter(step, clauses[interest && interest->is_alias][of_publish]);
    set_subject(step, interest ? interest->target : NO_TEXT);
}

static struct leg *open_leg(struct step *step, const struct record_type *type,
                            const struct interest *interest)
{
    require(step, step->user_id.size, "context.user is required");
    slice own = slice_or(step->settings.originating, step->user_id);
    struct leg *leg = leg_open(step, type, own, interest->owner, server_contact(step));
    *served(leg) = (struct served_leg){TO_OWNER, .paired_leg = id_of(interest)};
    leg->package = PACKAGE_PRESENCE;
    return leg;
}

static void send_in_users_name(struct outgoing *request, const struct interest *interest)
{
    struct step *step = request->step;
    struct info info = {0};
    add_lines(&request->draft, S(ASSERTED_SERVICE_LINE));
    add_address(&request->draft, H_P_ASSERTED_IDENTITY, request->leg->dialog.local_uri, NO_TEXT);
    info_set(&info, I_REQUEST_URI, interest->target);
    info_set(&info, I_CALLING_USER, step->user_id);
    info_set(&info, I_REQUEST_TYPE,
             interest->is_alias && request->method == M_SUBSCRIBE ? ALIAS_REQUEST : NO_TEXT);
    add_info(request, &info);
    send_message(request);
}

static void subscribe(struct step *step, struct leg *leg, const struct interest *interest,
                      uint32_t expires_s)
{
    struct outgoing request;
    begin_subscribe(&request, step, leg, expires_s);
    add_body(&request.draft, BODY_FILTER, filter_write(step->arena, step->user_id));
    send_in_users_name(&request, interest);
}

/* The owner replaces its list, so every client that remains is in it. */
void tell_owner(struct step *step, struct interest *interest)
{
    interest->is_due = interest->publish != 0;
    if (interest->is_due)
        return;
    struct owner_update update = {interest->target, interest->is_alias,
                                  clients_wanting(step, interest), new_identifier(step, NO_TEXT, 2),
                                  interest->take_over};
    struct leg *leg = open_leg(step, &standalone_leg, interest);
    struct outgoing request;
    timer_stop(step, &interest->timer);
    interest->publish = id_of(leg);
    interest->p_id = update.p_id;
    begin_publish(&request, step, leg, PACKAGE_PRESENCE, update.clients.size ? ENDLESS : 0,
                  interest->etag);
    add_body(&request.draft, BODY_PIDF, owner_update_write(step, &update));
    send_in_users_name(&request, interest);
    if (!update.clients.size || interest->subscription)
        return;
    leg = open_leg(step, &presence_leg, interest);
    interest->subscription = id_of(leg);
    subscribe(step, leg, interest, ENDLESS);
}

/* The subscription's leg stays for its last NOTIFY. One that is not confirmed ends by a 481. */
static void forget_if_unwanted(struct step *step, struct interest *interest)
{
    if (interest->active.size || interest->pending.size || interest->may_take_over ||
        interest->publish || interest->timer)
        return;
    struct leg *leg = record_get(step->store, &presence_leg, interest->subscription);
    if (leg && leg->confirmed) {
        subscribe(step, leg, interest, 0);
        plan_renewal(step, leg, 0);
    } else if (leg) {
        leg_drop(step, leg);
    }
    record_drop(step->store, interest);
}

static slice summary_of(struct step *step, const struct interest *interest)
{
    slice wanted = join(step->arena, interest->active, S("\n"), interest->pending);
    return join(step->arena, wanted, interest->may_take_over ? S("\n!") : S("\n"),
                interest->ending);
}

static void finish(struct step *step, struct interest *interest, slice before)
{
    if (!slice_equal(before, summary_of(step, interest)))
        notify_of_interests(step, interest->is_alias, NO_TEXT);
    forget_if_unwanted(step, interest);
}

static void take_as_granted(struct step *step, struct interest *interest)
{
    interest->active = clients_wanting(step, interest);
    interest->pending = interest->p_id = NO_TEXT;
    interest->failures = 0;
}

static void retry_later(struct step *step, struct interest *interest)
{
    uint64_t wait_ms = seconds(FIRST_RETRY_S << interest->failures++);
    timer_start(step, &interest->timer, TIMER_PUBLICATION, interest,
                retry_after_ms(step->sip, wait_ms, TRANSACTION_MS));
}

static void on_published(struct step *step, struct interest *interest)
{
    uint32_t granted_s = header_number(step->sip, H_EXPIRES, ENDLESS);
    interest->etag = granted_s ? entity_tag_of(step->sip) : NO_TEXT;
    if (interest->is_due) {
        tell_owner(step, interest);
        return;
    }
    interest->ending = NO_TEXT;
    interest->take_over = false;
    if (!interest->subscription || interest->failures >= MAX_FAILURES) /* no NOTIFY will say more */
        take_as_granted(step, interest);
    if (interest->pending.size)
        timer_start(step, &interest->timer, TIMER_PUBLICATION, interest, TRANSACTION_MS);
    else if (interest->active.size && granted_s && granted_s != ENDLESS)
        timer_start(step, &interest->timer, TIMER_PUBLICATION, interest, seconds(granted_s) / 2);
}

/* The clause gives up at once. But that would cost the user's other clients their affiliation over
 * one lost message, so a fault that may pass is tried again first. */
static void on_publish_response(struct step *step, struct interest *interest)
{
    uint32_t status = step->sip->status;
    bool may_pass = status == 408 || status == 480 || (status / 100 == 5 && status != 501);
    interest->publish = 0;
    if (is_success(status)) {
        on_published(step, interest);
    } else if (status == 412 && interest->etag.size) {
        interest->etag = NO_TEXT;
        tell_owner(step, interest);
    } else if (may_pass && interest->failures < MAX_FAILURES) {
        interest->is_due = true;
        retry_later(step, interest);
    } else {
        interest->active = interest->pending = interest->ending = NO_TEXT;
        interest->may_take_over = false;
    }
}

static struct interest *interest_on(struct step *step, const struct leg *leg)
{
    return record_get(step->store, &interest_type, served(leg)->paired_leg);
}

void on_owner_response(struct step *step, struct leg *leg)
{
    struct interest *interest = interest_on(step, leg);
    bool of_publish = step->sip->method == M_PUBLISH;
    enter_clause_of(step, interest, of_publish);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (!interest)
        return;
    slice before = summary_of(step, interest);
    if (of_publish)
        on_publish_response(step, interest);
    else if (is_success(step->sip->status))
        plan_renewal(step, leg, header_number(step->sip, H_EXPIRES, ENDLESS));
    finish(step, interest, before);
}

static slice listed_clients(struct step *step, const struct pidf *pidf, bool *may_take_over)
{
    slice listed = NO_TEXT;
    for (size_t t = 0; t < pidf->tuples.count; t++) {
        const struct pidf_tuple *tuple = pidf->tuples.items[t];
        for (size_t i = 0;
             i < tuple->items.count && uri_same_identity(step->arena, tuple->id, step->user_id);
             i++) {
            const struct pidf_item *item = tuple->items.items[i];
            if (item->status == MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE)
                *may_take_over = true;
            else
                words_add(step->arena, &listed,
                          item->kind == PIDF_ALIASES ? WHOLE_USER : item->value);
        }
    }
    return listed;
}

/* A NOTIFY may be older than our latest PUBLISH. Only one that cannot be takes a client off. */
static void take_outcome(struct step *step, struct interest *interest, const struct pidf *pidf)
{
    bool is_outcome = interest->p_id.size && slice_equal(pidf->p_id, interest->p_id);
    if (interest->is_due || (interest->p_id.size && pidf->p_id.size && !is_outcome))
        return;
    bool may_take_over = false;
    bool is_later = !interest->p_id.size && !interest->publish;
    slice listed = listed_clients(step, pidf, &may_take_over);
    EACH_WORD (client, interest->active)
        if (!words_have(listed, client) && (is_outcome || is_later))
            words_remove(step->arena, &interest->active, client);
    EACH_WORD (client, interest->pending) {
        if (words_have(listed, client))
            words_add(step->arena, &interest->active, client);
        if (words_have(listed, client) || is_outcome)
            words_remove(step->arena, &interest->pending, client);
    }
    interest->may_take_over |= is_outcome && may_take_over && interest->is_alias;
    if (!interest->p_id.size || (!is_outcome && (interest->pending.size || interest->publish)))
        return;
    interest->p_id = NO_TEXT;
    interest->failures = 0;
    if (interest->timer &&
        timer_left_ms(step, interest->timer) <= TRANSACTION_MS) /* and not a renewal */
        timer_stop(step, &interest->timer);
}

void on_owner_notify(struct step *step, struct leg *leg)
{
    struct interest *interest = interest_on(step, leg);
    enter_clause_of(step, interest, false);
    if (refuse(step,
               step->sip->method == M_NOTIFY ? check_event(step, PACKAGE_PRESENCE) : R_NO_DIALOG))
        return;
    reply_plainly(step, 200);
    if (interest && step->message->pidf && !is_terminated(step->sip)) {
        slice before = summary_of(step, interest);
        take_outcome(step, interest, step->message->pidf);
        finish(step, interest, before);
    }
    if (is_terminated(step->sip))
        leg_lose(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_AFFILIATIONS);
}

/* An owner that has ended a subscription may have lost the affiliation too, so both are made again.
 */
void on_owner_leg_ended(struct step *step, struct leg *leg)
{
    struct interest *interest = interest_on(step, leg);
    if (!interest || interest->subscription != id_of(leg))
        return;
    slice before = summary_of(step, interest);
    interest->subscription = 0;
    if (interest->publish || interest->is_due)
        return;
    if (leg->confirmed && interest->failures < MAX_FAILURES) {
        retry_later(step, interest);
    } else {
        take_as_granted(step, interest);
        timer_stop(step, &interest->timer);
    }
    finish(step, interest, before);
}

void on_owner_leg_due(struct step *step, struct leg *leg, enum timer_name name)
{
    const struct interest *interest = interest_on(step, leg);
    enter_clause_of(step, interest, false);
    if (interest && name == TIMER_SUBSCRIPTION_REFRESH) {
        subscribe(step, leg, interest, ENDLESS);
        plan_renewal(step, leg, 0); /* until the 2xx grants more */
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_SUBSCRIBED);
        return;
    }
    leg_lose(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}

void on_interest_due(struct step *step, struct interest *interest)
{
    struct leg *silent = interest->pending.size && !interest->is_due
                             ? record_get(step->store, &presence_leg, interest->subscription)
                             : NULL;
    interest->timer = 0;
    if (silent) { /* a NOTIFY was lost, which has ended the subscription at the owner */
        leg_drop(step, silent);
        interest->subscription = 0;
        interest->failures += interest->failures < MAX_FAILURES;
    }
    tell_owner(step, interest);
    enter_clause_of(step, interest, true);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PUBLISHED);
}
