#include "controlling/private/callee_response.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "controlling/records/in_progress.h"
#include "controlling/steps/admission.h"
#include "controlling/steps/answer.h"
#include "controlling/steps/invitation.h"
#include "procedure/answer_mode.h"
#include "procedure/bodies.h"
#include "procedure/relaying.h"

struct info info_of_response(const struct step *step)
{
    static const enum info_field left_out[] = {I_EMERGENCY, I_ALERT, I_IMMINENT_PERIL, I_BROADCAST,
                                               I_ALERT_RECEIVED};
    struct info info = *step->info;
    info_remove(&info, I_ACCESS_TOKEN);
    if (!is_success(step->sip->status))
        return info;
    for (size_t i = 0; i < COUNT_OF(left_out); i++)
        info_remove(&info, left_out[i]);
    remove_stray_indicators(&info);
    return info;
}

void begin_forwarded_response(struct outgoing *response, struct step *step, struct leg *leg)
{
    begin_relayed(response, step, leg, &leg->received.request);
    response->keeps_leg = true; /* the release of the call ends it */
    add_address(&response->draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT);
    copy_header(&response->draft, step->sip, H_P_ANSWER_STATE);
    copy_other_parts(response, step->message, 0);
}

void forward_to_caller(struct step *step, const struct focus *call)
{
    struct outgoing response;
    struct info info = info_of_response(step);
    begin_forwarded_response(&response, step, record_need(step->store, &call_leg, call->caller));
    if (info.root)
        add_info(&response, &info);
    send_message(&response);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

/* The step numbers are those for a 200. An unconfirmed 183 leads to the same response. */
static void answer_caller(struct step *step, struct focus *call, const struct leg *callee)
{
    struct leg *caller = record_need(step->store, &call_leg, call->caller);
    const struct sdp *offer = pending_offer(step, caller);
    struct outgoing ok;
    begin_focus_answer(&ok, step, caller, 200); /* step 1, and step 3's warning 149 */
    call->caller = 0;
    copy_callee_warnings(&ok);
    copy_header(&ok.draft, step->sip, H_P_ANSWER_STATE);
    copy_end_to_end(&ok.draft, step->sip);

    /* Step 2. The callee's answer has the codec, and any key, that the caller is to use. */
    if (callee->confirmed && offer) {
        struct floor_options floor = floor_options_of(offer->floor);
        floor.ssrc = floor.implicit_request ? offered_ssrc(offer) : NO_TEXT; /* TS 24.380 14.3.6 */
        add_answer(&ok, sdp_with_floor(step->arena, agreed_media(step, callee), floor));
    } else {
        add_focus_answer(&ok, call, true);
    }

    struct info info = info_of_response(step);
    bool names_callee = call->type == MCPTT_CALL_FIRST_TO_ANSWER;
    if (names_callee) /* step 5 for a first-to-answer call */
        info_set(&info, I_CALLED_PARTY, call->callee);
    if (info.root || names_callee)
        add_info(&ok, &info);
    copy_other_parts(&ok, step->message, 0);
    send_focus_answer(&ok, call); /* steps 4 and 5 */
    if (!call->tng3)              /* a call that an earlier release has set up has no timer yet */
        start_tng3(step, call);
    conclude(step, MCPTT_VERDICT_FORWARD, R_ESTABLISHED);
}

void on_callee_response(struct step *step, struct focus *call, struct leg *callee)
{
    uint32_t status = step->sip->status;
    bool starts_unconfirmed =
        status < 200 && is_unconfirmed(step->sip) && has_option(step, MCPTT_OPTION_MEDIA_BUFFERING);
    enter(step, set_up_clause(call));
    conclude(step, MCPTT_VERDICT_ACCEPT,
             status >= 300   ? R_FAILED
             : status >= 200 ? R_ESTABLISHED
                             : R_NOTED);
    if (status == 180 && call->has_rung)
        return;
    call->has_rung |= status == 180;
    /* Any failure of ambient listening becomes the 480 that releases the caller. */
    if (call->caller && (is_success(status) || starts_unconfirmed))
        answer_caller(step, call, callee);
    else if (call->caller && call->type != MCPTT_CALL_AMBIENT_LISTENING)
        forward_to_caller(step, call);

    if (is_success(status)) { /* 11.1.1.4.1, for a 200: step 2 */
        call->offer = agreed_media(step, callee)->text;
        media_negotiated(step, callee)->unconfirmed = is_unconfirmed(step->sip);
        mark_joined(step, call, callee);
    }
}
