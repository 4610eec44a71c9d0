#include "controlling/affiliation/change.h"

#include "base/words.h"
#include "controlling/leaving.h"
#include "controlling/records/call.h"
#include "controlling/records/delivery.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/affiliation_notifier.h"
#include "controlling/steps/current_status.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/redelivery.h"
#include "controlling/steps/release.h"
#include "procedure/identity.h"

/* The client may have restarted, so it is notified of everything that is in progress. */
static void on_affiliated(struct step *step, slice device)
{
    struct focus *call = current_call(step);
    size_t actions = step->actions.count;
    struct status_items due = take_undelivered(step, device);
    add_items(step, &due, items_in_progress(step));
    bool invites = call && (call->type == MCPTT_CALL_PREARRANGED || current_priority(step));
    if (invites && !leg_of_device(step, device) && has_room_in_call(step, call)) {
        struct invitation invitation;
        prepare_invitation(step, &invitation, call, call->initiator, NULL);
        invite_user(step, &invitation, member_of(step, device), device);
        /* No MESSAGE is needed for what the invitation's indicators say. */
        mcptt_priority priority = info_priority(&invitation.status.info);
        bool names_originator =
            has_raised_priority(step, info_text(&invitation.status.info, I_CALLING_USER));
        struct status_items said = {priority == MCPTT_PRIORITY_EMERGENCY, names_originator,
                                    invitation.status.alert_of};
        if (count_raising_users(step) <= 1)
            due = without_items(step, due, said);
    }
    send_current_status(step, device, due);
    if (step->actions.count > actions)
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_LATE_ENTRY);
}

/* The member will miss the end of what is in progress now, so that is notified on their return. */
static void note_absence(struct step *step, slice device)
{
    struct status_items known = items_in_progress(step);
    if (client_of(device).size || !member_of(step, device))
        add_items(step, &known, take_undelivered(step, device));
    if (member_of(step, device))
        defer_until_affiliated(step, device, known);
    if (has_items(known))
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
}

static void on_deaffiliated(struct step *step, slice device)
{
    struct focus *call = current_call(step);
    struct leg *leg = leg_of_device(step, device);
    uint32_t needed = step->group->config.min_affiliated;
    bool too_few = call && !current_priority(step) && count_affiliated(step, needed) < needed;
    if (too_few)
        release_call(step, call);
    else if (call && leg)
        remove_participant(step, call, leg);
    note_absence(step, device);
    if (!too_few && !leg)
        return;
    enter(step, "6.3.8.1");
    conclude(step, MCPTT_VERDICT_ORIGINATE, too_few ? R_RELEASED : R_LEFT);
}

/* A user who is in the call without a client's name keeps their place when they get or lose one. */
static bool rename_device(struct step *step, slice from, slice to)
{
    struct leg *leg = leg_of_device(step, from);
    struct focus *call = current_call(step);
    if (!leg || leg_of_device(step, to))
        return false;
    record_index(step->store, leg, BY_NAME, to);
    if (call && slice_equal(initiator_device(step, call), from))
        call->initiator_client = client_of(to);
    return true;
}

void set_clients(struct step *step, struct affiliated_user *entry, slice clients, bool afresh)
{
    slice before = entry->clients;
    bool stays_affiliated = member_is_affiliated(member_of(step, entry->user));
    entry->clients = NO_TEXT;
    EACH_WORD (client, clients) /* a device's name has its first spelling */
        words_add(step->arena, &entry->clients, slice_or(words_find(before, client), client));
    notify_of_affiliation(step, entry);
    EACH_WORD (client, before) {
        slice device = device_name(step, entry->user, client);
        if (!words_have(clients, client) &&
            !(stays_affiliated && rename_device(step, device, entry->user)))
            on_deaffiliated(step, device);
    }
    EACH_WORD (client, entry->clients) {
        slice device = device_name(step, entry->user, client);
        if (!before.size)
            rename_device(step, entry->user, device);
        if (afresh || !words_have(before, client))
            on_affiliated(step, device);
    }
}

void on_affiliation(struct step *step)
{
    slice user = identity_of(step, slice_of(step->event.user));
    require(step, user.size && step->group, "event.user and context.group are required");
    struct affiliated_user *entry = affiliation_find(step, user);
    enter(step, "10.1.1.4.6");
    if (entry && entry->clients.size) {
        set_clients(step, entry, member_of(step, user) ? entry->clients : NO_TEXT,
                    !group_is_alias(step->group));
        affiliation_drop_if_empty(step, entry);
        if (!step->decision->reason)
            conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    } else if (is_affiliated(step, user)) {
        on_affiliated(step, user);
    } else {
        on_deaffiliated(step, user);
    }
}
