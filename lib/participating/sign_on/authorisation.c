#include "participating/sign_on/authorisation.h"

#include "agent/refusal.h"
#include "agent/session_refresh.h"
#include "base/uri.h"
#include "participating/records/leg.h"
#include "participating/sign_on/log_off.h"
#include "participating/sign_on/registration.h"
#include "participating/steps/device.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/notifier.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/subscription.h"

/* A client that sends no client ID is known by its public identity. */
static slice named_client(struct step *step, slice public_id)
{
    return slice_or(info_text(step->info, I_CLIENT_ID), identity_of(step, public_id));
}

static bool has_token(const struct step *step)
{
    return info_has(step->info, I_ACCESS_TOKEN);
}

/* 7.3.1A, and the authorisation of TS 33.180, which the host has done by checking the token. */
static enum reason check_authorisation(struct step *step, slice public_id)
{
    slice token = info_text(step->info, I_ACCESS_TOKEN);
    if (step->info->elements[I_ACCESS_TOKEN].kind == MCPTT_VALUE_ENCRYPTED ||
        step->info->elements[I_CLIENT_ID].kind == MCPTT_VALUE_ENCRYPTED)
        return R_ENCRYPTED;
    if (!public_id.size)
        return R_NO_ASSERTED_IDENTITY;
    if (!step->user_id.size || !token.size ||
        !slice_equal(token, slice_of(step->context.checked_token)))
        return R_BAD_TOKEN;
    if (!is_client_id(named_client(step, public_id)))
        return malformed(step,
                         "mcptt-info body: <mcptt-client-id> is too long, or is not one word");
    return R_NONE;
}

/* The user's own limit, or else the service's. A client that is bound does not count twice. */
static enum reason check_authorisation_limit(struct step *step, slice public_id)
{
    uint32_t limit = step->user.max_authorisations ? step->user.max_authorisations
                                                   : step->config.max_authorisations;
    bool is_full =
        step->store->count[KIND_BINDING] >= (limit && limit < MAX_BINDINGS ? limit : MAX_BINDINGS);
    return is_full && !binding_of_client(step, named_client(step, public_id))
               ? R_AUTHORISATION_LIMIT
               : R_NONE;
}

/* 7.3.2 step 6 and 7.3.3 step 9a. */
static void add_multiple_devices(struct outgoing *ok)
{
    struct info info = {0};
    info_set_flag(&info, I_MULTIPLE_DEVICES, true);
    if (ok->step->store->count[KIND_BINDING] > 1)
        add_info(ok, &info);
}

/* TS 24.229 5.7.1.1: the 200 repeats the request's expiration interval. */
static void accept_register(struct step *step, const struct register_facts *request, bool is_bound)
{
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_number(&ok.draft, H_EXPIRES, request->expires_s);
    if (is_bound)
        add_multiple_devices(&ok);
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             binding_at(step, request->public_id, NO_TEXT) ? R_REGISTERED : R_NOT_AUTHORISING);
}

void on_third_party_register(struct step *step)
{
    struct register_facts request = register_facts_of(step->arena, step->message); /* step 1 */
    enter(step, "7.3.2");
    if (!request.expires_s || !has_token(step) || drops_feature_tags(step, &request)) {
        accept_register(step, &request, false);
        follow_registration(step, &request);
        return;
    }
    /* Steps 2 and 3. The limits are those of the token's user, so the token is checked first. */
    if (refuse(step, check_authorisation(step, request.public_id))) {
        renew_registration(step, &request);
        return;
    }
    if (check_authorisation_limit(step, request.public_id)) {
        note(step, step->user.max_authorisations ? "2a" : "2b",
             "The user has as many authorised clients as they may have, so no binding is made.");
        accept_register(step, &request, false);
        renew_registration(step, &request);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_AUTHORISATION_LIMIT);
        return;
    }

    /* Steps 4 to 6. */
    slice client = named_client(step, request.public_id);
    bool is_new = !binding_of_client(step, client);
    struct binding *binding = binding_make(step, client, request.public_id);
    binding->by_register = true;
    bind_to_registration(step, binding, &request);
    accept_register(step, &request, true);
    if (is_new)
        indicate_client(step, MCPTT_INDICATE_SIGNED_ON, binding);
    affiliate_as_configured(step, binding, is_new);
    enter(step, "7.3.2");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_new ? R_SIGNED_ON : R_REGISTERED);
}

/* The entity tag finds the binding. Otherwise the identity does, with the client ID or else the
 * sender's address. */
static struct binding *publishing_client(struct step *step, slice public_id)
{
    slice etag = header_value(step->sip, H_SIP_IF_MATCH);
    slice client = info_text(step->info, I_CLIENT_ID);
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (etag.size && slice_equal(binding->etag, etag) &&
            are_associated(step, binding->public_id, public_id))
            return binding;
    struct ue sender = sending_ue(step);
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (!client.size && ue_compare(&binding->ue, &sender) == UE_SAME &&
            are_associated(step, binding->public_id, public_id))
            return binding;
    struct binding *binding = binding_at(step, public_id, client);
    return binding && (!client.size || slice_same(binding->client_id, client)) ? binding : NULL;
}

/* 7.3.4 steps 2 to 6. An identity that the host has bound counts too. */
static enum reason check_binding(struct step *step)
{
    slice requested = step->message->requested_id;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason || (reason = check_readable(step, step->info, I_CLIENT_ID)) ||
        (reason = check_served_user(step)))
        return reason;
    return requested.size && !slice_equal(requested, step->user_id) ? R_UNKNOWN_USER : R_NONE;
}

/* 7.3.4 step 7. A client that has no binding of its own is about to get one. */
static enum reason check_publication(struct step *step, const struct binding *binding,
                                     slice public_id)
{
    if (has_header(step->sip, H_SIP_IF_MATCH))
        return check_entity_tag(step, binding ? binding->etag : NO_TEXT);
    if (!view_part(step->sip, BODY_SETTINGS))
        return malformed(step, "a first PUBLISH needs a poc-settings body");
    if (binding)
        return R_NONE;
    return is_client_id(named_client(step, public_id)) ? check_authorisation_limit(step, public_id)
                                                       : R_UNKNOWN_USER;
}

/* The client's own entity counts, or else the first, since some clients give it another id. */
static void take_settings(struct step *step, struct binding *binding)
{
    const struct list *all = &step->message->client_settings;
    const struct client_settings *own = list_at(all, 0);
    for (size_t i = 1; i < all->count; i++)
        if (slice_same(((const struct client_settings *)all->items[i])->client_id,
                       binding->client_id))
            own = all->items[i];
    if (!own)
        return;
    binding->answer_mode = own->answer_mode; /* step 10 */
    /* Steps 11 and 12. The host gives the user's pre-selected profile. */
    binding->profile_index = own->profile_index ? own->profile_index : step->user.profile_index;
}

static void probe_calls_of(struct step *step, const struct binding *binding)
{
    struct ue sender = sending_ue(step);
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (leads_to_client(leg) && slice_same(served(leg)->device, binding->client_id))
            leg_probe(step, leg, ue_compare(&sender, &(struct ue){leg->dialog.target}) == UE_OTHER);
}

/* Steps 8 to 13, which 7.3.3 and 7.3.4 share. */
static void accept_settings(struct step *step, struct binding *binding, bool is_authorised_now)
{
    const char *clause = step->clause;
    uint32_t expires_s = header_number(step->sip, H_EXPIRES, USUAL_EXPIRES_S);
    bool has_lost_tag = binding->etag.size && !has_header(step->sip, H_SIP_IF_MATCH);
    if (has_lost_tag) {
        note(step, "", "The client may have restarted, so its calls are probed.");
        probe_calls_of(step, binding);
    }
    if (expires_s == ENDLESS) /* step 8 */
        timer_stop(step, &binding->settings_timer);
    else
        timer_start(step, &binding->settings_timer, TIMER_SETTINGS, binding, seconds(expires_s));

    struct outgoing ok; /* step 9 */
    binding->etag = begin_published(&ok, step, expires_s);
    if (has_token(step))
        add_multiple_devices(&ok);
    send_message(&ok);

    take_settings(step, binding);
    indicate_client(step, is_authorised_now ? MCPTT_INDICATE_SIGNED_ON : MCPTT_INDICATE_SETTINGS,
                    binding)
        ->text = keep(step, answer_mode_setting((mcptt_answer_mode)binding->answer_mode));
    notify_of_settings(step);
    /* Step 13. A bare refresh (RFC 3903 4.3) is not a request that these clauses describe. */
    if (is_authorised_now || view_part(step->sip, BODY_SETTINGS))
        affiliate_as_configured(step, binding, is_authorised_now || has_lost_tag);
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_ACCEPT, is_authorised_now ? R_SIGNED_ON : R_SETTINGS);
}

static struct binding *bind_publisher(struct step *step, slice public_id)
{
    struct binding *binding = binding_make(step, named_client(step, public_id), public_id);
    bind_to_senders_registration(step, binding);
    return binding;
}

static void authorise_by_publish(struct step *step, slice public_id)
{
    enter(step, "7.3.3");
    /* Steps 2 to 4, and 6. The limits are those of the token's user, so the token comes first. */
    if (refuse(step, check_authorisation(step, public_id)) ||
        refuse(step, check_authorisation_limit(step, public_id)))
        return;
    bool is_new = !binding_of_client(step, named_client(step, public_id));
    struct binding *binding = bind_publisher(step, public_id); /* step 5 */
    if (!refuse(step, check_entity_tag(step, binding->etag)))  /* step 7 */
        accept_settings(step, binding, true);
    else if (is_new)
        indicate_client(step, MCPTT_INDICATE_SIGNED_ON, binding);
}

static void change_settings(struct step *step, struct binding *binding, slice public_id)
{
    enter(step, "7.3.4");
    if (refuse(step, check_binding(step)) ||
        refuse(step, check_publication(step, binding, public_id))) /* step 7 */
        return;
    accept_settings(step, binding ? binding : bind_publisher(step, public_id), !binding);
}

static void remove_settings(struct step *step, struct binding *binding)
{
    enter(step, "7.3.5");
    if (refuse(step, check_entity_tag(step, binding ? binding->etag : NO_TEXT)) || /* step 2 */
        refuse(step, check_binding(step)))
        return;
    /* Step 5 comes first, so that the client has its 200 before any BYE or NOTIFY. */
    struct outgoing ok;
    begin_published(&ok, step, 0);
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_SIGNED_OFF);
    if (binding)
        log_off(step, binding);
}

void on_settings_publish(struct step *step)
{
    slice public_id = sending_identity(step); /* step 1 of each clause */
    struct binding *binding = publishing_client(step, public_id);
    if (!header_number(step->sip, H_EXPIRES, USUAL_EXPIRES_S))
        remove_settings(step, binding);
    else if (has_token(step))
        authorise_by_publish(step, public_id);
    else
        change_settings(step, binding, public_id);
}

/* A binding outlasts its settings while it has a registration. */
static void expire_binding(struct step *step, struct binding *binding, bool is_of_settings)
{
    if (!is_of_settings || !(binding->by_register || binding->registration_timer)) {
        log_off(step, binding);
        return;
    }
    binding->settings_timer = binding->answer_mode = 0;
    binding->etag = NO_TEXT;
    notify_of_settings(step);
}

void on_binding_due(struct step *step, const struct timer *timer)
{
    struct registration *registration = record_get(step->store, &registration_type, timer->owner);
    enter(step, "7.3.5");
    if (!registration) {
        expire_binding(step, record_need(step->store, &binding_type, timer->owner),
                       timer->name == TIMER_SETTINGS);
    } else {
        /* The timers of its bindings are due now too. */
        EACH_RECORD (binding, binding, step->store, &binding_type)
            if (binding->registration_timer && !timer_left_ms(step, binding->registration_timer))
                log_off(step, binding);
        registration_drop(step, registration);
        update_identity_keys(step);
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}

void on_identity_lost(struct step *step)
{
    slice key = slice_of(step->event.target);
    require(step, key.size, "event.target is required");
    enter(step, "7.3.5");
    if (step->store->count[KIND_REGISTRATION])
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (is_key_of(step, key, binding->public_id))
            log_off(step, binding);
    registrations_forget(step, key);
    update_identity_keys(step);
}
