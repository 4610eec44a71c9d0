#include "controlling/affiliation.h"

#include "controlling/leaving.h"
#include "controlling/records/belief.h"
#include "controlling/records/call.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/alert.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/release.h"
#include "controlling/steps/status_message.h"
#include "procedure/identity.h"

static void bring_in(struct step *step, struct focus *call, const struct member *member)
{
    bool has_priority = current_priority(step) != MCPTT_PRIORITY_NORMAL;
    bool invites = call && (call->type == MCPTT_CALL_PREARRANGED || has_priority);
    struct notification notification = status_of_group(step, NO_BELIEF);
    if (invites && has_room_in_call(step, call)) {
        struct invitation invitation;
        prepare_invitation(step, &invitation, call,
                           slice_or(info_text(&notification.info, I_CALLING_USER), call->initiator),
                           NULL);
        invite_user(step, &invitation, member, member->id);
    } else if (has_priority) {
        notify_user(step, &notification, member->id);
    }
}

/* A user whose call has affiliated them is in it already, but has not heard of the alerts. */
static void on_affiliated(struct step *step, struct focus *call, const struct member *member)
{
    size_t actions = step->actions.count;
    if (!leg_of_user(step, member->id))
        bring_in(step, call, member);
    notify_outstanding_alerts(step, member->id);
    if (step->actions.count > actions)
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_LATE_ENTRY);
}

void on_affiliation(struct step *step)
{
    slice user = identity_of(step, slice_of(step->event.user));
    require(step, user.size && step->group, "event.user and context.group are required");
    struct focus *call = current_call(step);
    const struct member *member = group_member(step->group, user);
    struct leg *leg = leg_of_user(step, user);
    enter(step, "10.1.1.4.6");
    if (member && member_is_affiliated(member, NO_TEXT)) {
        on_affiliated(step, call, member);
        return;
    }
    if (!call)
        return;
    bool too_few = call->type == MCPTT_CALL_PREARRANGED &&
                   current_priority(step) != MCPTT_PRIORITY_EMERGENCY &&
                   step->group->affiliated_count < step->group->config.min_affiliated;
    if (too_few)
        release_call(step, call);
    else if (leg)
        remove_participant(step, call, leg);
    else
        return;
    enter(step, "6.3.8.1");
    conclude(step, MCPTT_VERDICT_ORIGINATE, too_few ? R_RELEASED : R_LEFT);
}
