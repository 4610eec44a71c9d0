#include "participating/records/binding.h"

#include "base/uri.h"
#include "base/words.h"
#include "decision/timer.h"

#define F(member) FIELD_OF(struct binding, member, 0)
static const struct record_field fields[] = {
    F(client_id),       F(public_id),
    F(ue.contact),      FIELD_OF(struct binding, answer_mode, MCPTT_ANSWER_MANUAL + 1),
    F(profile_index),   F(etag),
    F(by_register),     F(registration_timer),
    F(settings_timer),  F(alerted_group),
    F(ue.instance),     F(ue.token),
    F(shares_resources)};
const struct record_type binding_type = RECORD_TYPE(KIND_BINDING, struct binding, fields);

/* A record has only two keys, so each further identity needs a record of its own. */
struct associated_identity {
    struct record record;
    slice uri;
};

static const struct record_field associated_fields[] = {
    FIELD_OF(struct associated_identity, uri, 0)};
static const struct record_type associated_identity_type =
    RECORD_TYPE(KIND_ASSOCIATED_IDENTITY, struct associated_identity, associated_fields);

struct binding *binding_of_client(struct step *step, slice client_id)
{
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (slice_same(binding->client_id, client_id))
            return binding;
    return NULL;
}

struct binding *binding_at(struct step *step, slice public_id, slice client_id)
{
    struct binding *found = NULL;
    bool is_exact = false;
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        bool has_identity = uri_same_identity(step->arena, binding->public_id, public_id);
        if (!has_identity && !(step->store->count[KIND_REGISTRATION] &&
                               are_associated(step, binding->public_id, public_id)))
            continue;
        if (slice_same(binding->client_id, client_id))
            return binding;
        if (has_identity || !is_exact)
            found = binding;
        is_exact |= has_identity;
    }
    return found;
}

/* `given` holds the keys that other records have. */
static void give_keys(struct step *step, void *record, slice uri, slice *given)
{
    slice identity = uri_identity(step->arena, uri);
    slice number = uri_number(step->arena, uri);
    record_index(step->store, record, BY_KEY,
                 words_add(step->arena, given, identity) ? identity : NO_TEXT);
    record_index(step->store, record, BY_ALIAS,
                 words_add(step->arena, given, number) ? number : NO_TEXT);
}

void update_identity_keys(struct step *step)
{
    slice given = NO_TEXT;
    EACH_RECORD (binding, binding, step->store, &binding_type)
        give_keys(step, binding, binding->public_id, &given);

    slice lacking = NO_TEXT;
    EACH_RECORD (registration, registration, step->store, &registration_type)
        EACH_WORD (uri, registration->identities)
            if (!words_have(given, uri_identity(step->arena, uri)))
                words_add(step->arena, &lacking, uri);
    EACH_RECORD (associated_identity, identity, step->store, &associated_identity_type) {
        if (words_remove(step->arena, &lacking, identity->uri))
            give_keys(step, identity, identity->uri, &given);
        else
            record_drop(step->store, identity);
    }
    EACH_WORD (uri, lacking) {
        struct associated_identity *identity = record_new(step->store, &associated_identity_type);
        identity->uri = uri;
        give_keys(step, identity, uri, &given);
    }
}

struct binding *binding_make(struct step *step, slice client_id, slice public_id)
{
    struct binding *binding = binding_of_client(step, client_id);
    if (!binding) {
        binding = record_new(step->store, &binding_type);
        binding->client_id = client_id;
    }
    binding->public_id = uri_without_headers(public_id);
    update_identity_keys(step);
    return binding;
}

void binding_drop(struct step *step, struct binding *binding)
{
    timer_stop(step, &binding->registration_timer);
    timer_stop(step, &binding->settings_timer);
    record_drop(step->store, binding);
    update_identity_keys(step);
}

void expect_receipt(struct step *step, slice group)
{
    struct binding *binding = binding_of_client(step, step->client_id);
    if (binding)
        binding->alerted_group = group;
}
