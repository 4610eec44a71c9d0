#include "controlling/steps/announcement.h"

#include "controlling/records/affiliation.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_reinvite.h"

void notify_non_participants(struct step *step, const struct notification *notification)
{
    struct focus *call = current_call(step);
    if (!group_id(step).size)
        return;
    bool invites =
        call && call->type == MCPTT_CALL_CHAT && current_priority(step) != MCPTT_PRIORITY_NORMAL;

    struct invitation invitation;
    struct status_message message;
    prepare_status_message(step, &message, notification);
    if (invites)
        prepare_invitation_with(step, &invitation, call, notification,
                                step->sip->method == M_INVITE ? step->message : NULL);
    EACH_AFFILIATED_DEVICE (device, step) {
        const struct leg *leg = leg_of_device(step, device.name);
        if (slice_equal(device.name, notification->source) || (leg && participant_on(leg)->joined))
            continue;
        if (!leg && invites && has_room_in_call(step, call))
            invite_user(step, &invitation, device.member, device.name);
        else if (invites || needs_own_message(&device, notification->source))
            send_status_message(step, &message, device.member, device.name);
    }
}

size_t announce_change(struct step *step, const struct notification *notification)
{
    size_t reinvited = reinvite_participants(step, notification);
    notify_non_participants(step, notification);
    return reinvited;
}

size_t announce_detail(struct step *step, const struct notification *notification)
{
    if (!group_id(step).size)
        return reinvite_participants(step, notification);
    notify_members(step, notification);
    return 0;
}
