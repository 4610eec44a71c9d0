#include "controlling/private_call.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "base/uri.h"
#include "body/negotiate.h"
#include "controlling/records/in_progress.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_reinvite.h"
#include "controlling/transient_call.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/callees.h"
#include "procedure/relaying.h"

enum reason check_private_parties(struct step *step, slice callee)
{
    if (caller_lacks(step, MCPTT_ALLOW_PRIVATE_CALL))
        return R_NO_PRIVATE;
    return uri_is_valid(callee) && !slice_equal(step->message->calling_user_id, callee)
               ? R_NONE
               : R_NO_CALLEE;
}

void on_private_invite(struct step *step)
{
    slice callee = only_callee(step, step->message);
    struct sender caller = transient_caller(step);
    enter(step, "11.1.1.4.2");
    if (refuse_transient_call(step, &caller, check_private_parties(step, callee)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_PRIVATE, caller.id);
    call->callee = callee;
    admit_caller(step, call, &caller);
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, caller.id, step->message);
    invite_user(step, &invitation, NULL, callee);
    enter(step, "11.1.1.4.2");
    note(step, "", "The callee is invited.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_CALL_STARTED);
}

/* The callee has no say on the caller's emergency or alert, or on their right to speak. */
static void copy_callee_info(struct outgoing *response, const struct focus *call)
{
    static const enum info_field not_theirs[] = {I_EMERGENCY, I_ALERT,          I_IMMINENT_PERIL,
                                                 I_BROADCAST, I_ALERT_RECEIVED, I_ACCESS_TOKEN};
    struct info info = *response->step->info;
    for (size_t i = 0; i < COUNT_OF(not_theirs); i++)
        info_remove(&info, not_theirs[i]);
    bool names_winner = call->type == MCPTT_CALL_FIRST_TO_ANSWER;
    if (names_winner)
        info_set(&info, I_CALLED_PARTY, call->callee);
    if (info.root || names_winner)
        add_info(response, &info);
}

/* The callee's answer holds the codec, and any key management, that the caller is to use. */
static void answer_caller(struct step *step, struct focus *call, struct leg *caller,
                          const struct leg *callee)
{
    const struct sdp *offer = pending_offer(step, caller);
    struct outgoing ok;
    begin_focus_answer(&ok, step, caller, 200);
    call->caller = 0;
    copy_callee_warnings(&ok);
    copy_header(&ok.draft, step->sip, H_P_ANSWER_STATE);
    copy_end_to_end(&ok.draft, step->sip);
    copy_callee_info(&ok, call);
    copy_other_parts(&ok, step->message, 0);
    if (callee->confirmed && offer)
        add_answer(&ok, sdp_with_floor(step->arena, agreed_media(step, callee),
                                       floor_options_of(offer->floor)));
    else
        add_focus_answer(&ok, call, true);
    send_focus_answer(&ok, call);
    start_tng3(step, call);
    conclude(step, MCPTT_VERDICT_FORWARD, R_ESTABLISHED);
}

static void relay_to_caller(struct step *step, const struct focus *call, struct leg *caller)
{
    struct outgoing response;
    begin_relayed(&response, step, caller, &caller->received.request);
    response.keeps_leg = true; /* it ends with the callee's */
    add_address(&response.draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT);
    copy_callee_info(&response, call);
    send_message(&response);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

void on_private_response(struct step *step, struct focus *call, struct leg *callee)
{
    uint32_t status = step->sip->status;
    struct leg *caller = record_get(step->store, &call_leg, call->caller);
    bool starts_early =
        status < 200 && is_unconfirmed(step->sip) && has_option(step, MCPTT_OPTION_MEDIA_BUFFERING);
    enter(step, set_up_clause(call));
    conclude(step, MCPTT_VERDICT_ACCEPT,
             status >= 300   ? R_FAILED
             : status >= 200 ? R_ESTABLISHED
                             : R_NOTED);
    if (caller && (is_success(status) || starts_early))
        answer_caller(step, call, caller, callee);
    else if (caller &&
             call->type == MCPTT_CALL_PRIVATE) /* else it ends with 480, whatever the cause */
        relay_to_caller(step, call, caller);
    if (is_success(status)) {
        call->offer = agreed_media(step, callee)->text;
        media_negotiated(step, callee)->unconfirmed = is_unconfirmed(step->sip);
        mark_joined(step, call, callee);
        repeat_alert_if_due(step, callee, true);
    }
}
