#include "controlling/group_call/chat.h"

#include "agent/offer_answer.h"
#include "controlling/records/affiliation.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/notification.h"
#include "procedure/resource_priority.h"

/* 6.4. One who joins a running call may not take the floor with it, unless they call for help. */
static bool may_request_floor(const struct step *step, const struct focus *call)
{
    return !call->joined || info_priority(step->info) != MCPTT_PRIORITY_NORMAL;
}

static void accept_join(struct step *step, struct focus *call, struct leg *leg)
{
    struct outgoing ok;
    begin_focus_answer(&ok, step, leg, 200);
    add_focus_answer(&ok, call, may_request_floor(step, call)); /* unless the 183 has carried it */
    send_focus_answer(&ok, call);
    enter(step, "10.1.2.4.1.1");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_JOINED);
}

/* Also when the group's state, which outlives a call, has not changed. */
void invite_to_chat(struct step *step, slice device)
{
    slice user = user_of(device);
    struct notification notification = has_raised_priority(step, user)
                                           ? status_from(step, user, NOTHING_NOTIFIED)
                                           : status_of_group(step, NOTHING_NOTIFIED);
    notification.source = device;
    announce_change(step, &notification);
}

void join_chat(struct step *step, struct focus *call, struct leg *leg)
{
    mcptt_priority priority = current_priority(step);
    slice due = step->settings.priority[priority];
    bool is_wrong = priority != MCPTT_PRIORITY_NORMAL && due.size &&
                    !header_has(step->sip, H_RESOURCE_PRIORITY, due);
    if (!is_wrong || !leg->received.supports_100rel) {
        if (is_wrong) /* then a re-INVITE corrects it */
            update_notified_state(leg, ON_REINVITE_NEEDED, priority);
        accept_join(step, call, leg);
        return;
    }
    struct outgoing progress;
    begin_focus_answer(&progress, step, leg, 183);
    progress.reliable = true;
    add_focus_answer(&progress, call, may_request_floor(step, call));
    send_message(&progress);
    participant_on(leg)->correcting = true;
    enter(step, "6.3.3.1.8");
    note(step, "",
         "The Resource-Priority is not that of the group's state: a reliable 183 prepares its "
         "correction.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CORRECTING);
}

/* After the PRACK, the UPDATE; after its response, whatever that is, the 200. If it has
 * failed, a re-INVITE follows. */
void continue_correction(struct step *step, struct leg *leg)
{
    struct focus *call = current_call(step);
    if (!call || !leg_awaits_answer(leg) || leg->confirmed)
        return;
    if (!participant_on(leg)->correcting) {
        if (!is_success(step->sip->status))
            update_notified_state(leg, ON_REINVITE_NEEDED, current_priority(step));
        accept_join(step, call, leg);
        return;
    }
    participant_on(leg)->correcting = false;
    struct outgoing update;
    begin_request(&update, step, leg, M_UPDATE);
    add_priority(&update, current_priority(step));
    add_current_offer(&update);
    send_message(&update);
    enter(step, "6.3.3.1.8");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CORRECTING);
}
