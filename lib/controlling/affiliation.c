#include "controlling/affiliation.h"

#include "controlling/leaving.h"
#include "controlling/records/call.h"
#include "controlling/records/delivery.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/release.h"
#include "controlling/steps/status_repeat.h"
#include "procedure/identity.h"

/* The user's client may have started afresh, so it hears of all that is in progress. */
static void on_affiliated(struct step *step, struct focus *call, const struct member *member)
{
    size_t actions = step->actions.count;
    struct subjects due = take_missed(step, member->id);
    add_subjects(step, &due, subjects_in_progress(step));
    bool invites = call && (call->type == MCPTT_CALL_PREARRANGED || current_priority(step));
    if (invites && !leg_of_user(step, member->id) && has_room_in_call(step, call)) {
        struct invitation invitation;
        prepare_invitation(step, &invitation, call, call->initiator, NULL);
        invite_user(step, &invitation, member, member->id);
        /* The invitation says what is in progress. That a state has ended, it only implies. */
        mcptt_priority priority = current_priority(step);
        struct subjects said = {priority == MCPTT_PRIORITY_EMERGENCY,
                                priority != MCPTT_PRIORITY_NORMAL, invitation.status.alert_of};
        if (count_raising_users(step) <= 1)
            due = without_subjects(step, due, said);
    }
    notify_again(step, member->id, due);
    if (step->actions.count > actions)
        conclude(step, MCPTT_VERDICT_ORIGINATE, R_LATE_ENTRY);
}

/* They will not hear of the end of what is in progress now, until they come back. */
static void on_deaffiliated(struct step *step, const struct member *member, slice user)
{
    struct subjects known = subjects_in_progress(step);
    if (member)
        note_away(step, user, known);
    else
        known = take_missed(step, user);
    if (has_subjects(known))
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
}

void on_affiliation(struct step *step)
{
    slice user = identity_of(step, slice_of(step->event.user));
    require(step, user.size && step->group, "event.user and context.group are required");
    struct focus *call = current_call(step);
    const struct member *member = group_member(step->group, user);
    struct leg *leg = leg_of_user(step, user);
    enter(step, "10.1.1.4.6");
    if (member_is_affiliated(member)) {
        on_affiliated(step, call, member);
        return;
    }
    on_deaffiliated(step, member, user);
    if (!call)
        return;
    bool too_few = call->type == MCPTT_CALL_PREARRANGED && !current_priority(step) &&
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
