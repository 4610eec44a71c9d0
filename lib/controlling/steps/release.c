#include "controlling/steps/release.h"

#include "controlling/records/belief.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/notification.h"
#include "controlling/steps/roster.h"
#include "controlling/steps/status_message.h"
#include "controlling/steps/status_reinvite.h"
#include "decision/timer.h"

/* Someone who leaves before they have heard the latest state hears it as a non-participant. */
static void release_participant(struct step *step, const struct focus *call, struct leg *leg,
                                slice user)
{
    const struct member *member = group_member(step->group, user);
    if (!leg->we_began && !leg->confirmed)
        note_belief(leg, ON_INVITE_FAILED, MCPTT_PRIORITY_NORMAL);
    bool uninformed = member && member_is_affiliated(member, NO_TEXT) &&
                      call->type != MCPTT_CALL_PRIVATE && needs_status(step, leg);
    leg_release(step, leg);
    if (uninformed) {
        struct notification notification = status_of_group(step, participant_on(leg)->belief);
        notify_user(step, &notification, user);
    }
}

void dismiss(struct step *step, struct focus *call, struct leg *leg)
{
    slice user = user_on(leg);
    withdraw(step, call, leg);
    release_participant(step, call, leg, user);
}

/* Nobody is withdrawn: the counts and the roster go with the call. */
void release_call(struct step *step, struct focus *call)
{
    end_subscriptions(step);
    EACH_RECORD (leg, leg, step->store, &call_leg)
        if (!leg->closing)
            release_participant(step, call, leg, user_on(leg));
    timer_stop(step, &call->tng1);
    if (call->type == MCPTT_CALL_PRIVATE) {
        EACH_RECORD (cached_user, cached, step->store, &cached_user_type)
            cached->alert = false;
        set_priority(step, MCPTT_PRIORITY_NORMAL, NO_TEXT);
    }
    timer_stop(step, &call->tng3);
    record_drop(step->store, call);
}
