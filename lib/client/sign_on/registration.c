#include "client/sign_on/registration.h"

#include "base/uri.h"
#include "client/records/leg.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "decision/timer.h"
#include "procedure/bodies.h"
#include "procedure/subscription.h"

enum {
    USUAL_REGISTRATION_S = 600000, /* TS 24.229 5.1.1.2.1 */
    RENEWAL_LEAD_S = 600,          /* TS 24.229 5.1.1.4.1 */
    RETRY_S = 30
};

/* An instance ID (RFC 5626 4.1) identifies the client's contact at any address. It is a digest of
 * the client ID, since the client ID itself may be confidential (6.6.2). */
static slice instance_id(struct step *step)
{
    slice client_id = slice_of(step->user.client_id);
    if (!client_id.size)
        return NO_TEXT;
    slice form = S("<urn:uuid:xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx>");
    struct identifiers digits = {{{siphash((struct hash_key){{0, 0}}, client_id),
                                   siphash((struct hash_key){{0, 1}}, client_id)}}};
    struct buffer id = buffer_new(step->arena, form.size);
    for (size_t i = 0; i < form.size; i++)
        put_char(&id, form.data[i] == 'x' ? "0123456789abcdef"[identifier_number(&digits) % 16]
                                          : form.data[i]);
    return buffer_finish(&id);
}

static void add_registered_contact(struct step *step, struct draft *draft)
{
    slice tags = S(MCPTT_TAG MCPTT_ICSI_TAG ";audio");
    slice instance = instance_id(step);
    if (instance.size)
        tags = join(step->arena, tags, S(";+sip.instance=\""),
                    join(step->arena, instance, S("\""), NO_TEXT));
    add_address(draft, H_CONTACT, own_contact(step), tags);
}

static void send_register(struct step *step, struct sign_on *state)
{
    slice identity = registered_identity(step);
    struct uri own = uri_split(identity);
    slice registrar = join(step->arena, own.is_sip ? own.scheme : S("sip"), S(":"),
                           own.is_sip ? own.host : step->settings.host);
    struct dialog dialog = dialog_new(step, identity, registrar);
    dialog.remote_uri = identity;
    dialog.call_id = state->call_id = slice_or(state->call_id, dialog.call_id);
    dialog.local_cseq = state->cseq;
    struct leg *leg = leg_new(step, &standalone_leg, dialog, NO_TEXT);
    client_leg(leg)->purpose = FOR_REGISTER;
    leg->we_began = true;
    state->registration = id_of(leg);
    state->cseq += 8; /* this leaves room for the requests that answer a challenge */
    timer_stop(step, &state->registration_timer);

    struct outgoing request;
    begin_request(&request, step, leg, M_REGISTER);
    add_registered_contact(step, &request.draft);
    add_number(&request.draft, H_EXPIRES, state->wants_registration ? state->registration_s : 0);
    add_header(&request.draft, H_SUPPORTED, S("path"));
    /* An initial registration asks for service authorisation. A renewal does not (7.2.1AA). */
    if (step->user.access_token && state->wants_registration && !state->registered) {
        struct info info = {0};
        info_set(&info, I_ACCESS_TOKEN, slice_of(step->user.access_token));
        info_set(&info, I_CLIENT_ID, slice_of(step->user.client_id));
        add_info(&request, &info);
    }
    send_message(&request);
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_REGISTERED);
}

void change_registration(struct step *step, bool to_register)
{
    struct sign_on *state = sign_on_entry(step);
    enter(step, "7.2.1");
    state->wants_registration = to_register;
    state->registration_s = USUAL_REGISTRATION_S;
    send_register(step, state);
}

static bool is_own_contact(struct step *step, const struct address *contact)
{
    slice instance = parameter(contact->parameters, S("+sip.instance"));
    return instance.size ? slice_same(instance, instance_id(step))
                         : uri_same_identity(step->arena, contact->uri, own_contact(step));
}

/* RFC 3261 10.2.4: the time of the client's own Contact, or else that of Expires. If a proxy has
 * rewritten the Contact, any of them may be the client's, so the shortest time counts. */
static uint32_t granted_time(struct step *step, const struct sign_on *state)
{
    uint32_t general_s = header_number(step->sip, H_EXPIRES, state->registration_s);
    uint32_t shortest_s = general_s;
    EACH_HEADER (field, step->sip, H_CONTACT) {
        struct address contact = address_split(field->header.value);
        uint32_t granted_s = general_s;
        slice_number(parameter(contact.parameters, S("expires")), &granted_s);
        if (is_own_contact(step, &contact))
            return granted_s;
        if (granted_s && granted_s < shortest_s)
            shortest_s = granted_s;
    }
    return shortest_s;
}

/* TS 24.229 5.1.1.2.1: an identity that P-Associated-URI leaves out is barred, and the first
 * identity there is the default. Returns nothing if the registered identity may be used. */
static slice identity_in_place_of_barred(struct step *step)
{
    slice first = NO_TEXT;
    EACH_HEADER (field, step->sip, H_P_ASSOCIATED_URI) {
        slice uri = uri_without_headers(address_split(field->header.value).uri);
        if (uri_same_identity(step->arena, uri, registered_identity(step)))
            return NO_TEXT;
        if (!first.size && uri_is_valid(uri))
            first = uri;
    }
    return first;
}

static uint64_t renewal_delay_ms(uint32_t granted_s)
{
    return granted_s > 2 * RENEWAL_LEAD_S ? seconds(granted_s - RENEWAL_LEAD_S)
                                          : seconds(granted_s) / 2;
}

void on_register_response(struct step *step, const struct leg *leg)
{
    struct sign_on *state = record_first(step->store, &sign_on_type);
    uint32_t status = step->sip->status;
    enter(step, "7.2.1");
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(status) ? R_REGISTERED : R_FAILED);
    if (!state || state->registration != id_of(leg))
        return;
    state->registration = 0;
    if (status == 423 && header_number(step->sip, H_MIN_EXPIRES, 0) > state->registration_s) {
        state->registration_s = header_number(step->sip, H_MIN_EXPIRES, 0);
        send_register(step, state);
        return;
    }
    bool was_registered = state->registered;
    uint32_t granted_s = is_success(status) ? granted_time(step, state) : 0;
    state->registered = state->wants_registration && granted_s;
    if (!is_success(status))
        show_outcome(step, indicate(step, MCPTT_INDICATE_REQUEST_FAILED, NO_TEXT, NO_TEXT));
    if (state->registered != was_registered)
        indicate(step, state->registered ? MCPTT_INDICATE_REGISTERED : MCPTT_INDICATE_UNREGISTERED,
                 NO_TEXT, step->user_id);

    /* A client that is out of coverage keeps trying, and a client that is refused does not. A
     * refused renewal is followed by an initial registration (TS 24.229 5.1.1.4.1). */
    state->wants_registration &= state->registered || status == 408 || status / 100 == 5 ||
                                 (status == 403 && was_registered);
    /* After a failed renewal the network may still have the registration, so its route stays. */
    if (state->registered) {
        state->service_route = service_route_of(step->arena, step->sip);
        state->default_identity = identity_in_place_of_barred(step);
    } else if (!state->wants_registration) {
        state->service_route = state->default_identity = NO_TEXT;
    }
    if (state->wants_registration)
        timer_start(step, &state->registration_timer, TIMER_REGISTRATION, state,
                    state->registered
                        ? renewal_delay_ms(granted_s)
                        : retry_after_ms(step->sip, seconds(RETRY_S), seconds(USUAL_EXPIRES_S)));
    sign_on_tidy(step, state);
}

void on_registration_due(struct step *step, struct sign_on *state)
{
    enter(step, "7.2.1");
    send_register(step, state);
}
