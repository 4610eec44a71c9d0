#include "controlling/private_call.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "base/uri.h"
#include "body/negotiate.h"
#include "controlling/priority_change.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/checks.h"
#include "controlling/steps/invitation.h"
#include "controlling/steps/sender.h"
#include "controlling/steps/status_reinvite.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/identity.h"
#include "procedure/overload.h"
#include "procedure/relaying.h"

static enum reason check_parties(struct step *step, slice callee)
{
    slice caller = step->message->calling_user_id;
    enum reason reason = check_readable(step, step->info, I_CALLING_USER);
    if (reason)
        return reason;
    if (!uri_is_valid(caller) ||
        (slice_equal(caller, step->user_id) && !user_may(step, MCPTT_ALLOW_PRIVATE_CALL)))
        return R_NO_PRIVATE;
    return uri_is_valid(callee) && !slice_equal(caller, callee) ? R_NONE : R_NO_CALLEE;
}

void on_private_invite(struct step *step)
{
    const mcptt_message *invite = step->message;
    slice callee = invite->list_entries.count == 1
                       ? identity_of(step, slice_of(invite->list_entries.items[0]))
                       : NO_TEXT;
    enter(step, "11.1.1.4.2");
    require(step, !step->store->count[KIND_CALL] && !step->store->count[KIND_LASTING],
            "a private call needs a session of its own");
    step->group = NULL;
    struct sender sender = sender_named(step, invite->calling_user_id);
    if (refuse(step, check_load(step, step->info, MCPTT_PRIORITY_NORMAL)) ||
        refuse(step, invite->is_from_focus ? R_FOCUS_ALREADY : R_NONE) ||
        refuse(step, check_parties(step, callee)) || refuse(step, check_offer(step, invite->sdp)) ||
        refuse(step, check_combination(step)) ||
        refuse_change(step, &sender, requested_change(step, false)))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 2)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_PRIVATE, sender.id);
    call->callee = callee;
    call->caller = id_of(leg_accept(step, call->identity));
    set_subject(step, callee);
    sender.leg = step->leg;
    admit(step, call, step->leg, NULL, sender.id, info_priority(step->info));
    apply_change(step, &sender, requested_change(step, false), false);
    struct invitation invitation;
    prepare_invitation(step, &invitation, call, sender.id, invite);
    invite_user(step, &invitation, NULL, callee);
    enter(step, "11.1.1.4.2");
    note(step, "", "The callee is invited.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_CALL_STARTED);
}

/* The callee has no say on the caller's emergency or alert, or on their right to speak. */
static void copy_callee_info(struct outgoing *response)
{
    static const enum info_field not_theirs[] = {I_EMERGENCY, I_ALERT,          I_IMMINENT_PERIL,
                                                 I_BROADCAST, I_ALERT_RECEIVED, I_ACCESS_TOKEN};
    struct info info = *response->step->info;
    for (size_t i = 0; i < COUNT_OF(not_theirs); i++)
        info_remove(&info, not_theirs[i]);
    if (info.root)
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
    copy_callee_info(&ok);
    copy_other_parts(&ok, step->message, 0);
    if (callee->confirmed && offer)
        add_answer(&ok, sdp_with_floor(step->arena, agreed_media(step, callee),
                                       floor_options_of(offer->floor)));
    else
        add_focus_answer(&ok, call, true);
    send_focus_answer(&ok, call);
    conclude(step, MCPTT_VERDICT_FORWARD, R_ESTABLISHED);
}

static void relay_to_caller(struct step *step, struct leg *caller)
{
    struct outgoing response;
    begin_relayed(&response, step, caller, &caller->received.request);
    response.keeps_leg = true; /* it ends with the callee's */
    add_address(&response.draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT);
    copy_callee_info(&response);
    send_message(&response);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

void on_private_response(struct step *step, struct focus *call, struct leg *callee)
{
    uint32_t status = step->sip->status;
    struct leg *caller = record_get(step->store, &call_leg, call->caller);
    bool starts_early =
        status < 200 && is_unconfirmed(step->sip) && has_option(step, MCPTT_OPTION_MEDIA_BUFFERING);
    enter(step, "11.1.1.4.2");
    conclude(step, MCPTT_VERDICT_ACCEPT,
             status >= 300   ? R_FAILED
             : status >= 200 ? R_ESTABLISHED
                             : R_NOTED);
    if (caller && (is_success(status) || starts_early))
        answer_caller(step, call, caller, callee);
    else if (caller)
        relay_to_caller(step, caller);
    if (is_success(status)) {
        call->offer = agreed_media(step, callee)->text;
        media_negotiated(step, callee)->unconfirmed = is_unconfirmed(step->sip);
        mark_joined(step, call, callee);
        repeat_alert_if_due(step, callee, true);
    }
}
