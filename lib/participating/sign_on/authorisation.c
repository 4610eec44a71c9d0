#include "participating/sign_on/authorisation.h"

#include "agent/refusal.h"
#include "base/uri.h"
#include "base/words.h"
#include "participating/records/binding.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/steps/device.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/notifier.h"
#include "participating/steps/served_user.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/publication.h"
#include "procedure/subscription.h"

/* A client that names none is known by its public identity. */
static slice named_client(struct step *step, slice public_id)
{
    return slice_or(info_text(step->info, I_CLIENT_ID), identity_of(step, public_id));
}

static bool has_token(const struct step *step)
{
    return info_has(step->info, I_ACCESS_TOKEN);
}

static enum reason check_authorisation(struct step *step, slice public_id)
{
    uint32_t limit = step->user.max_authorisations ? step->user.max_authorisations
                                                   : step->config.max_authorisations;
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
    bool is_full =
        step->store->count[KIND_BINDING] >= (limit && limit < MAX_BINDINGS ? limit : MAX_BINDINGS);
    return is_full && !binding_of_client(step, named_client(step, public_id))
               ? R_AUTHORISATION_LIMIT
               : R_NONE;
}

static mcptt_indication *indicate_client(struct step *step, mcptt_indication_type type,
                                         const struct binding *binding)
{
    mcptt_indication *indication = indicate(step, type, NO_TEXT, step->user_id);
    indication->client_id = keep(step, binding->client_id);
    indication->profile_index = binding->profile_index;
    indication->multiple_devices =
        step->store->count[KIND_BINDING] > (type == MCPTT_INDICATE_SIGNED_ON);
    return indication;
}

static void send_acceptance(struct outgoing *ok)
{
    struct info info = {0};
    info_set_flag(&info, I_MULTIPLE_DEVICES, true);
    if (ok->step->store->count[KIND_BINDING] > 1)
        add_info(ok, &info);
    send_message(ok);
}

static void release_calls_of(struct step *step, const struct binding *binding)
{
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (!leg->closing && leads_to_client(leg) &&
            slice_same(served(leg)->device, binding->client_id))
            leg_lose(step, leg);
}

static void end_subscriptions_of(struct step *step, const struct binding *binding)
{
    bool is_identity_free = !binding_at(step, binding->public_id, NO_TEXT);
    EACH_RECORD (leg, leg, step->store, &presence_leg) {
        if (!leads_to_client(leg) || !is_identity_free ||
            !uri_same_identity(step->arena, leg->dialog.remote_uri, binding->public_id))
            continue;
        notify_subscriber(step, leg, S("terminated;reason=rejected"), NO_TEXT);
        leg_drop(step, leg);
    }
}

/* Its affiliations and calls end with it, and the user's aliases with their last client. */
static void log_off(struct step *step, struct binding *binding)
{
    const char *clause = step->clause;
    binding_drop(step, binding);
    bool was_last = !step->store->count[KIND_BINDING];
    end_affiliations_of(step, binding, was_last);
    release_calls_of(step, binding);
    end_subscriptions_of(step, binding);
    EACH_RECORD (mapping, mapping, step->store, &identity_mapping)
        if (was_last && !step->user.public_id)
            record_drop(step->store, mapping);
    notify_of_settings(step);
    indicate_client(step, MCPTT_INDICATE_SIGNED_OFF, binding);
    enter(step, clause);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_SIGNED_OFF);
}

static void run_for(struct step *step, struct binding *binding, uint32_t *slot,
                    enum timer_name name, uint32_t expires_s)
{
    if (expires_s == ENDLESS)
        timer_stop(step, slot);
    else
        timer_start(step, slot, name, binding, seconds(expires_s));
}

/* A deregistration names no device, so it ends all at that identity. A REGISTER without the feature
 * tag ends the one whose contact it has (7.1). */
static void follow_registration(struct step *step, slice public_id, uint32_t expires_s)
{
    const struct sip_view *own = step->message->registration;
    bool is_mcptt = !own->contact.uri.size || own == step->sip ||
                    header_has_parameter(own, H_CONTACT, S("+g.3gpp.mcptt"));
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        if (!uri_same_identity(step->arena, binding->public_id, public_id))
            continue;
        if (!expires_s || (!is_mcptt && slice_equal(binding->contact, own->contact.uri)))
            log_off(step, binding);
        else
            run_for(step, binding, &binding->registration_timer, TIMER_REGISTRATION, expires_s);
    }
}

void on_third_party_register(struct step *step)
{
    slice public_id = step->message->asserted_uri;
    uint32_t expires_s = header_number(step->sip, H_EXPIRES, USUAL_EXPIRES_S);
    slice_number(parameter(step->sip->contact.parameters, S("expires")), &expires_s);
    bool authorises = expires_s && has_token(step);
    enter(step, "7.3.2");
    if (authorises && refuse(step, check_authorisation(step, public_id)))
        return;
    const struct binding *known = binding_of_client(step, named_client(step, public_id));
    struct binding *binding =
        authorises ? binding_make(step, named_client(step, public_id), public_id) : NULL;
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_number(&ok.draft, H_EXPIRES, expires_s);
    send_acceptance(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             binding_at(step, public_id, NO_TEXT) ? R_REGISTERED : R_NOT_AUTHORISING);
    if (!binding) {
        follow_registration(step, public_id, expires_s);
        return;
    }
    binding->by_register = true;
    binding->contact = step->message->registration->contact.uri;
    run_for(step, binding, &binding->registration_timer, TIMER_REGISTRATION, expires_s);
    if (known)
        return;
    indicate_client(step, MCPTT_INDICATE_SIGNED_ON, binding);
    affiliate_as_configured(step, binding, true);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_SIGNED_ON);
}

/* By its entity tag; or else by its identity, and its client ID if it names one. */
static struct binding *publishing_client(struct step *step, slice public_id)
{
    slice etag = header_value(step->sip, H_SIP_IF_MATCH);
    slice client = info_text(step->info, I_CLIENT_ID);
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (etag.size && slice_equal(binding->etag, etag) &&
            uri_same_identity(step->arena, binding->public_id, public_id))
            return binding;
    struct binding *binding = binding_at(step, public_id, client);
    return binding && (!client.size || slice_same(binding->client_id, client)) ? binding : NULL;
}

/* 7.3.4. An identity that the host has bound counts too. */
static enum reason check_settings(struct step *step, const struct binding *binding, slice public_id)
{
    slice requested = step->message->requested_id;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason || (reason = check_readable(step, step->info, I_CLIENT_ID)) ||
        (reason = check_served_user(step)))
        return reason;
    if (requested.size && !slice_equal(requested, step->user_id))
        return R_UNKNOWN_USER;
    if (binding || has_header(step->sip, H_SIP_IF_MATCH))
        return R_NONE;
    if (!uri_same_identity(step->arena, public_id, slice_of(step->user.public_id)) ||
        !is_client_id(named_client(step, public_id)))
        return R_UNKNOWN_USER;
    return step->store->count[KIND_BINDING] < MAX_BINDINGS ? R_NONE : R_AUTHORISATION_LIMIT;
}

/* The client's own entity, or else the first: some give it another id. */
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
    binding->answer_mode = own->answer_mode;
    binding->profile_index = own->profile_index;
}

void on_settings_publish(struct step *step)
{
    slice public_id = sending_identity(step);
    uint32_t expires_s = header_number(step->sip, H_EXPIRES, USUAL_EXPIRES_S);
    struct binding *binding = publishing_client(step, public_id);
    bool authorises = expires_s && has_token(step);
    bool is_first = !has_header(step->sip, H_SIP_IF_MATCH);
    enter(step, !expires_s ? "7.3.5" : authorises ? "7.3.3" : "7.3.4");
    if (refuse(step, authorises ? check_authorisation(step, public_id)
                                : check_settings(step, binding, public_id)) ||
        refuse(step, check_entity_tag(step, binding ? binding->etag : NO_TEXT)) ||
        refuse(step, is_first && expires_s && !authorises && !view_part(step->sip, BODY_SETTINGS)
                         ? malformed(step, "a first PUBLISH needs a poc-settings body")
                         : R_NONE))
        return;
    struct outgoing ok;
    slice etag = begin_published(&ok, step, expires_s);
    if (!expires_s) {
        send_message(&ok);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_SIGNED_OFF);
        if (binding)
            log_off(step, binding);
        return;
    }
    bool begins = authorises || !binding;
    if (is_first && authorises && binding && binding->etag.size) {
        release_calls_of(step, binding);
        enter(step, "7.3.3");
        note(step, "", "The client has forgotten its publication, and so its calls too.");
    }
    if (begins)
        binding = binding_make(step, named_client(step, public_id), public_id);
    binding->etag = etag;
    binding->contact = slice_or(binding->contact, step->sip->contact.uri);
    take_settings(step, binding);
    run_for(step, binding, &binding->settings_timer, TIMER_SETTINGS, expires_s);
    send_acceptance(&ok);
    indicate_client(step, begins ? MCPTT_INDICATE_SIGNED_ON : MCPTT_INDICATE_SETTINGS, binding)
        ->text = keep(step, answer_mode_setting((mcptt_answer_mode)binding->answer_mode));
    notify_of_settings(step);
    if (begins)
        affiliate_as_configured(step, binding, true);
    conclude(step, MCPTT_VERDICT_ACCEPT, begins ? R_SIGNED_ON : R_SETTINGS);
}

void on_binding_due(struct step *step, const struct timer *timer)
{
    struct binding *binding = record_need(step->store, &binding_type, timer->owner);
    enter(step, "7.3.5");
    if (timer->name == TIMER_REGISTRATION || !binding->by_register) {
        log_off(step, binding);
    } else {
        binding->settings_timer = binding->answer_mode = 0;
        binding->etag = NO_TEXT;
        notify_of_settings(step);
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_EXPIRED);
}

void on_identity_lost(struct step *step)
{
    slice key = slice_of(step->event.target);
    require(step, key.size, "event.target is required");
    enter(step, "7.3.5");
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (uri_same_identity(step->arena, binding->public_id, key) ||
            slice_equal(uri_number(step->arena, binding->public_id), key))
            log_off(step, binding);
}
