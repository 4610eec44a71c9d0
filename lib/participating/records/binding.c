#include "participating/records/binding.h"

#include "base/uri.h"
#include "base/words.h"
#include "decision/timer.h"

#define F(member) FIELD_OF(struct binding, member, 0)
static const struct record_field fields[] = {
    F(client_id),      F(public_id),
    F(contact),        FIELD_OF(struct binding, answer_mode, MCPTT_ANSWER_MANUAL + 1),
    F(profile_index),  F(etag),
    F(by_register),    F(registration_timer),
    F(settings_timer), F(alerted_group)};
const struct record_type binding_type = RECORD_TYPE(KIND_BINDING, struct binding, fields);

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
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (uri_same_identity(step->arena, binding->public_id, public_id) &&
            !(found && slice_same(found->client_id, client_id)))
            found = binding;
    return found;
}

static void give_keys(struct step *step)
{
    slice given = NO_TEXT;
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        slice identity = uri_identity(step->arena, binding->public_id);
        slice number = uri_number(step->arena, binding->public_id);
        record_index(step->store, binding, BY_KEY,
                     words_add(step->arena, &given, identity) ? identity : NO_TEXT);
        record_index(step->store, binding, BY_ALIAS,
                     words_add(step->arena, &given, number) ? number : NO_TEXT);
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
    give_keys(step);
    return binding;
}

void binding_drop(struct step *step, struct binding *binding)
{
    timer_stop(step, &binding->registration_timer);
    timer_stop(step, &binding->settings_timer);
    record_drop(step->store, binding);
    give_keys(step);
}

void expect_receipt(struct step *step, slice group)
{
    struct binding *binding = binding_of_client(step, step->client_id);
    if (binding)
        binding->alerted_group = group;
}
