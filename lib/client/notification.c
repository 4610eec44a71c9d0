#include "client/notification.h"

#include "agent/refusal.h"
#include "client/receipt.h"
#include "client/records/group_state.h"
#include "client/steps/answer.h"
#include "client/steps/indicators.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"

/* Some servers name the group in <mcptt-request-uri>, where the standard has the user. */
static slice group_of_message(struct step *step)
{
    const mcptt_message *message = step->message;
    const struct client_call *call = step->leg ? client_call_of(step, step->leg) : NULL;
    bool names_user = slice_equal(message->requested_id, step->user_id) ||
                      (!step->user_id.size && message_is_receipt(message));
    return slice_or(message->calling_group_id,
                    slice_or(call && !is_ambient(call) ? call->target : NO_TEXT,
                             names_user ? NO_TEXT : message->requested_id));
}

/* MESSAGEs can overtake each other, so a late cancellation could end a new emergency. While the
 * signalling of an established call says that the state goes on, its cancellation by MESSAGE waits
 * for the end of the call. Returns whether this MESSAGE has to wait. */
static bool compare_with_call(struct step *step, struct client_call *call)
{
    const struct info *info = step->info;
    mcptt_priority of_call = (mcptt_priority)call->priority;
    enum info_field indicator =
        of_call == MCPTT_PRIORITY_EMERGENCY ? I_EMERGENCY : I_IMMINENT_PERIL;
    bool ends_state = of_call && info_is(info, indicator, false) && info_priority(info) < of_call;
    if (info_priority(info) || (has_indicator(info) && !call->sent.kind))
        call->doubted_priority = MCPTT_PRIORITY_NORMAL;
    if (call->stage == RINGING) { /* a member who has not joined hears only by MESSAGE */
        call->priority = ends_state ? MCPTT_PRIORITY_NORMAL : of_call;
        return false;
    }
    if (ends_state || (of_call && info_priority(info) >= of_call))
        call->is_cancelled_by_message = ends_state;
    if (call->stage == CALLING) /* so far the priority is only the client's own claim */
        return false;
    /* The call has not told of this change, so its BYE may have been lost. */
    if (ends_state || info_priority(info) > of_call)
        check_call_is_alive(step, call);
    return ends_state;
}

static enum reason check_notification(struct step *step)
{
    const struct info *info = step->info;
    enum reason reason = info->root ? check_indicators_readable(step, info) : R_BAD_BODY;
    if (!reason)
        reason = check_readable(step, info, I_CALLING_GROUP);
    return reason || has_indicator(info) ? reason : check_readable(step, info, I_ALERT);
}

static void take_alert_without_group(struct step *step)
{
    mcptt_indication *alert =
        indicate(step, MCPTT_INDICATE_ALERT, NO_TEXT, step->message->calling_user_id);
    alert->alert = true;
    alert->organization = keep(step, info_text(step->info, I_ORGANIZATION));
    show_location(step, alert);
    reply_plainly(step, 200);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ALERT);
}

void take_notification(struct step *step)
{
    const struct info *info = step->info;
    slice group = group_of_message(step);
    enter(step, "12.1.1.3");
    if (refuse(step, check_notification(step)))
        return;
    if (message_is_receipt(step->message)) {
        take_receipt(step, group);
        return;
    }
    if (!group.size && info_is(info, I_ALERT, true) && step->message->calling_user_id.size) {
        take_alert_without_group(step);
        return;
    }
    bool has_status = has_indicator(info) || info_has(info, I_ALERT);
    if (refuse(step, group.size && has_status ? R_NONE : R_UNSUPPORTED_CALL))
        return;

    struct client_call *call = call_with(step->store, group);
    struct group_state *state =
        call ? group_state_of(step, call) : group_state_for(step, group, false);
    bool has_to_wait = false;
    EACH_RECORD (client_call, each, step->store, &client_call_type)
        if (slice_equal(each->target, group) && !is_ambient(each))
            has_to_wait |= compare_with_call(step, each);

    /* Steps 3 to 6 come first, so that the user sees an emergency ahead of its alert. A MESSAGE
     * that raises an imminent peril is taken even if its cancellation of the emergency is not. */
    if (has_to_wait && info_priority(info))
        take_peril_indicator(step, state);
    else if (!has_to_wait)
        take_priority_indicators(step, state);
    if (has_to_wait)
        note(step, info_is(info, I_EMERGENCY, false) ? "4" : "6",
             "The call's signalling says that the state goes on, so it ends with the call.");
    take_alert_indicator(step, state); /* steps 1 and 2 */
    group_state_prune(step, state);
    if (call && call->stage == ESTABLISHED && has_indicator(info))
        follow_call(step, call);

    reply_plainly(step, 200); /* steps 7 and 8 */
    bool changes_nothing = has_to_wait && !info_priority(info) && !info_has(info, I_ALERT);
    conclude(step, MCPTT_VERDICT_ACCEPT,
             changes_nothing ? R_OVERRULED : reason_of_indicators(info));
}
