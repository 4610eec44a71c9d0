#include "controlling/reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "controlling/adhoc/change.h"
#include "controlling/group_call/correction.h"
#include "controlling/priority_change.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/authorisation.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/step_number.h"
#include "procedure/call_type.h"
#include "procedure/overload.h"

static enum reason check_reoffer(struct step *step, const struct leg *leg)
{
    return step->message->sdp ? check_own_offer(step, leg, step->message->sdp) : R_NONE;
}

/* Steps 1 to 3, which are the same for both kinds of group. */
static bool refuse_in_first_steps(struct step *step, const struct sender *sender,
                                  enum requested_change change)
{
    enum reason load = change ? check_load(step, step->info, MCPTT_PRIORITY_NORMAL) : R_NONE;
    return refused_in(step, "1", refuse(step, load)) ||
           refuse(step, check_call_type(step, step->info)) ||
           refused_in(step, "2", refuse(step, check_combination(step))) ||
           refused_in(step, "3", refuse_emergency_but_not_alert(step, sender));
}

static bool refuse_prearranged_reinvite(struct step *step, const struct sender *sender,
                                        enum requested_change change)
{
    if (refuse_in_first_steps(step, sender, change) ||
        refused_in(step, "4", refuse_imminent_peril(step, sender)) ||
        refused_in(step, "5", refuse_resource_priority(step, change)))
        return true;
    if (change == CANCEL_EMERGENCY)
        return refused_in(step, "7", refuse_emergency_cancellation(step, sender)) ||
               refused_in(step, "7a", refuse_cancellation_during_talk(step, sender));
    if ((change != DECLARE_PERIL && change != CANCEL_PERIL) ||
        current_priority(step) == MCPTT_PRIORITY_EMERGENCY)
        return false;
    enter(step, "10.1.1.4.8"); /* step 9 */
    return change == CANCEL_PERIL && refused_in(step, "2", refuse_peril_cancellation(step, sender));
}

static bool refuse_chat_reinvite(struct step *step, const struct sender *sender,
                                 enum requested_change change)
{
    if (refuse_in_first_steps(step, sender, change) ||
        (change == CANCEL_EMERGENCY &&
         refused_in(step, "5", refuse_emergency_cancellation(step, sender))) ||
        refused_in(step, "7", refuse_resource_priority(step, change)))
        return true;
    if (change != DECLARE_PERIL && change != CANCEL_PERIL)
        return false;
    enter(step, "10.1.2.4.1.3"); /* step 8 */
    if (change == CANCEL_PERIL)
        return refused_in(step, "3", refuse_peril_cancellation(step, sender));
    if (refused_in(step, "1", refuse_imminent_peril(step, sender)))
        return true;
    if (current_priority(step) == MCPTT_PRIORITY_EMERGENCY)
        enter(step, "10.1.2.4.1.2"); /* only its step 13 covers this case */
    return false;
}

/* 10.1.2.4.1.2 steps 4a and 6a, and 10.1.2.4.1.3 steps 2a and 4a: a re-INVITE that has raised or
 * cancelled a priority must have the Resource-Priority of the resulting state. */
static bool needs_correction(struct step *step, mcptt_priority before)
{
    mcptt_priority state = current_priority(step);
    bool has_raised = state != MCPTT_PRIORITY_NORMAL && info_priority(step->info) == state;
    return (has_raised || state != before) && !has_resource_priority(step, state);
}

/* The sender is the user whose dialog it is, whatever the body says. */
void on_participant_reinvite(struct step *step, struct focus *call, struct leg *leg)
{
    struct sender sender = sender_named(step, user_on(leg));
    enum requested_change change = requested_change(step, true);
    bool is_chat = call->type == MCPTT_CALL_CHAT;
    bool is_upgrade = change == DECLARE_EMERGENCY || change == DECLARE_PERIL;
    sender.leg = leg;
    if (asks_to_change_participants(step, call)) {
        change_participants(step, call, &sender);
        return;
    }
    enter(step, is_chat ? "10.1.2.4.1.2" : "10.1.1.4.7");
    if ((is_chat ? refuse_chat_reinvite(step, &sender, change)
                 : refuse_prearranged_reinvite(step, &sender, change)) ||
        refuse_call(step, &sender, check_reoffer(step, leg)))
        return;

    mcptt_priority before = current_priority(step);
    size_t reinvited = apply_change(step, &sender, change, true);
    if (is_chat && needs_correction(step, before) && start_correction(step, call, leg, is_upgrade))
        return;

    /* The sender's 200 does not wait for the other participants' responses. */
    struct outgoing ok;
    begin_focus_answer(&ok, step, leg, 200);
    add_focus_answer(&ok, call, is_upgrade);
    send_focus_answer(&ok, call);
    note(step, "", "The media plane is updated, and the sender gets a 200 with an SDP answer.");
    if (reinvited)
        step->decision->verdict = MCPTT_VERDICT_REINVITE;
}

/* An UPDATE changes only the media, within the member's floor priority. */
void on_participant_update(struct step *step, const struct focus *call, struct leg *leg)
{
    enter(step, "6.3.3.2.1");
    if (refuse_resource_priority(step, NO_CHANGE) || refuse(step, check_reoffer(step, leg)))
        return;
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_focus_answer(&ok, call, false);
    media_follow(step, leg);
    send_message(&ok);
}
