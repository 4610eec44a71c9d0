#include "participating/steps/owner.h"

#include "agent/drop.h"
#include "agent/refusal.h"
#include "agent/release.h"
#include "base/uri.h"
#include "base/words.h"
#include "participating/records/leg.h"
#include "participating/steps/notifier.h"
#include "procedure/bodies.h"
#include "procedure/publication.h"
#include "procedure/service.h"
#include "procedure/subscription.h"

/* After 2, 4, 8, 16 and 32 seconds. */
enum {
    FIRST_RETRY_S = 2,
    MAX_FAILURES = 5
};

static void enter_owner_clause(struct step *step, const struct affiliation *affiliation,
                               bool of_publish)
{
    static const char *const clauses[][2] = {{"9.2.2.2.7", "9.2.2.2.6"},
                                             {"9A.2.2.2.7", "9A.2.2.2.6"}};
    enter(step, clauses[affiliation && affiliation->is_alias][of_publish]);
    set_subject(step, affiliation ? affiliation->target : NO_TEXT);
}

static struct leg *open_leg(struct step *step, const struct record_type *type,
                            const struct affiliation *affiliation)
{
    require(step, step->user_id.size, "context.user is required");
    slice own = slice_or(step->settings.originating, step->user_id);
    struct leg *leg = leg_open(step, type, own, affiliation->owner, server_contact(step));
    *served(leg) = (struct served_leg){TO_OWNER, .paired_leg = id_of(affiliation)};
    leg->package = PACKAGE_PRESENCE;
    return leg;
}

/* Steps 2, 3 and 6 of 9.2.2.2.6, and steps 2 and 3 of 9.2.2.2.7. */
static void send_in_users_name(struct outgoing *request, const struct affiliation *affiliation)
{
    struct step *step = request->step;
    struct info info = {0};
    add_lines(&request->draft, S(ASSERTED_SERVICE_LINE));
    add_address(&request->draft, H_P_ASSERTED_IDENTITY, request->leg->dialog.local_uri, NO_TEXT);
    info_set(&info, I_REQUEST_URI, affiliation->target);
    info_set(&info, I_CALLING_USER, step->user_id);
    add_info(request, &info);
    send_message(request);
}

/* 9.2.2.2.7 and 9A.2.2.2.7. */
static void subscribe(struct step *step, struct leg *leg, const struct affiliation *affiliation,
                      uint32_t expires_s)
{
    struct outgoing request;
    begin_subscribe(&request, step, leg, expires_s);
    add_body(&request.draft, BODY_FILTER,
             filter_write(step->arena, step->user_id, affiliation->is_alias));
    send_in_users_name(&request, affiliation);
}

/* 9.2.2.2.6 and 9A.2.2.2.6. The owner replaces its list, so all remaining clients are listed. */
void tell_owner(struct step *step, struct affiliation *affiliation)
{
    affiliation->is_due = affiliation->publish != 0;
    if (affiliation->is_due)
        return;
    struct owner_update update = {affiliation->target, affiliation->is_alias,
                                  clients_wanting(step, affiliation),
                                  new_identifier(step, NO_TEXT, 2), affiliation->take_over};
    struct leg *leg = open_leg(step, &standalone_leg, affiliation);
    struct outgoing request;
    timer_stop(step, &affiliation->timer);
    timer_stop(step, &affiliation->renewal_timer);
    affiliation->was_refused = false;
    affiliation->publish = id_of(leg);
    affiliation->p_id = update.p_id;
    begin_publish(&request, step, leg, PACKAGE_PRESENCE, update.clients.size ? ENDLESS : 0,
                  affiliation->etag);
    add_body(&request.draft, BODY_PIDF, owner_update_write(step, &update));
    send_in_users_name(&request, affiliation);
    if (!update.clients.size || affiliation->subscription)
        return;
    leg = open_leg(step, &presence_leg, affiliation);
    affiliation->subscription = id_of(leg);
    subscribe(step, leg, affiliation, ENDLESS);
}

/* A confirmed subscription keeps its leg for the last NOTIFY. An unconfirmed subscription is ended
 * by the 481 that its first NOTIFY gets. */
static void forget_if_unwanted(struct step *step, struct affiliation *affiliation)
{
    if (affiliation->active.size || affiliation->pending.size || affiliation->may_take_over ||
        affiliation->publish || affiliation->timer)
        return;
    struct leg *leg = record_get(step->store, &presence_leg, affiliation->subscription);
    if (leg && leg->confirmed) {
        subscribe(step, leg, affiliation, 0);
        plan_renewal(step, leg, 0);
    } else if (leg) {
        leg_drop(step, leg);
    }
    timer_stop(step, &affiliation->renewal_timer);
    record_drop(step->store, affiliation);
}

static slice summary_of(struct step *step, const struct affiliation *affiliation)
{
    slice wanted = join(step->arena, affiliation->active, S("\n"), affiliation->pending);
    return join(step->arena, wanted, affiliation->may_take_over ? S("\n!") : S("\n"),
                affiliation->ending);
}

static void notify_if_changed(struct step *step, const struct affiliation *affiliation,
                              slice before)
{
    if (!slice_equal(before, summary_of(step, affiliation)))
        notify_subscribers(step, affiliation->is_alias, NO_TEXT);
}

static void finish(struct step *step, struct affiliation *affiliation, slice before)
{
    notify_if_changed(step, affiliation, before);
    forget_if_unwanted(step, affiliation);
}

static void take_as_granted(struct step *step, struct affiliation *affiliation)
{
    affiliation->active = clients_wanting(step, affiliation);
    affiliation->pending = affiliation->ending = affiliation->p_id = NO_TEXT;
    affiliation->failures = 0;
}

static void retry_later(struct step *step, struct affiliation *affiliation)
{
    uint64_t wait_ms = seconds(FIRST_RETRY_S << affiliation->failures++);
    timer_start(step, &affiliation->timer, TIMER_PUBLICATION, affiliation,
                retry_after_ms(step->sip, wait_ms, TRANSACTION_MS));
}

static void on_published(struct step *step, struct affiliation *affiliation)
{
    uint32_t granted_s = header_number(step->sip, H_EXPIRES, ENDLESS);
    affiliation->etag = granted_s ? entity_tag_of(step->sip) : NO_TEXT;
    if (affiliation->is_due) {
        tell_owner(step, affiliation);
        return;
    }
    affiliation->take_over = false;
    if (!affiliation->subscription ||
        affiliation->failures >= MAX_FAILURES) /* no NOTIFY will say more */
        take_as_granted(step, affiliation);
    if (affiliation->pending.size || affiliation->ending.size)
        timer_start(step, &affiliation->timer, TIMER_PUBLICATION, affiliation, TRANSACTION_MS);
    if (clients_wanting(step, affiliation).size)
        plan_republication(step, &affiliation->renewal_timer, affiliation, granted_s);
}

/* The last paragraph of 9.2.2.2.6. After the 403 for a full alias, the owner may yet notify that a
 * take-over is possible. */
static void remove_entries(struct step *step, struct affiliation *affiliation)
{
    affiliation->was_refused = affiliation->is_alias && step->sip->status == 403 &&
                               affiliation->pending.size && affiliation->subscription &&
                               !affiliation->take_over;
    affiliation->active = affiliation->pending = affiliation->ending = NO_TEXT;
    affiliation->etag = NO_TEXT;
    affiliation->is_due = affiliation->take_over = false;
    affiliation->may_take_over &= step->sip->status == 403;
    if (affiliation->was_refused)
        timer_start(step, &affiliation->timer, TIMER_PUBLICATION, affiliation, TRANSACTION_MS);
}

/* The clause removes the entries after any failure. One lost message would then cut the user off
 * from the group's calls for help, so after a fault that may pass the PUBLISH is sent again. */
static void on_publish_response(struct step *step, struct affiliation *affiliation)
{
    uint32_t status = step->sip->status;
    affiliation->publish = 0;
    if (is_success(status)) {
        on_published(step, affiliation);
    } else if (status == 412 && affiliation->etag.size) {
        affiliation->etag = NO_TEXT;
        tell_owner(step, affiliation);
    } else if (is_passing_failure(step->sip) && affiliation->failures < MAX_FAILURES) {
        affiliation->is_due = true;
        affiliation->ending = NO_TEXT;
        retry_later(step, affiliation);
    } else if (affiliation->is_due && affiliation->take_over) { /* it was asked for meanwhile */
        tell_owner(step, affiliation);
    } else {
        remove_entries(step, affiliation);
    }
}

static struct affiliation *affiliation_on(struct step *step, const struct leg *leg)
{
    return record_get(step->store, &affiliation_type, served(leg)->paired_leg);
}

void on_owner_response(struct step *step, struct leg *leg)
{
    struct affiliation *affiliation = affiliation_on(step, leg);
    bool of_publish = step->sip->method == M_PUBLISH;
    enter_owner_clause(step, affiliation, of_publish);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(step->sip->status) ? R_NOTED : R_FAILED);
    if (!affiliation)
        return;
    slice before = summary_of(step, affiliation);
    if (of_publish)
        on_publish_response(step, affiliation);
    else if (is_success(step->sip->status))
        plan_renewal(step, leg, header_number(step->sip, H_EXPIRES, ENDLESS));
    finish(step, affiliation, before);
}

/* What a NOTIFY from the owner says about the served user. */
struct notified {
    slice clients;
    uint32_t lifetime_s;
    bool may_take_over;
};

static struct notified read_notified(struct step *step, const struct affiliation *affiliation)
{
    const struct pidf *pidf = step->message->pidf;
    struct notified notified = {0};
    for (size_t t = 0; t < pidf->tuples.count; t++) {
        const struct pidf_tuple *tuple = pidf->tuples.items[t];
        for (size_t i = 0; i < tuple->items.count; i++) {
            const struct pidf_item *item = tuple->items.items[i];
            if (item->kind != (affiliation->is_alias ? PIDF_ALIASES : PIDF_CLIENTS) ||
                !is_item_of_user(step, tuple, item, step->user_id))
                continue;
            notified.may_take_over |= item->status == MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE;
            if (item->status && item->status != MCPTT_AFFILIATION_ACTIVE)
                continue;
            words_add(step->arena, &notified.clients,
                      affiliation->is_alias ? WHOLE_USER : item->value);
            if (item->lifetime_s &&
                (!notified.lifetime_s || item->lifetime_s < notified.lifetime_s))
                notified.lifetime_s = item->lifetime_s;
        }
    }
    return notified;
}

/* The NOTIFY steps of 9.2.2.2.7 and 9A.2.2.2.7. A NOTIFY that may be older than the latest PUBLISH
 * removes no client. */
static void take_outcome(struct step *step, struct affiliation *affiliation)
{
    slice p_id = step->message->pidf->p_id;
    bool is_outdated = affiliation->is_due || (affiliation->p_id.size && p_id.size &&
                                               !slice_equal(p_id, affiliation->p_id));
    bool is_outcome = !is_outdated && affiliation->p_id.size && p_id.size;
    bool is_current =
        is_outcome || (!is_outdated && !affiliation->p_id.size && !affiliation->publish);
    bool agrees = true;
    struct notified notified = read_notified(step, affiliation);
    EACH_WORD (client, clients_wanting(step, affiliation)) {
        if (words_have(notified.clients, client)) { /* step 1 */
            words_remove(step->arena, &affiliation->pending, client);
            words_add(step->arena, &affiliation->active, client);
            plan_republication(step, &affiliation->renewal_timer, affiliation, notified.lifetime_s);
            continue;
        }
        agrees = false;
        if (is_current) /* step 2 */
            words_remove(step->arena, &affiliation->active, client);
        if (is_outcome) /* step 3 */
            words_remove(step->arena, &affiliation->pending, client);
    }
    if (is_outdated)
        return;
    EACH_WORD (client, affiliation->ending) {
        if (is_outcome || !words_have(notified.clients, client)) /* step 2 */
            words_remove(step->arena, &affiliation->ending, client);
        else
            agrees = false;
    }
    if (is_outcome || affiliation->was_refused)
        affiliation->may_take_over |= notified.may_take_over;
    if (!affiliation->p_id.size || !(is_outcome || agrees))
        return;
    affiliation->p_id = NO_TEXT;
    affiliation->failures = 0;
    /* A session that was saved by an earlier release may have its renewal in this timer. */
    if (affiliation->timer && timer_left_ms(step, affiliation->timer) <= TRANSACTION_MS)
        timer_stop(step, &affiliation->timer);
}

void on_owner_notify(struct step *step, struct leg *leg)
{
    struct affiliation *affiliation = affiliation_on(step, leg);
    enter_owner_clause(step, affiliation, false);
    if (refuse(step,
               step->sip->method == M_NOTIFY ? check_event(step, PACKAGE_PRESENCE) : R_NO_DIALOG))
        return;
    reply_plainly(step, 200);
    if (affiliation && !is_terminated(step->sip) && notified_expiry(step->sip) != ENDLESS)
        plan_renewal(step, leg, notified_expiry(step->sip));
    if (affiliation && step->message->pidf) {
        slice before = summary_of(step, affiliation);
        take_outcome(step, affiliation);
        notify_if_changed(step, affiliation, before);
        if (!is_terminated(step->sip))
            forget_if_unwanted(step, affiliation);
    }
    if (is_terminated(step->sip))
        leg_lose(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_AFFILIATIONS);
}

/* An owner that has ended a subscription may have lost the affiliation too, so both are made again.
 */
void on_owner_leg_ended(struct step *step, struct leg *leg)
{
    struct affiliation *affiliation = affiliation_on(step, leg);
    if (!affiliation || affiliation->subscription != id_of(leg))
        return;
    slice before = summary_of(step, affiliation);
    affiliation->subscription = 0;
    if (affiliation->publish || affiliation->is_due)
        return;
    affiliation->ending = NO_TEXT;
    if (leg->confirmed && affiliation->failures < MAX_FAILURES && !affiliation->was_refused) {
        retry_later(step, affiliation);
    } else {
        take_as_granted(step, affiliation);
        timer_stop(step, &affiliation->timer);
    }
    finish(step, affiliation, before);
}

void on_owner_leg_due(struct step *step, struct leg *leg, enum timer_name name)
{
    const struct affiliation *affiliation = affiliation_on(step, leg);
    enter_owner_clause(step, affiliation, false);
    if (affiliation && name == TIMER_SUBSCRIPTION_REFRESH) {
        subscribe(step, leg, affiliation, ENDLESS);
        plan_renewal(step, leg, 0); /* until the 2xx grants more */
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_SUBSCRIBED);
        return;
    }
    leg_lose(step, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}

void on_owner_publication_due(struct step *step, struct affiliation *affiliation)
{
    bool is_renewal = step->event.timer_id == affiliation->renewal_timer;
    *(is_renewal ? &affiliation->renewal_timer : &affiliation->timer) = 0;
    enter_owner_clause(step, affiliation, true);
    bool awaits_only_removal = !is_renewal && affiliation->ending.size &&
                               !affiliation->pending.size && !affiliation->is_due;
    if (awaits_only_removal || affiliation->was_refused ||
        (is_renewal && !clients_wanting(step, affiliation).size)) {
        slice before = summary_of(step, affiliation);
        affiliation->ending = affiliation->p_id = NO_TEXT; /* "deaffiliating" has expired */
        finish(step, affiliation, before);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
        return;
    }
    struct leg *silent = !is_renewal && affiliation->pending.size && !affiliation->is_due
                             ? record_get(step->store, &presence_leg, affiliation->subscription)
                             : NULL;
    if (silent) { /* a NOTIFY was lost, which has ended the subscription at the owner */
        leg_drop(step, silent);
        affiliation->subscription = 0;
        affiliation->failures += affiliation->failures < MAX_FAILURES;
    }
    tell_owner(step, affiliation);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_PUBLISHED);
}
