#include "participating/steps/served_user.h"

#include "base/uri.h"
#include "message/route.h"
#include "participating/records/call.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/device.h"
#include "procedure/bodies.h"
#include "procedure/relaying.h"

/* The P-Asserted-Identity value that names the served user, or NULL. */
static const struct field *own_identity_field(struct step *step)
{
    EACH_HEADER (field, step->sip, H_P_ASSERTED_IDENTITY)
        if (are_associated(step, address_split(field->header.value).uri, step->public_id))
            return field;
    return NULL;
}

static bool is_sip_identity(const struct field *field)
{
    return uri_split(address_split(field->header.value).uri).is_sip;
}

enum reason check_served_user(struct step *step)
{
    slice sender = identified_sender(step);
    if (sender.size)
        return are_associated(step, sender, step->public_id) ? R_NONE : R_UNKNOWN_USER;
    /* Within a dialog, the sender is the user who was checked when the dialog began. */
    if (step->sip->to_tag.size && !has_header(step->sip, H_P_ASSERTED_IDENTITY))
        return step->public_id.size ? R_NONE : R_UNKNOWN_USER;
    if (!has_header(step->sip, H_P_ASSERTED_IDENTITY))
        return R_NO_ASSERTED_IDENTITY;
    return own_identity_field(step) ? R_NONE : R_UNKNOWN_USER;
}

/* Privacy holds if it was asked for in a pre-established session, or in the leg's call. A request
 * outside a call may be about any of the user's calls. */
static bool has_asked_for_privacy(struct step *step, const struct leg *leg)
{
    bool is_in_call = leg && leg_is(leg, &call_leg);
    EACH_RECORD (pre_established, session, step->store, &pre_established_session)
        if (session->privacy)
            return true;
    if (is_in_call)
        return call_of(step, leg) && call_of(step, leg)->hides_user;
    EACH_RECORD (call, call, step->store, &served_call)
        if (call->hides_user)
            return true;
    return false;
}

/* RFC 3325 9.1 allows one SIP and one tel URI. */
void add_user_identity(struct step *step, struct draft *draft)
{
    const struct field *own = step->context.asserted_identity ? NULL : own_identity_field(step);
    if (!own) {
        add_address(draft, H_P_ASSERTED_IDENTITY, step->public_id, NO_TEXT);
        return;
    }
    bool has_twin = false;
    EACH_HEADER (field, step->sip, H_P_ASSERTED_IDENTITY) {
        bool is_twin = field != own && !has_twin && is_sip_identity(field) != is_sip_identity(own);
        if (field == own || is_twin)
            add_header(draft, H_P_ASSERTED_IDENTITY, field->header.value);
        has_twin |= is_twin;
    }
}

void add_service_identity(const struct step *step, struct draft *draft, bool is_originating)
{
    const struct settings *own = &step->settings;
    add_address(draft, H_P_ASSERTED_IDENTITY,
                is_originating ? slice_or(own->originating, own->terminating)
                               : slice_or(own->terminating, own->originating),
                NO_TEXT);
}

/* Whether the message belongs to something that the served user has started. */
static bool is_of_originating_side(struct outgoing *out, bool to_client)
{
    const struct call *call = out->leg ? call_of(out->step, out->leg) : NULL;
    if (call)
        return call->originating;
    return (out->leg && leg_is(out->leg, &subscription_leg)) || to_client == (out->status != 0);
}

void add_served_identity(struct outgoing *out)
{
    struct step *step = out->step;
    if (has_asked_for_privacy(step, out->leg))
        add_privacy(&out->draft, S("id"));
    if (has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY))
        add_service_identity(step, &out->draft, is_of_originating_side(out, false));
    else
        add_user_identity(step, &out->draft);
}

void add_identity_for_client(struct outgoing *out)
{
    struct step *step = out->step;
    if (has_option(step, MCPTT_OPTION_ASSERT_OWN_IDENTITY) ||
        !has_header(step->sip, H_P_ASSERTED_IDENTITY))
        add_service_identity(step, &out->draft, is_of_originating_side(out, true));
    else
        copy_header(&out->draft, step->sip, H_P_ASSERTED_IDENTITY);
}

void add_responder_identity(struct outgoing *response, bool to_client)
{
    bool is_received = has_header(response->step->sip, H_P_ASSERTED_IDENTITY);
    if (!is_received && response->status >= 300)
        return;
    if (to_client)
        add_identity_for_client(response);
    else if (is_received)
        add_served_identity(response);
    else
        add_service_identity(response->step, &response->draft,
                             is_of_originating_side(response, false));
}

/* A client that has signed off may still answer what it was sent. */
bool is_from_served_client(struct step *step, const struct leg *leg)
{
    if (!leg || !leads_to_client(leg))
        return !leg;
    slice sender = slice_of(step->context.asserted_identity);
    return !sender.size || !check_served_user(step) ||
           (step->sip->status &&
            (leg->closing || uri_same_identity(step->arena, sender, leg->dialog.remote_uri)));
}

enum reason check_terminating_sender(struct step *step)
{
    const mcptt_message *request = step->message;
    bool is_addressed_here =
        is_sent_to(request, step->settings.terminating) ||
        is_sent_to(request,
                   slice_or(step->user_id, slice_or(request->requested_id, request->target_id))) ||
        is_sent_to(request, step->public_id);
    bool has_no_identities = !step->settings.terminating.size && !step->settings.originating.size;
    return is_addressed_here || has_no_identities || step->context.sender == MCPTT_SENDER_SERVER
               ? R_NONE
               : R_UNTRUSTED_SENDER;
}

enum reason check_called_user(struct step *step)
{
    slice requested = step->message->requested_id;
    enum reason reason = check_readable(step, step->info, I_REQUEST_URI);
    if (reason)
        return reason;
    bool is_ours = !requested.size || slice_equal(requested, step->user_id);
    return step->user_id.size && is_ours ? R_NONE : R_NO_BINDING;
}
