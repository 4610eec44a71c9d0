#include "participating/steps/called_devices.h"

#include "base/uri.h"
#include "base/words.h"
#include "participating/records/affiliation.h"
#include "participating/steps/device.h"
#include "participating/steps/fork.h"
#include "procedure/identity.h"

static slice named_client(const struct step *step)
{
    return info_text(step->info, I_CLIENT_ID);
}

static const struct affiliation *group_affiliation(struct step *step)
{
    return find_affiliation(step, step->message->calling_group_id, false);
}

bool names_own_client(struct step *step)
{
    slice client = named_client(step);
    if (message_is_receipt(step->message))
        return client.size && (binding_of_client(step, client) || step->user.public_id);
    return client.size && step->message->calling_group_id.size &&
           (binding_of_client(step, client) || status_of(group_affiliation(step), client));
}

/* A client that has not signed on is the device that the host has given. */
static struct list named_device(struct step *step)
{
    struct list devices = {0};
    list_add(step->arena, &devices, binding_of_client(step, named_client(step)));
    return devices;
}

/* MCPTT_MEMBER_AFFILIATED holds for all of the user's devices. */
static bool is_affiliated_by_host(struct step *step)
{
    return member_is_affiliated(
        group_member(known_group(step, step->message->calling_group_id), step->user_id));
}

static bool is_affiliated(struct step *step, const struct binding *device)
{
    const struct affiliation *affiliation = group_affiliation(step);
    if (is_affiliated_by_host(step))
        return true;
    EACH_WORD (client, affiliation ? clients_wanting(step, affiliation) : NO_TEXT)
        if (binding_of_client(step, client) == device)
            return true;
    return false;
}

/* Whether the call is the one that the received request is about. A MESSAGE names only the group,
 * and so does a call whose own INVITE is not answered yet. */
static bool is_same_call(struct step *step, const struct call *call)
{
    if (!call || !slice_equal(call->group, step->message->calling_group_id))
        return false;
    return step->sip->method != M_INVITE || (call->originating && !call->established) ||
           slice_equal(uri_without_headers(focus_leg(step, call)->dialog.target),
                       uri_without_headers(step->sip->contact.uri));
}

static const struct call *same_call_at(struct step *step, const struct binding *device)
{
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (!leg->closing && binding_of_client(step, served(leg)->device) == device &&
            is_same_call(step, call_of(step, leg)))
            return call_of(step, leg);
    return NULL;
}

static bool follows_group(struct step *step, const struct binding *device)
{
    return is_affiliated(step, device) || same_call_at(step, device);
}

/* An alert is the user's, whichever of their devices has raised it. */
static bool is_about_served_user(struct step *step)
{
    slice originator = identity_of(step, info_text(step->info, I_ORIGINATED_BY));
    return slice_equal(slice_or(originator, step->message->calling_user_id), step->user_id);
}

static struct list or_all_devices(struct step *step, struct list devices)
{
    return devices.count ? devices : all_devices(step);
}

struct list notified_devices(struct step *step)
{
    if (names_own_client(step))
        return named_device(step);
    /* Without the group, it is not known here whether its host has affiliated all the devices. */
    if (!step->store->count[KIND_BINDING] || !known_group(step, step->message->calling_group_id) ||
        is_about_served_user(step))
        return all_devices(step);
    return or_all_devices(step, devices_where(step, follows_group));
}

static bool lacks_call(struct step *step, const struct binding *device)
{
    return !same_call_at(step, device);
}

static bool is_affiliated_and_lacks_call(struct step *step, const struct binding *device)
{
    return is_affiliated(step, device) && lacks_call(step, device);
}

/* A controlling function invites a user once for each client that has published an affiliation,
 * and once more if its host has marked the user as affiliated. So one device may get two INVITEs,
 * of which only one names it. Any other second INVITE means that the focus has lost the first. */
static bool is_invited_twice(struct step *step, const struct binding *device)
{
    const struct call *call = same_call_at(step, device);
    bool is_named = names_own_client(step);
    if (!call || (call->originating && is_named))
        return false;
    if (!call->originating && (call->names_device || is_named))
        return call->names_device != is_named;
    return is_affiliated_by_host(step) && group_affiliation(step);
}

/* Where several devices wait for the answer to their own INVITE, the invitation is not for the one
 * whose INVITE has caused it. That is taken to be the latest of the invitation's priority. */
static const struct call *causing_call(struct step *step, const struct list *devices)
{
    const struct call *cause = NULL;
    size_t waiting = 0;
    for (size_t i = 0; i < devices->count; i++) {
        const struct call *call = same_call_at(step, devices->items[i]);
        if (!call || !call->originating || call->established ||
            is_invited_twice(step, devices->items[i]))
            continue;
        waiting++;
        if (call->priority == info_priority(step->info) && id_of(call) > id_of(cause))
            cause = call;
    }
    return waiting > 1 && is_about_served_user(step) ? cause : NULL;
}

struct list invited_devices(struct step *step)
{
    slice group = step->message->calling_group_id;
    if (!step->store->count[KIND_BINDING] || !group.size)
        return all_devices(step);
    const struct binding *named = binding_of_client(step, named_client(step));
    const struct call *own = named ? same_call_at(step, named) : NULL;
    bool names_caller = own && own->originating && is_about_served_user(step);
    if (names_own_client(step) && !names_caller && !is_invited_twice(step, named))
        return named_device(step);

    struct list devices = devices_where(step, is_affiliated_and_lacks_call);
    struct list affiliated = devices_where(step, is_affiliated);
    /* A further INVITE shows that the host of an unknown group has affiliated the other devices. */
    if (!devices.count && (!affiliated.count || !known_group(step, group)))
        devices = devices_where(step, lacks_call);
    if (devices.count)
        return devices;
    affiliated = or_all_devices(step, affiliated);
    const struct call *cause = causing_call(step, &affiliated);
    for (size_t i = 0; i < affiliated.count; i++)
        if (!is_invited_twice(step, affiliated.items[i]) &&
            (!cause || same_call_at(step, affiliated.items[i]) != cause))
            list_add(step->arena, &devices, affiliated.items[i]);
    return devices;
}

struct leg *branch_to_take_over(struct step *step)
{
    /* Without a media address, the client was offered the addresses of the earlier INVITE. */
    if (!step->store->count[KIND_BINDING] || !step->message->calling_group_id.size ||
        !step->settings.media_address.size)
        return NULL;
    bool is_named = names_own_client(step);
    EACH_RECORD (leg, leg, step->store, &call_leg) {
        const struct call *call = leads_to_client(leg) && !leg->closing ? call_of(step, leg) : NULL;
        if (is_same_call(step, call) && call->priority >= info_priority(step->info) &&
            (!is_named || slice_same(served(leg)->device, named_client(step))) &&
            other_branch(step, call, leg))
            return leg;
    }
    return NULL;
}
