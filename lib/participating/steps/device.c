#include "participating/steps/device.h"

#include "agent/preloaded_route.h"
#include "base/uri.h"
#include "participating/records/leg.h"

slice identified_sender(const struct step *step)
{
    if (step->context.asserted_identity)
        return slice_of(step->context.asserted_identity);
    return names_served_user(step->message, step->context.sender) ? step->message->served_uri
                                                                  : NO_TEXT;
}

slice sending_identity(struct step *step)
{
    return slice_or(identified_sender(step), step->message->asserted_uri);
}

/* TS 24.229 5.7.3: the Route of a request to a served user never has the "orig" parameter. */
slice route_of_served_leg(struct step *step, const struct leg *leg, enum method method)
{
    (void)method;

    if (!leads_to_client(leg))
        return originating_route(step);
    slice scscf = slice_or(scscf_of(step, leg->dialog.target), scscf_of(step, step->public_id));
    return route_through(step, slice_or(scscf, step->settings.outbound_proxy));
}

bool is_from_bound_ue(struct step *step)
{
    const struct binding *binding = binding_of_client(step, step->client_id);
    if (!binding || !scscf_of(step, binding->public_id).size)
        return true;
    slice token = NO_TEXT;
    EACH_HEADER (field, step->sip, H_FEATURE_CAPS)
        parameter_find(field->header.value, S("+g.3gpp.registration-token"), &token);
    EACH_RECORD (binding, device, step->store, &binding_type)
        if (device->shares_resources && token.size && slice_equal(device->ue.token, token))
            return true;
    return false;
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
        if (!found && !identified_sender(step).size)
            found = binding_at(step, address_split(field->header.value).uri, client);
    if (!found && !step->public_id.size) {
        EACH_RECORD (binding, binding, step->store, &binding_type)
            found = binding;
    }
    use_device(step, found);
}

struct list devices_where(struct step *step, device_filter *is_wanted)
{
    struct list devices = {0};
    EACH_RECORD (binding, binding, step->store, &binding_type) {
        if (is_wanted && !is_wanted(step, binding))
            continue;
        size_t twin = 0;
        for (; twin < devices.count; twin++) {
            const struct binding *earlier = devices.items[twin];
            if (uri_same_identity(step->arena, earlier->public_id, binding->public_id))
                break;
        }
        if (twin < devices.count)
            devices.items[twin] = binding;
        else
            list_add(step->arena, &devices, binding);
    }
    slice given = slice_of(step->user.public_id);
    if (given.size && !binding_at(step, given, NO_TEXT) && (!is_wanted || is_wanted(step, NULL)))
        list_add(step->arena, &devices, NULL);
    return devices;
}

struct list all_devices(struct step *step)
{
    struct list devices = devices_where(step, NULL);
    if (!devices.count)
        list_add(step->arena, &devices, NULL);
    return devices;
}

struct list with_answer_mode(struct step *step, struct list devices)
{
    struct list known = {0};
    for (size_t i = 0; i < devices.count; i++)
        if (mode_of(step, devices.items[i]))
            list_add(step->arena, &known, devices.items[i]);
    return known.count ? known : devices;
}
