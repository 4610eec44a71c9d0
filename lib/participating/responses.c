#include "participating/responses.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "body/negotiate.h"
#include "participating/fallback.h"
#include "participating/originating/call_request.h"
#include "participating/originating/confirmation.h"
#include "participating/records/identity_mapping.h"
#include "participating/records/leg.h"
#include "participating/records/pre_established.h"
#include "participating/steps/fork.h"
#include "participating/steps/implicit_affiliation.h"
#include "participating/steps/mcpc.h"
#include "participating/steps/media.h"
#include "participating/steps/next_hop.h"
#include "participating/steps/refer_response.h"
#include "participating/steps/release.h"
#include "participating/steps/served_user.h"
#include "procedure/identity.h"
#include "procedure/relaying.h"

static void enter_set_up_clause(struct step *step, const struct call *call)
{
    if (call->originating)
        enter_originating_clause(step, (mcptt_call_type)call->type, is_in_pre_established(call));
    else if (call->type == MCPTT_CALL_CHAT)
        enter(step, is_in_pre_established(call) ? "10.1.2.3.2.2" : "10.1.2.3.1.3");
    else if (is_in_pre_established(call))
        enter(step, "6.3.2.2.6.3");
    else
        enter(step, call->mode == MCPTT_ANSWER_AUTO ? "6.3.2.2.5.2" : "6.3.2.2.6.2");
}

/* Where the client's leg keeps the pre-established session's media, its payload numbers are not
 * those of the caller's offer, so its answer cannot be passed on as it is. */
static const struct sdp *answer_for_caller(struct step *step, const struct call *call,
                                           struct leg *to, struct leg *from)
{
    if (call->replacing || is_in_pre_established(call))
        return answer_from(step, to, from);
    return step->message->sdp ? step->message->sdp : agreed_media(step, from);
}

/* 6.3.2.2.4.1 and 6.3.2.2.4.2 towards the focus; 6.3.2.1.5.1 and 6.3.2.1.5.2 towards the client. */
static void begin_rebuilt(struct outgoing *out, struct step *step, const struct call *call,
                          struct leg *to)
{
    begin_relayed(out, step, to, &to->received.request);
    if (call->originating)
        add_header(&out->draft, H_SUPPORTED,
                   out->status < 200 ? S("norefersub") : S("tdialog, norefersub"));
    else if (out->status >= 200)
        add_header(&out->draft, H_SUPPORTED, S("tdialog"));
    add_responder_identity(out, call->originating);
    if (out->status >= 200 && call->said_unconfirmed)
        add_header(&out->draft, H_P_ANSWER_STATE, S("Confirmed"));
    else
        copy_header(&out->draft, step->sip, H_P_ANSWER_STATE);
    if (call->originating && call->type == MCPTT_CALL_AMBIENT_LISTENING)
        copy_header(&out->draft, step->sip, H_FEATURE_CAPS);
    add_asked_privacy(out, call);
    copy_bodies(out, step->message, call->originating);
}

static void relay_progress(struct step *step, const struct call *call, struct leg *from,
                           struct leg *to)
{
    struct outgoing progress;
    begin_rebuilt(&progress, step, call, to);
    if (step->message->sdp && step->message->sdp->speech && !call->is_forked) {
        progress.reliable |= to->received.supports_100rel && has_header(step->sip, H_RSEQ);
        add_answer(&progress, answer_for_caller(step, call, to, from));
    }
    bool waits = progress.reliable && to->received.awaits_prack;
    send_message(&progress);
    conclude(step, waits ? MCPTT_VERDICT_ACCEPT : MCPTT_VERDICT_FORWARD,
             waits ? R_HELD : R_RELAYED);
}

/* The last steps for a 200 in each of these clauses: the media plane, and then the response. */
static void complete(struct outgoing *ok, struct call *call)
{
    struct step *step = ok->step;
    media_negotiated(step, ok->leg);
    if (is_in_pre_established(call))
        connect_client(step, call, false);
    send_message(ok);
    note(step, "", "The media plane is told, and the 200 goes on.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_ESTABLISHED);
}

static void take_answer(struct step *step, struct call *call, struct leg *from)
{
    struct pre_established *replaced = call->replacing ? pre_established_of(step, call) : NULL;
    if (replaced) {
        pre_established_replaced(step, replaced);
        call->pre_established = 0;
    }
    if (call->originating && call->type == MCPTT_CALL_ADHOC)
        call->group =
            slice_or(identity_of(step, info_text(step->info, I_CALLING_GROUP)), call->group);
    if (call->originating && call->type == MCPTT_CALL_FIRST_TO_ANSWER)
        call->other_user = identity_of(step, info_text(step->info, I_CALLED_PARTY));
    if (call->originating)
        remember_identity(step, call, from->dialog.target);
    if (call->affiliates)
        end_implicit_affiliation(step, call->group, true);
    if (purpose_of(from) == TO_PRE_ESTABLISHED)
        media_follow(step, from); /* 6.3.2.2.6.3, 200 step 1: only if the media has changed */
    else
        media_negotiated(step, from);
    call->established = true;
}

static void relay_answer(struct step *step, struct call *call, struct leg *from, struct leg *to)
{
    struct outgoing ok;
    begin_rebuilt(&ok, step, call, to);
    add_answer(&ok, answer_for_caller(step, call, to, from));
    take_answer(step, call, from);
    if (!to->received.awaits_prack) {
        complete(&ok, call);
        return;
    }
    to->received.held = draft_save(&ok.draft); /* 6.3.2.2.5.2, 200 step 2 */
    conclude(step, MCPTT_VERDICT_ACCEPT, R_HELD);
}

void on_served_leg_acknowledged(struct step *step, struct leg *leg)
{
    struct call *call = call_of(step, leg);
    if (!call || !leg->received.held.size)
        return;
    struct outgoing ok;
    begin_answer(&ok, step, leg, 200);
    draft_restore(&ok.draft, leg->received.held);
    enter_set_up_clause(step, call);
    complete(&ok, call);
}

static void relay_failure(struct step *step, struct call *call, struct leg *to)
{
    struct outgoing failure;
    begin_relayed(&failure, step, to, &to->received.request);
    add_responder_identity(&failure, call->originating);
    copy_bodies(&failure, step->message, call->originating);
    copy_redirection(&failure);
    send_message(&failure);
    conclude(step, MCPTT_VERDICT_FORWARD, R_RELAYED);
}

/* 10.1.1.3.1.2, 10.1.2.3.2.1 and 11.1.1.3.1.2. No response goes on, except to a REFER that is held.
 * The client learns the outcome from the media plane. */
static void on_referred_response(struct step *step, struct call *call, struct leg *focus)
{
    uint32_t status = step->sip->status;
    /* Only the 2xx of an ad hoc call has what the response to its REFER must say. */
    if (has_held_refer(call) &&
        (is_success(status) || (status < 200 && call->type != MCPTT_CALL_ADHOC)))
        accept_held_refer(step, call);
    if (status < 200)
        return;
    if (is_success(status)) {
        take_answer(step, call, focus);
        connect_referred_call(step, call);
    }
    conclude(step, has_held_refer(call) ? MCPTT_VERDICT_FORWARD : MCPTT_VERDICT_ACCEPT,
             call->established ? R_ESTABLISHED : R_FAILED);
}

/* Returns whether the response of one device leaves the call to the user's other devices. A user
 * who declines does so for all of them. */
static bool settle_fork(struct step *step, struct call *call, struct leg *leg)
{
    uint32_t status = step->sip->status;
    bool is_declined = status >= 600 || view_has_warning(step->sip, reasons[R_DECLINED].warning);
    if (status >= 300 && !is_declined && give_branch_up(step, call, leg)) {
        note(step, "", "Another of the user's devices may yet answer.");
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
        return true;
    }
    if (call->is_forked && status >= 200) {
        served(focus_leg(step, call))->device = served(leg)->device;
        release_spare_branches(step, call);
    }
    return false;
}

void on_call_response(struct step *step, struct call *call, struct leg *leg)
{
    uint32_t status = step->sip->status;
    call_select_branch(call, leg);
    struct leg *caller = other_leg(step, call, leg);
    enter_set_up_clause(step, call);
    call->has_rung |= status < 200;
    if (!call->originating && (invite_afresh(step, call, leg) || settle_fork(step, call, leg)))
        return;
    if (call->originating && is_in_pre_established(call))
        on_referred_response(step, call, leg);
    else if (status < 200)
        relay_progress(step, call, leg, caller);
    else if (status < 300)
        relay_answer(step, call, leg, caller);
    else
        relay_failure(step, call, caller);

    if (status == 404 && call->rejoining)
        forget_identity(step, call->identity);
    if (status >= 300)
        call_release(step, call);
}
