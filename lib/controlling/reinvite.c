#include "controlling/reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "controlling/adhoc/change.h"
#include "controlling/priority_change.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/notified_state.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/sender.h"
#include "procedure/call_type.h"
#include "procedure/media_change.h"
#include "procedure/overload.h"

static void enter_clause_of(struct step *step, const struct focus *call,
                            enum requested_change change)
{
    bool of_peril = change == CANCEL_PERIL ||
                    (change == DECLARE_PERIL && current_priority(step) != MCPTT_PRIORITY_EMERGENCY);
    if (call_is_private(call->type))
        enter(step, change == CANCEL_EMERGENCY ? "11.1.1.4.4" : "11.1.1.4.3");
    else if (call->type == MCPTT_CALL_CHAT)
        enter(step, of_peril ? "10.1.2.4.1.3" : "10.1.2.4.1.2");
    else
        enter(step, of_peril ? "10.1.1.4.8" : "10.1.1.4.7");
}

/* The media of a private call goes from end to end, so its codec stays. */
static enum reason check_reoffer(struct step *step, const struct focus *call, const struct leg *leg)
{
    enum reason reason =
        step->message->sdp ? check_own_offer(step, leg, step->message->sdp) : R_NONE;
    return reason || !call_is_private(call->type)
               ? reason
               : check_keeps_codec(step, sdp_recall(step->arena, call->offer));
}

static void tell_other_party(struct step *step, const struct focus *call, const struct leg *leg)
{
    if (!call_is_private(call->type))
        return;
    EACH_RECORD (leg, other, step->store, &call_leg)
        if (other != leg)
            pass_change_on(step, other, NO_TEXT);
}

/* The sender is the user whom the dialog belongs to, whatever the body says. */
void on_participant_reinvite(struct step *step, struct focus *call, struct leg *leg)
{
    struct sender sender = sender_named(step, user_on(leg));
    enum requested_change change = requested_change(step, true);
    sender.leg = leg;
    bool is_upgrade = change == DECLARE_EMERGENCY || change == DECLARE_PERIL;
    if (asks_to_change_participants(step, call)) {
        change_participants(step, call, &sender);
        return;
    }
    enter_clause_of(step, call, change);
    if (refuse(step, change ? check_load(step, step->info, MCPTT_PRIORITY_NORMAL)
                            : R_NONE) || /* step 1 */
        refuse(step, check_call_type(step, step->info)) ||
        refuse(step, check_combination(step)) ||      /* step 2 */
        refuse_unauthorised(step, &sender, change) || /* steps 3, 4, 5 and 7 */
        refuse_call(step, &sender, check_reoffer(step, call, leg)))
        return;
    tell_other_party(step, call, leg);
    size_t reinvited = apply_change(step, &sender, change, true); /* steps 6, 8 and 9 */

    /* 10.1.1.4.8 steps 4 to 8. The sender does not wait for the others' answers. */
    struct outgoing ok;
    begin_focus_answer(&ok, step, leg, 200);
    add_focus_answer(&ok, call, is_upgrade);
    send_focus_answer(&ok, call);
    note(step, "", "The media plane is told, and the sender gets a 200 with an SDP answer.");
    if (reinvited)
        step->decision->verdict = MCPTT_VERDICT_REINVITE;
}

/* An UPDATE changes the media alone, within the member's limits. */
void on_participant_update(struct step *step, const struct focus *call, struct leg *leg)
{
    struct sender sender = sender_named(step, user_on(leg));
    enter(step, "6.3.3.2.1");
    if (refuse_change(step, &sender, NO_CHANGE) || refuse(step, check_reoffer(step, call, leg)))
        return;
    tell_other_party(step, call, leg);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_focus_answer(&ok, call, false);
    media_follow(step, leg);
    send_message(&ok);
}

void send_pending_info(struct step *step, struct leg *leg)
{
    struct pending_info pending_info = participant_on(leg)->pending_info;
    struct info info = {0};
    if (!has_pending_info(leg))
        return;
    participant_on(leg)->pending_info = (struct pending_info){0};
    participant_on(leg)->info_under_way = pending_info.peril;
    if (pending_info.alert || pending_info.alert_cancellation)
        info_set_flag(&info, I_ALERT, !pending_info.alert);
    if (pending_info.alert || pending_info.peril)
        info_set_flag(&info, I_EMERGENCY, true);
    if (pending_info.peril) {
        info_set_flag(&info, I_IMMINENT_PERIL, false);
        /* A later re-INVITE may overtake the INFO, so any belief in a peril stays on record. */
        update_notified_state(leg, ON_IMPLIED, MCPTT_PRIORITY_EMERGENCY);
    }
    struct outgoing request;
    begin_request(&request, step, leg, M_INFO);
    add_header(&request.draft, H_INFO_PACKAGE, S(MCPTT_INFO_PACKAGE));
    add_part(&request.draft, (mcptt_part){.content_type = body_type_names[BODY_INFO],
                                          .disposition = S("Info-Package"),
                                          .content = info_write(step->arena, &info)});
    send_message(&request);
    enter(step, "6.3.3.1.18");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_INFO_SENT);
}
