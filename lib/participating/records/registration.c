#include "participating/records/registration.h"

#include "base/uri.h"
#include "base/words.h"
#include "decision/timer.h"

enum {
    MAX_REGISTRATIONS = 32
};

#define F(member) FIELD_OF(struct registration, member, 0)
static const struct record_field fields[] = {F(identities),  F(scscf),    F(ue.contact),
                                             F(ue.instance), F(ue.token), F(shares_resources),
                                             F(lacks_mcptt), F(timer)};
const struct record_type registration_type =
    RECORD_TYPE(KIND_REGISTRATION, struct registration, fields);

bool is_registered_as(struct step *step, const struct registration *registration, slice identity)
{
    return identities_have(step->arena, registration->identities, identity);
}

bool are_associated(struct step *step, slice identity, slice other)
{
    if (uri_same_identity(step->arena, identity, other))
        return true;
    EACH_RECORD (registration, registration, step->store, &registration_type)
        if (is_registered_as(step, registration, identity) &&
            is_registered_as(step, registration, other))
            return true;
    return false;
}

slice scscf_of(struct step *step, slice identity)
{
    EACH_RECORD (registration, registration, step->store, &registration_type)
        if (registration->scscf.size && is_registered_as(step, registration, identity))
            return registration->scscf;
    return NO_TEXT;
}

void registration_drop(struct step *step, struct registration *registration)
{
    timer_stop(step, &registration->timer);
    record_drop(step->store, registration);
}

struct registration *registration_take(struct step *step, const struct register_facts *request)
{
    struct registration *own = NULL;
    slice identities = request->identities;
    EACH_RECORD (registration, registration, step->store, &registration_type) {
        if (!is_registered_as(step, registration, request->public_id))
            continue;
        /* One S-CSCF serves all the contacts of an identity. */
        registration->scscf = request->scscf;
        if (!request->lists_identities)
            identities = registration->identities;
        if (!own && ue_compare(&registration->ue, &request->ue) != UE_OTHER)
            own = registration;
    }
    if (!own && step->store->count[KIND_REGISTRATION] >= MAX_REGISTRATIONS)
        registration_drop(step, record_first(step->store, &registration_type));
    if (!own)
        own = record_new(step->store, &registration_type);
    own->identities = identities;
    own->scscf = request->scscf;
    ue_update(&own->ue, &request->ue);
    if (request->ue.contact.size) {
        own->shares_resources = request->shares_resources;
        own->lacks_mcptt = request->lacks_mcptt;
    }
    timer_start(step, &own->timer, TIMER_REGISTRATION, own, seconds(request->expires_s));
    return own;
}

bool is_key_of(struct step *step, slice key, slice identity)
{
    return uri_same_identity(step->arena, identity, key) ||
           slice_equal(uri_number(step->arena, identity), key);
}

void registrations_forget(struct step *step, slice key)
{
    EACH_RECORD (registration, registration, step->store, &registration_type) {
        EACH_WORD (identity, registration->identities)
            if (is_key_of(step, key, identity))
                words_remove(step->arena, &registration->identities, identity);
        if (!registration->identities.size)
            registration_drop(step, registration);
    }
}
