#include "participating/steps/device.h"

#include "base/words.h"
#include "participating/records/interest.h"
#include "participating/records/leg.h"
#include "procedure/publication.h"

slice sending_identity(struct step *step)
{
    return slice_or(slice_of(step->context.asserted_identity), step->message->asserted_uri);
}

static mcptt_answer_mode given_mode(const struct step *step)
{
    return step->context.user ? step->context.user->answer_mode : MCPTT_ANSWER_UNKNOWN;
}

static mcptt_answer_mode mode_of(const struct step *step, const struct binding *binding)
{
    return binding && binding->answer_mode ? (mcptt_answer_mode)binding->answer_mode
                                           : given_mode(step);
}

void use_device(struct step *step, const struct binding *binding)
{
    step->public_id = binding ? binding->public_id : slice_of(step->user.public_id);
    step->client_id = binding ? binding->client_id : NO_TEXT;
    step->user.answer_mode = mode_of(step, binding);
}

void use_device_of(struct step *step, const struct leg *leg)
{
    if (!step->store->count[KIND_BINDING] || !leg_is(leg, &call_leg))
        return;
    const struct binding *binding = binding_of_client(step, served(leg)->device);
    if (binding || step->user.public_id)
        use_device(step, binding);
}

void choose_device(struct step *step)
{
    if (!step->store->count[KIND_BINDING] || !step->user_id.size)
        return;
    const mcptt_message *request =
        step->message->referred ? step->message->referred : step->message;
    slice client = info_text(&request->info, I_CLIENT_ID);
    const struct binding *found = binding_at(step, sending_identity(step), client);
    EACH_HEADER (field, step->sip, H_P_ASSERTED_IDENTITY)
        if (!found && !step->context.asserted_identity)
            found = binding_at(step, address_split(field->header.value).uri, client);
    if (!found && !step->public_id.size) {
        EACH_RECORD (binding, binding, step->store, &binding_type)
            found = binding;
    }
    use_device(step, found);
}

static struct list all_devices(struct step *step, bool need_settings)
{
    struct list devices = {0};
    slice given = slice_of(step->user.public_id);
    EACH_RECORD (binding, binding, step->store, &binding_type)
        if (binding == binding_at(step, binding->public_id, NO_TEXT) &&
            (!need_settings || mode_of(step, binding)))
            list_add(step->arena, &devices, binding);
    if (given.size && !binding_at(step, given, NO_TEXT) && (!need_settings || given_mode(step)))
        list_add(step->arena, &devices, NULL);
    return devices;
}

/* A client that has published without signing on is the one that the host has bound. */
static struct list unpublished_devices(struct step *step, bool need_settings)
{
    const struct interest *interest = interest_find(step, step->message->calling_group_id, false);
    slice published = interest ? clients_wanting(step, interest) : NO_TEXT;
    struct list all = all_devices(step, need_settings);
    struct list devices = {0};
    bool has_given_one_published = false;
    EACH_WORD (client, published)
        has_given_one_published |= !binding_of_client(step, client);
    for (size_t i = 0; i < all.count; i++) {
        const struct binding *binding = all.items[i];
        if (binding ? !words_have(published, binding->client_id) : !has_given_one_published)
            list_add(step->arena, &devices, binding);
    }
    return devices;
}

bool is_for_other_clients(const struct step *step)
{
    return step->message->calling_group_id.size &&
           slice_equal(info_text(step->info, I_CLIENT_ID), OTHER_CLIENTS);
}

struct list called_devices(struct step *step, bool need_settings)
{
    if (is_for_other_clients(step))
        return unpublished_devices(step, need_settings);
    struct list devices = {0};
    const struct binding *named = binding_of_client(step, info_text(step->info, I_CLIENT_ID));
    /* In a group's request the client ID is the receiver's. One that is not signed on is the
     * host's. */
    bool is_named = info_text(step->info, I_CLIENT_ID).size && step->message->calling_group_id.size;
    if (!step->store->count[KIND_BINDING] || is_named) {
        list_add(step->arena, &devices, named);
        return devices;
    }
    devices = all_devices(step, need_settings);
    return devices.count ? devices : all_devices(step, false);
}
