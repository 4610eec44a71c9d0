#include "agent/request.h"

#include "agent/accept.h"
#include "agent/inspection.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "agent/release.h"
#include "agent/session_timer.h"

static void answer_options(struct step *step)
{
    enter(step, "RFC 3261 11.2"); /* as an INVITE would fare */
    if (refuse(step, step->context.overloaded && !step->leg ? R_OVERLOADED : R_NONE))
        return;
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_header(&ok.draft, H_ALLOW, S(ALLOWED_METHODS));
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
}

/* RFC 3261 9.2. */
static void on_cancel(struct step *step, struct leg *leg)
{
    enter(step, "RFC 3261 9.2");
    bool silent = stack_does(step, MCPTT_STACK_ANSWERS_CANCEL);
    if (!leg || (leg->received.request.cseq != step->sip->cseq && !step->event.leg) ||
        !leg->received.request.method) {
        if (!silent)
            refuse(step, R_NO_DIALOG);
        return;
    }
    if (!silent)
        reply_plainly(step, 200);
    if (!leg_awaits_answer(leg)) {
        note(step, "", "The INVITE has had its final response, so the CANCEL has no effect.");
        conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
        return;
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, R_CANCELLED);
    if (!leg->confirmed) {
        agent_end(step, leg, silent);
        return;
    }
    if (silent) {
        leg->received.stage = RECEIVED_NONE;
        media_close_offer(leg);
    } else {
        answer_plainly(step, leg, 487);
    }
    if (step->role->reinvite_cancelled)
        step->role->reinvite_cancelled(step, leg);
}

void agent_acknowledged(struct step *step, struct leg *leg)
{
    enter(step, "RFC 3261 13.3.1.4");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_NOTED);
    leg_stop_repeating_answer(step, leg);
    if (leg->closing) {
        leg_send_bye(step, leg);
        return;
    }
    if (!leg->received.request.has_offer && leg->media.offering && !leg->sent.stage) {
        media_take_answer(step, leg, true);
        if (step->message->sdp && !step->message->sdp->speech) { /* RFC 3261 13.2.2.4 */
            note(step, "", "The ACK has no usable SDP answer, so the dialog is ended.");
            leg_lose(step, leg);
            conclude(step, MCPTT_VERDICT_ORIGINATE, R_RELEASED);
            return;
        }
        media_follow(step, leg);
    }
    if (step->role->acknowledged)
        step->role->acknowledged(step, leg);
}

void agent_progress_acknowledged(struct step *step, struct leg *leg)
{
    enter(step, "RFC 3262 3");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
    leg_stop_repeating_progress(step, leg);
    if (step->role->acknowledged && !leg->closing)
        step->role->acknowledged(step, leg);
    send_next_progress(step, leg);
}

static void on_prack(struct step *step, struct leg *leg)
{
    slice rack = header_value(step->sip, H_RACK);
    uint32_t rseq = 0;
    uint32_t cseq = 0;
    slice_number(slice_word(&rack), &rseq);
    slice_number(slice_word(&rack), &cseq);
    bool matches =
        step->event.leg || (rseq == leg->received.rseq && cseq == leg->received.request.cseq);
    enter(step, "RFC 3262 3");
    if (refuse(step, leg->received.rseq && matches ? R_NONE : R_NO_DIALOG))
        return;
    reply_plainly(step, 200);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
    if (leg->received.awaits_prack)
        agent_progress_acknowledged(step, leg);
}

/* RFC 3261 14.2. */
static void on_reinvite(struct step *step, struct leg *leg)
{
    enter(step, "RFC 3261 14.2");
    if (refuse(step,
               leg_awaits_answer(leg) || leg->media.peer_offer.size ? R_STILL_ANSWERING : R_NONE) ||
        refuse(step, leg->sent.stage || leg->media.offering ? R_GLARE : R_NONE))
        return;
    if (leg->received.stage == RECEIVED_AWAITS_ACK)
        agent_acknowledged(step, leg); /* it has overtaken the ACK */
    dialog_refresh_target(&leg->dialog, step->sip);
    leg_take_invite(step, leg);
    step->role->dialog_request(step, leg);
}

/* RFC 3311 5.2. */
static void on_update(struct step *step, struct leg *leg)
{
    enter(step, "RFC 3311 5.2");
    if (step->message->sdp &&
        (refuse(step, leg->media.peer_offer.size ? R_STILL_ANSWERING : R_NONE) ||
         refuse(step, leg->media.offering ? R_GLARE : R_NONE)))
        return;
    if (leg->confirmed) {
        dialog_refresh_target(&leg->dialog, step->sip);
        session_timer_take_request(step, leg);
    }
    if (!has_required_part(step->sip) && !step->message->sdp && !step->info->root) {
        reply_plainly(step, 200);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_REFRESHED);
        return;
    }
    media_take_offer(step, leg);
    step->role->dialog_request(step, leg);
}

static bool belongs_on(const struct leg *leg, enum method method)
{
    bool of_subscription = method == M_SUBSCRIBE || method == M_NOTIFY;
    if (leg->closing)
        return method == M_BYE;
    return of_subscription ? leg_is_subscription(leg)
                           : leg_is(leg, &call_leg) && method != M_PUBLISH && method != M_REGISTER;
}

static void on_dialog_request(struct step *step, struct leg *leg)
{
    enum method method = step->sip->method;
    enter(step, "RFC 3261 12.2.2");
    if (refuse(step, method == M_OPTIONS || belongs_on(leg, method) ? R_NONE : R_NO_DIALOG))
        return;
    switch (method) {
    case M_BYE:
        enter(step, "RFC 3261 15.1.2");
        reply_plainly(step, 200);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
        agent_end(step, leg, false);
        break;
    case M_PRACK:
        on_prack(step, leg);
        break;
    case M_INVITE:
        on_reinvite(step, leg);
        break;
    case M_UPDATE:
        on_update(step, leg);
        break;
    case M_OPTIONS:
        answer_options(step);
        break;
    default:
        if (method == M_NOTIFY)
            timer_stop(step, &leg->wait_timer);
        if (method == M_NOTIFY && !leg->confirmed) {
            dialog_learn_peer(step->arena, &leg->dialog, step->sip);
            leg->confirmed = true;
        } else if (leg_is_subscription(leg)) {
            dialog_refresh_target(&leg->dialog, step->sip);
        }
        step->role->dialog_request(step, leg);
        break;
    }
}

static bool is_from_peer(const struct leg *leg, slice tag)
{
    /* While our own first request is unanswered, a request may overtake the response. */
    return (leg->we_began && !leg->confirmed) || slice_equal(tag, leg->dialog.remote_tag);
}

static struct leg *leg_of_request(struct step *step)
{
    if (step->event.leg)
        return leg_get(step, step->event.leg);
    bool in_dialog = step->sip->to_tag.size > 0;
    struct leg *leg = leg_find(step, in_dialog ? BY_KEY : BY_ALIAS, step->message->key);
    return leg && is_from_peer(leg, step->sip->from_tag) ? leg : NULL;
}

/* RFC 3261 12.2.2. False if the request is not to be processed. */
static bool take_in_order(struct step *step, struct leg *leg)
{
    uint32_t cseq = step->sip->cseq;
    uint32_t last = leg->dialog.remote_cseq;
    enum method method = step->sip->method;
    enter(step, "RFC 3261 12.2.2");
    /* The latest INVITE may be repeated after other requests, and must not get a second answer. */
    bool repeats_invite = method == M_INVITE && leg->received.request.method == M_INVITE &&
                          cseq == leg->received.request.cseq;
    if (repeats_invite || (last && cseq == last && method == leg->last_method)) {
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
        return false;
    }
    if (refuse(step, cseq < last ? R_OUT_OF_ORDER : R_NONE))
        return false;
    leg->dialog.remote_cseq = cseq;
    leg->last_method = method;
    return true;
}

static void on_first_request(struct step *step, const struct leg *known)
{
    enum method method = step->sip->method;
    bool needs_dialog = method == M_BYE || method == M_PRACK || method == M_UPDATE ||
                        method == M_INFO || method == M_NOTIFY;
    enter(step, "RFC 3261 8.2.2.2");
    if (known && known->first_request == request_digest(step))
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
    else if (refuse(step, known && method != M_MESSAGE && method != M_PUBLISH && !needs_dialog
                              ? R_MERGED
                              : R_NONE) ||
             refuse_unfit(step) || refuse(step, needs_dialog ? R_NO_DIALOG : R_NONE))
        return;
    else if (method == M_OPTIONS)
        answer_options(step);
    else
        step->role->request(step);
}

void agent_request(struct step *step)
{
    const struct sip_view *sip = step->sip;
    struct leg *leg = leg_of_request(step);
    enum reason distrust = check_sender(step, leg);
    if (distrust) {
        enter(step, "6.3.1.1");
        refuse(step, sip->method == M_ACK ? R_NONE : distrust);
        return;
    }
    if (!sip->to_tag.size && sip->method != M_ACK && sip->method != M_CANCEL) {
        on_first_request(step, leg);
        return;
    }
    step->leg = leg;
    enter(step, "RFC 3261 12.2.2");
    if (sip->method == M_ACK) {
        if (leg && leg->received.stage == RECEIVED_AWAITS_ACK &&
            leg->received.request.cseq == sip->cseq)
            agent_acknowledged(step, leg);
    } else if (sip->method == M_CANCEL) {
        on_cancel(step, leg);
    } else if (!leg) {
        refuse(step, R_NO_DIALOG);
    } else if (take_in_order(step, leg) && !refuse_unfit(step)) {
        on_dialog_request(step, leg);
    }
}
