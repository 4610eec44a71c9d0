#include "participating/sign_on/registration.h"

#include "base/uri.h"
#include "decision/timer.h"
#include "participating/sign_on/log_off.h"

static bool is_at(struct step *step, const struct binding *binding, slice public_id)
{
    return are_associated(step, binding->public_id, public_id);
}

/* Whether a client other than `binding`, which may be NULL, is known to run on that UE. */
static bool is_taken(struct step *step, slice public_id, const struct ue *ue,
                     const struct binding *binding)
{
    EACH_RECORD (binding, other, step->store, &binding_type)
        if (other != binding && is_at(step, other, public_id) &&
            ue_compare(&other->ue, ue) == UE_SAME)
            return true;
    return false;
}

/* 7.3.2 step 5 and 7.3.3 step 5c. The binding lasts as long as the registration. */
static void attach(struct step *step, struct binding *binding,
                   const struct registration *registration)
{
    binding->ue = registration->ue;
    binding->shares_resources = registration->shares_resources;
    timer_start(step, &binding->registration_timer, TIMER_REGISTRATION, binding,
                timer_left_ms(step, registration->timer));
}

void bind_to_registration(struct step *step, struct binding *binding,
                          const struct register_facts *request)
{
    /* A client that has moved leaves its earlier registration behind. */
    bool has_moved = ue_compare(&binding->ue, &request->ue) == UE_OTHER &&
                     !is_taken(step, request->public_id, &binding->ue, binding);
    EACH_RECORD (registration, earlier, step->store, &registration_type)
        if (has_moved && is_registered_as(step, earlier, request->public_id) &&
            ue_compare(&earlier->ue, &binding->ue) == UE_SAME)
            registration_drop(step, earlier);
    attach(step, binding, registration_take(step, request));
    update_identity_keys(step);
}

/* A PUBLISH needs no Contact, but its last Via has the UE's address. */
struct ue sending_ue(struct step *step)
{
    slice via = NO_TEXT;
    EACH_HEADER (field, step->sip, H_VIA)
        via = value_main(field->header.value);
    slice_word(&via);
    return (struct ue){
        slice_or(step->sip->contact.uri, join(step->arena, S("sip:"), slice_trim(via), NO_TEXT))};
}

/* The registration at the sender's address; or else the newest that no other client has. */
static const struct registration *senders_registration(struct step *step,
                                                       const struct binding *binding)
{
    const struct registration *found = NULL;
    struct ue sender = sending_ue(step);
    EACH_RECORD (registration, registration, step->store, &registration_type) {
        if (!is_registered_as(step, registration, binding->public_id))
            continue;
        if (ue_compare(&registration->ue, &sender) == UE_SAME)
            return registration;
        if (!registration->lacks_mcptt &&
            !is_taken(step, binding->public_id, &registration->ue, binding) &&
            !(found && ue_compare(&found->ue, &binding->ue) == UE_SAME))
            found = registration;
    }
    return found;
}

/* The REGISTER may have come before the host knew whose it was. */
static void take_hosts_registration(struct step *step, slice public_id)
{
    const mcptt_message *given = step->context.registration;
    if (!given)
        return;
    require(step, given->sip.method == M_REGISTER && !given->sip.status,
            "context.registration is not a REGISTER");
    struct register_facts request = register_facts_of(step->arena, given);
    if (request.expires_s && identities_have(step->arena, request.identities, public_id)) {
        registration_take(step, &request);
        update_identity_keys(step);
    }
}

void bind_to_senders_registration(struct step *step, struct binding *binding)
{
    take_hosts_registration(step, binding->public_id);
    const struct registration *registration = senders_registration(step, binding);
    if (registration)
        attach(step, binding, registration);
    else
        binding->ue.contact = slice_or(binding->ue.contact, step->sip->contact.uri);
}

/* An S-CSCF ends a UE's earlier registration after the UE has made a new one, with a new token. */
static bool is_ended_by(const struct ue *ue, const struct register_facts *request)
{
    bool is_newer =
        ue->token.size && request->ue.token.size && !slice_equal(ue->token, request->ue.token);
    return !is_newer && ue_compare(ue, &request->ue) != UE_OTHER;
}

static void log_off_ue(struct step *step, const struct register_facts *request)
{
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (is_at(step, binding, request->public_id) && is_ended_by(&binding->ue, request))
            log_off(step, binding);
}

/* Whether the request could mean any of several UEs. */
static bool is_ambiguous(struct step *step, const struct register_facts *request)
{
    size_t candidates = 0;
    EACH_RECORD (registration, registration, step->store, &registration_type)
        candidates += is_registered_as(step, registration, request->public_id) &&
                      is_ended_by(&registration->ue, request);
    return candidates > 1 && !request->names_all;
}

static void deregister(struct step *step, const struct register_facts *request)
{
    if (is_ambiguous(step, request)) {
        note(step, "",
             "The request does not say which UE has left, so each stays until it expires.");
        return;
    }
    log_off_ue(step, request);
    EACH_RECORD (registration, registration, step->store, &registration_type)
        if (is_registered_as(step, registration, request->public_id) &&
            is_ended_by(&registration->ue, request))
            registration_drop(step, registration);
}

/* Without instance IDs, a UE that is new may be a known UE at a new address. */
static bool may_have_moved(struct step *step, const struct binding *binding,
                           const struct register_facts *request)
{
    return !(binding->ue.instance.size && request->ue.instance.size) &&
           !is_taken(step, request->public_id, &request->ue, binding);
}

static void renew_bindings(struct step *step, const struct register_facts *request,
                           const struct registration *registration)
{
    uint64_t granted_ms = seconds(request->expires_s);
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        if (!is_at(step, binding, request->public_id))
            continue;
        enum ue_match match = ue_compare(&binding->ue, &request->ue);
        uint32_t *timer = &binding->registration_timer;
        if (match == UE_SAME)
            attach(step, binding, registration);
        else if (match == UE_UNKNOWN || (may_have_moved(step, binding, request) && *timer &&
                                         timer_left_ms(step, *timer) < granted_ms))
            timer_start(step, timer, TIMER_REGISTRATION, binding, granted_ms);
    }
}

void follow_registration(struct step *step, const struct register_facts *request)
{
    if (!step->user_id.size)
        return;
    if (!request->expires_s) {
        deregister(step, request);
    } else {
        const struct registration *registration = registration_take(step, request);
        if (request->lacks_mcptt) /* 7.1: the UE stays registered for other services */
            log_off_ue(step, request);
        else
            renew_bindings(step, request, registration);
    }
    update_identity_keys(step);
}

void renew_registration(struct step *step, const struct register_facts *request)
{
    if (!binding_at(step, request->public_id, NO_TEXT))
        return;
    renew_bindings(step, request, registration_take(step, request));
    update_identity_keys(step);
}

bool drops_feature_tags(struct step *step, const struct register_facts *request)
{
    EACH_RECORD (registration, earlier, step->store, &registration_type)
        if (request->lacks_mcptt && !earlier->lacks_mcptt &&
            is_registered_as(step, earlier, request->public_id) &&
            ue_compare(&earlier->ue, &request->ue) == UE_SAME)
            return true;
    return false;
}
