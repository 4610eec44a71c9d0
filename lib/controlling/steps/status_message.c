#include "controlling/steps/status_message.h"

#include "base/words.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/member.h"
#include "procedure/service.h"

/* If the host reports no responses, the oldest delivery is dropped at this limit. */
enum {
    MAX_DELIVERIES = 262144
};

void prepare_status_message(struct step *step, struct status_message *message,
                            const struct notification *notification)
{
    struct info info = notification->info;
    info_set(&info, I_CALLING_GROUP, group_id(step)); /* step 8 */
    message->info = info_template(step->arena, &info);
    message->body = buffer_new(step->arena, 1024);
    message->from = focus_address(step);
    message->delivery = (struct delivery){
        .items = {info_has(&info, I_EMERGENCY), info_has(&info, I_IMMINENT_PERIL),
                  notification->alert_of},
        .priority = current_priority(step),
        .alert_digest = alert_digest(step, notification->alert_of),
        .failures = notification->failures,
    };
    /* A MESSAGE names only one of the users who have raised the state, so it replaces an
     * undelivered notification of the state only if that has ended. */
    message->settled = message->delivery.priority
                           ? (struct status_items){.alerts = notification->alert_of}
                           : message->delivery.items;
    if (!info_has(&info, I_ALERT))
        message->settled.alerts = NO_TEXT;
    struct draft *draft = &message->request.draft;
    begin_request(&message->request, step, NULL, M_MESSAGE);
    add_lines(draft, S(ACCEPT_CONTACT_LINES ASSERTED_SERVICE_LINE));   /* steps 2, 3 and 6 */
    add_address(draft, H_P_ASSERTED_IDENTITY, message->from, NO_TEXT); /* step 5 */
    add_body(draft, BODY_INFO, message->info.before); /* step 7, filled in for each member */
    add_body(draft, BODY_LOCATION, notification->location);
}

static struct delivery *await_response(struct step *step, const struct status_message *message,
                                       slice user, const struct dialog *dialog)
{
    if (step->store->count[KIND_DELIVERY] >= MAX_DELIVERIES)
        delivery_drop(step, record_first(step->store, &delivery_type));
    struct delivery *delivery = record_new(step->store, &delivery_type);
    struct record record = delivery->record;
    *delivery = message->delivery;
    delivery->record = record;
    delivery->member = user;
    record_index(step->store, delivery, BY_KEY,
                 dialog_key(step->arena, dialog->call_id, dialog->local_tag));
    remove_undelivered(step, user, message->settled);
    return delivery;
}

void send_status_message(struct step *step, struct status_message *message,
                         const struct member *member, slice user)
{
    struct draft *draft = &message->request.draft;
    struct dialog dialog = dialog_new(step, message->from, terminating_function(step, member));
    draft->parts[0].content = info_fill(&message->body, &message->info, user_of(user),
                                        message->info.client_id.size ? NO_TEXT : client_of(user));
    const struct delivery *delivery = await_response(step, message, user, &dialog);
    if (member && !(member_is_affiliated(member) || is_affiliated(step, user)))
        defer_until_affiliated(
            step, user,
            (struct status_items){delivery->priority == MCPTT_PRIORITY_EMERGENCY,
                                  delivery->priority == MCPTT_PRIORITY_IMMINENT_PERIL,
                                  delivery->alert_digest ? delivery->items.alerts : NO_TEXT});
    send_draft(step, NULL, draft, &dialog, &(struct request_line){M_MESSAGE, 1, USUAL_MAX_FORWARDS})
        ->id = send_id(delivery, M_MESSAGE, 1);
}

void notify_user(struct step *step, const struct notification *notification, slice user)
{
    struct status_message message;
    const struct member *member = member_of(step, user);
    if (!member && !step->settings.terminating.size)
        return; /* no participating function is known for this user */
    bool is_one_message = client_of(user).size || member_is_affiliated(member) ||
                          info_has(&notification->info, I_CLIENT_ID);
    slice clients = is_one_message ? NO_TEXT : published_clients(step, user);
    prepare_status_message(step, &message, notification);
    if (!clients.size)
        send_status_message(step, &message, member, user);
    EACH_WORD (client, clients)
        send_status_message(step, &message, member, device_name(step, user, client));
}

bool needs_own_message(const struct device_walk *device, slice source)
{
    if (slice_equal(device->name, source))
        return false;
    if (!member_is_affiliated(device->member))
        return true;
    bool is_source_user = slice_equal(device->member->id, user_of(source));
    return (client_of(device->name).size > 0) == is_source_user;
}

void notify_members(struct step *step, const struct notification *notification)
{
    struct status_message message;
    if (!group_id(step).size)
        return;
    prepare_status_message(step, &message, notification);
    mcptt_priority told = info_priority(&notification->info);
    EACH_AFFILIATED_DEVICE (device, step) {
        if (slice_equal(device.name, notification->source))
            continue;
        if (needs_own_message(&device, notification->source))
            send_status_message(step, &message, device.member, device.name);
        /* A participant whose re-INVITE is still due may learn the state from this MESSAGE. */
        struct leg *leg = told ? leg_of_device(step, device.name) : NULL;
        if (leg)
            update_notified_state(leg, ON_MESSAGE_SENT, told);
    }
}
