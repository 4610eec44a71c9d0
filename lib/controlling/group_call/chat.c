#include "controlling/group_call/chat.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "controlling/group_call/correction.h"
#include "controlling/group_call/joining.h"
#include "controlling/priority_change.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/user_cache.h"
#include "controlling/steps/announcement.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/implicit_affiliation.h"
#include "controlling/steps/step_number.h"
#include "procedure/overload.h"

/* Step 6 refuses nobody here, since every member is eligible for implicit affiliation. */
static bool refuse_chat_invite(struct step *step, const struct focus *call,
                               const struct sender *sender, bool rejoin)
{
    return refused_in(step, "1",
                      refuse(step, check_load(step, step->info, current_priority(step)))) ||
           refused_in(step, "2",
                      refuse(step, check_kind_of_request(step)) ||
                          refuse(step, check_feature_tags(step))) ||
           (rejoin && refuse_call(step, sender, check_session_identity(step, call))) ||
           refused_in(step, "3", refuse(step, check_combination(step))) ||
           refused_in(step, "4", refuse_call(step, sender, check_group(step, sender))) ||
           refused_in(step, "7", refuse_emergency_but_not_alert(step, sender)) ||
           refused_in(step, "8", refuse_imminent_peril(step, sender)) ||
           refused_in(step, "9", refuse_resource_priority(step, requested_change(step, false))) ||
           refuse_call(step, sender, check_may_join(sender)) ||
           refused_in(step, "10",
                      refuse_call(step, sender, check_own_offer(step, NULL, step->message->sdp))) ||
           refused_in(step, "12b",
                      refuse_call(step, sender, check_participant_limit(step, call, sender))) ||
           refuse_without_resources(step, sender);
}

/* The group's state outlives its session. A call for help that creates a session without changing
 * the state would have nobody in it, so the members are invited as in steps 14c iv and 15c iii. */
static void invite_to_unchanged_priority(struct step *step, const struct sender *sender)
{
    struct notification notification =
        has_raised_priority(step, sender->id)
            ? status_after_request(step, sender->id, MCPTT_PRIORITY_NORMAL)
            : status_of_group(step, NOTHING_NOTIFIED);
    notification.source = sender->device;
    notify_non_participants(step, &notification);
}

void on_chat_invite(struct step *step, struct sender *sender, bool rejoin)
{
    struct focus *call = current_call(step);
    enter(step, "10.1.2.4.1.1");
    if (refuse_chat_invite(step, call, sender, rejoin))
        return;

    bool creates_session = !call;
    mcptt_priority before = current_priority(step);
    if (creates_session) {
        call = focus_new(step, MCPTT_CALL_CHAT, sender->device);
        note(step, "11a", "A chat group session is created.");
    } else {
        make_room(step, call, sender->device); /* step 12a */
    }
    /* Steps 14b, 14c, 15b and 15c. A call for help does not wait for the correction below. */
    enter_call(step, call, sender, true);
    affiliate_implicitly(step, sender); /* step 13 */
    mcptt_priority state = current_priority(step);
    if (creates_session && info_priority(step->info) && state == before)
        invite_to_unchanged_priority(step, sender);
    if (creates_session)
        start_tng3(step, call);

    if (state != MCPTT_PRIORITY_NORMAL && !has_resource_priority(step, state) &&
        start_correction(step, call, sender->leg, creates_session)) /* steps 14a and 15a */
        return;

    struct outgoing ok;
    begin_focus_answer(&ok, step, sender->leg, 200); /* steps 16 and 18 to 23 */
    add_focus_answer(&ok, call, creates_session);    /* step 17 */
    send_focus_answer(&ok, call);                    /* steps 24 to 26 */
    enter(step, "10.1.2.4.1.1");
    note(step, "25", "The user joins the chat group session.");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_JOINED);
}
