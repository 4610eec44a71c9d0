#include "controlling/private/reinvite.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/words.h"
#include "controlling/private/authorisation.h"
#include "controlling/private/invitation.h"
#include "controlling/private/other_party.h"
#include "controlling/private/pair.h"
#include "controlling/records/in_progress.h"
#include "controlling/records/participant.h"
#include "controlling/steps/answer.h"
#include "procedure/bodies.h"
#include "procedure/call_type.h"
#include "procedure/identity.h"
#include "procedure/indicators.h"
#include "procedure/media_change.h"
#include "procedure/resource_priority.h"

/* The media of a private call goes from end to end, so a change of the media keeps the codec. */
static enum reason check_reoffer(struct step *step, const struct focus *call, const struct leg *leg)
{
    enum reason reason =
        step->message->sdp ? check_own_offer(step, leg, step->message->sdp) : R_NONE;
    if (reason || !check_keeps_codec(step, sdp_recall(step->arena, call->offer)))
        return reason;
    return check_keeps_codec(step, sdp_recall(step->arena, leg->media.local));
}

/* Steps 1 and 2 of both clauses. */
static enum reason check_change(struct step *step, const struct leg *leg)
{
    enum reason reason = check_call_type(step, step->info);
    if (reason || (reason = check_own_offer(step, leg, step->message->sdp)))
        return reason;
    return check_private_indicators(step);
}

/* Step 2 of 11.1.1.4.5 and 11.1.1.4.6. The other party's participating function finds its user by
 * <mcptt-request-uri> (11.1.1.3.3), and their client shows <mcptt-calling-user-id>. */
static struct info copy_reinvite_info(struct step *step, const struct focus *call,
                                      const struct leg *sender, const struct leg *receiver)
{
    struct info info = copy_info_for_other_party(step, call);
    info_set(&info, I_REQUEST_URI, user_on(receiver));
    info_set(&info, I_CALLING_USER, user_on(sender));
    return info;
}

static void upgrade_to_emergency(struct step *step, struct focus *call, struct leg *leg,
                                 struct leg *other)
{
    slice user = user_on(leg);
    enter(step, "11.1.1.4.3");
    if (refuse(step, check_change(step, leg))) /* steps 1 and 2 */
        return;
    if (!emergency_targets(step, (mcptt_call_type)call->type, user, user_on(other)).size) {
        note(step, "3", "The user may not make an emergency private call to the other party.");
        refuse_private_emergency(step);
        return;
    }
    /* Step 4 refuses nothing, since an authorised request may have the emergency priority. */
    settle_crossed_changes(step, leg, true);

    bool has_alert = raises_alert(step->info) && may_alert_users(step, user, user_on(other));
    struct pair_state state = state_of_pair(step, call->initiator, call->callee);
    state.emergency = true; /* step 5a */
    if (has_alert)          /* step 5b */
        words_add(step->arena, &state.alerts, user);
    keep_pair_state(step, call, state);
    if (current_priority(step) != MCPTT_PRIORITY_EMERGENCY)
        set_priority(step, MCPTT_PRIORITY_EMERGENCY, user);
    note(step, "5", "The two users are in the in-progress emergency private call state.");

    struct info info = copy_reinvite_info(step, call, leg, other); /* 11.1.1.4.5 step 2 */
    set_granted_indicators(step, &info, has_alert);                /* 11.1.1.4.5 step 3 */
    pass_change_on(step, other, NO_TEXT);
    pass_to_other_party(step, leg, other, /* step 6 */
                        (struct change_request){
                            .is_upgrade = true,
                            .is_alert_denied = raises_alert(step->info) && !has_alert,
                            .info = info_write(step->arena, &info),
                            .location = location_of(step->message),
                        });
}

/* 11.1.1.4.4 step 3. The body tells the client what goes on. */
static void refuse_private_cancellation(struct step *step, bool alert_stays)
{
    struct outgoing refusal;
    struct info info = {0};
    begin_refusal(&refusal, step, R_NO_EMERGENCY_END);
    info_set_flag(&info, I_EMERGENCY, true);
    if (alert_stays)
        info_set_flag(&info, I_ALERT, true);
    add_info(&refusal, &info);
    send_message(&refusal);
}

/* Step 4. Both paragraphs of 6.2.8.3.3 apply to a cancellation, so a client may send both values.
 */
static bool has_only_emergency_priority(const struct step *step)
{
    slice normal = step->settings.priority[MCPTT_PRIORITY_NORMAL];
    return requested_priority(step) == MCPTT_PRIORITY_EMERGENCY &&
           !(normal.size && header_has(step->sip, H_RESOURCE_PRIORITY, normal));
}

/* Step 3. An alert can outlast its emergency, and only this request ends it. So a user who may
 * cancel the alert needs no other permission for that. */
static bool is_cancellation_authorised(struct step *step, const struct focus *call, slice user)
{
    struct pair_state state = state_of_pair(step, call->initiator, call->callee);
    bool has_only_alert =
        state.alerts.size && !state.emergency && current_priority(step) == MCPTT_PRIORITY_NORMAL;
    return may_cancel_private_emergency(step, user) ||
           (has_only_alert && info_is(step->info, I_ALERT, false) &&
            may_cancel_private_alert(step, user));
}

static void cancel_private_emergency(struct step *step, struct focus *call, struct leg *leg,
                                     struct leg *other)
{
    slice user = user_on(leg);
    bool cancels_alert = info_is(step->info, I_ALERT, false);
    bool is_alert_denied = cancels_alert && !may_cancel_private_alert(step, user);
    enter(step, "11.1.1.4.4");
    if (refuse(step, check_change(step, leg))) /* steps 1 and 2 */
        return;
    if (!is_cancellation_authorised(step, call, user)) {
        note(step, "3", "The user may not cancel an emergency private call.");
        refuse_private_cancellation(step, is_alert_denied);
        return;
    }
    if (has_only_emergency_priority(step)) {
        note(step, "4", "A cancellation must not have the emergency Resource-Priority.");
        refuse(step, R_GROUNDLESS_PRIORITY);
        return;
    }
    /* Nobody cancels a call for help of which they have not heard. */
    if (refuse(step, is_upgrade_queued_for(step, leg) ? R_GLARE : R_NONE))
        return;
    settle_crossed_changes(step, leg, false);

    struct change_request request = {.is_alert_denied = is_alert_denied};
    struct info info = copy_reinvite_info(step, call, leg, other); /* 11.1.1.4.6 steps 2 and 3a */
    if (is_alert_denied) {                                         /* 11.1.1.4.6 step 3c */
        info_set_flag(&info, I_ALERT, true);
    } else if (cancels_alert) { /* step 5b, and 11.1.1.4.6 step 3b */
        request.cancelled_alert = info_has(&info, I_ORIGINATED_BY)
                                      ? identity_of(step, info_text(&info, I_ORIGINATED_BY))
                                      : user;
    }
    request.info = info_write(step->arena, &info);
    pass_change_on(step, other, NO_TEXT);
    pass_to_other_party(step, leg, other, request); /* step 6; step 5 follows with the 200 */
}

/* The focus answers a change of the media itself. A new key goes on to the other party. Returns
 * false if the request is refused. */
static bool take_media_change(struct step *step, const struct focus *call, struct leg *leg)
{
    struct leg *other = leg_of_other_party(step, call, leg);
    enter(step, "6.3.3.2.1");
    if (refuse(step, check_call_type(step, step->info)) ||
        refuse(step, check_private_indicators(step)) ||
        refuse_priority_above(step, current_priority(step)) ||
        refuse(step, check_reoffer(step, call, leg)))
        return false;
    if (other)
        pass_change_on(step, other, NO_TEXT);
    return true;
}

static bool asks_to_cancel_emergency(const struct step *step, const struct focus *call)
{
    return info_is(step->info, I_EMERGENCY, false) && !info_priority(step->info) &&
           call->type != MCPTT_CALL_AMBIENT_LISTENING;
}

void on_private_reinvite(struct step *step, struct focus *call, struct leg *leg)
{
    struct leg *other = leg_of_other_party(step, call, leg);
    if (other && info_is(step->info, I_EMERGENCY, true)) {
        upgrade_to_emergency(step, call, leg, other);
    } else if (other && asks_to_cancel_emergency(step, call)) {
        cancel_private_emergency(step, call, leg, other);
    } else if (take_media_change(step, call, leg)) {
        struct outgoing ok;
        begin_focus_answer(&ok, step, leg, 200);
        add_focus_answer(&ok, call, false);
        send_focus_answer(&ok, call);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_UNCHANGED);
    }
}

void on_private_update(struct step *step, struct focus *call, struct leg *leg)
{
    if (!take_media_change(step, call, leg))
        return;
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_focus_answer(&ok, call, false);
    media_follow(step, leg);
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
}
