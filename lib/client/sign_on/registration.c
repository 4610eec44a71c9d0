#include "client/sign_on/registration.h"

#include "base/uri.h"
#include "client/records/leg.h"
#include "client/steps/indication.h"
#include "client/steps/own_identity.h"
#include "decision/timer.h"
#include "procedure/bodies.h"
#include "procedure/subscription.h"

enum {
    USUAL_REGISTRATION_S = 600000 /* TS 24.229 5.1.1.2.1 */,
    RETRY_S = 30
};

static void send_register(struct step *step, struct sign_on *state)
{
    struct uri own = uri_split(own_identity(step));
    slice registrar = join(step->arena, own.is_sip ? own.scheme : S("sip"), S(":"),
                           own.is_sip ? own.host : step->settings.host);
    struct dialog dialog = dialog_new(step, own_identity(step), registrar);
    dialog.remote_uri = own_identity(step);
    dialog.call_id = state->call_id = slice_or(state->call_id, dialog.call_id);
    dialog.local_cseq = state->cseq;
    struct leg *leg = leg_new(step, &standalone_leg, dialog, NO_TEXT);
    client_leg(leg)->purpose = FOR_REGISTER;
    leg->we_began = true;
    state->registration = id_of(leg);
    state->cseq += 8; /* with room for those that answer a challenge */
    timer_stop(step, &state->registration_timer);

    struct outgoing request;
    struct info info = {0};
    begin_request(&request, step, leg, M_REGISTER);
    add_address(&request.draft, H_CONTACT, own_contact(step), S(MCPTT_TAG MCPTT_ICSI_TAG ";audio"));
    add_number(&request.draft, H_EXPIRES, state->wants_registration ? state->registration_s : 0);
    add_header(&request.draft, H_SUPPORTED, S("path"));
    info_set(&info, I_ACCESS_TOKEN, slice_of(step->user.access_token));
    info_set(&info, I_CLIENT_ID, slice_of(step->user.client_id));
    if (step->user.access_token && state->wants_registration && !state->registered)
        add_info(&request, &info);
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

/* RFC 3261 10.2.4: that of our own Contact, or else of the response. */
static uint32_t granted_time(struct step *step, const struct sign_on *state)
{
    uint32_t granted_s = header_number(step->sip, H_EXPIRES, state->registration_s);
    EACH_HEADER (field, step->sip, H_CONTACT) {
        struct address contact = address_split(field->header.value);
        if (uri_same_identity(step->arena, contact.uri, own_contact(step)))
            slice_number(parameter(contact.parameters, S("expires")), &granted_s);
    }
    return granted_s;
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
    /* A client that is out of coverage keeps trying; one that is refused does not. */
    state->wants_registration &= state->registered || status == 408 || status / 100 == 5;
    if (state->wants_registration)
        timer_start(step, &state->registration_timer, TIMER_REGISTRATION, state,
                    state->registered
                        ? seconds(granted_s) / 2
                        : retry_after_ms(step->sip, seconds(RETRY_S), seconds(USUAL_EXPIRES_S)));
    sign_on_tidy(step, state);
}

void on_registration_due(struct step *step, struct sign_on *state)
{
    enter(step, "7.2.1");
    send_register(step, state);
}
