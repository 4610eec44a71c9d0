#include "agent/response.h"

#include "agent/challenge.h"
#include "agent/drop.h"
#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/release.h"
#include "agent/session_refresh.h"
#include "agent/session_timer.h"

enum {
    MAX_BRANCHES_SIZE = 2048
};

/* The RSeq last taken from that branch of our INVITE, or 0 once it is ended. False if unknown. */
static bool branch_find(const struct leg *leg, slice tag, uint32_t *rseq)
{
    /* A later line for a tag outdates an earlier one, and stands before it. */
    for (slice rest = leg->branches; rest.size;) {
        slice line = slice_cut(&rest, '\n');
        if (slice_equal(slice_word(&line), tag))
            return slice_number(line, rseq);
    }
    return false;
}

static void branch_note(struct step *step, struct leg *leg, slice tag, uint32_t rseq)
{
    slice line = join(step->arena, tag, S(" "), number_text(step->arena, rseq));
    slice earlier = {leg->branches.data, leg->branches.size < MAX_BRANCHES_SIZE
                                             ? leg->branches.size
                                             : MAX_BRANCHES_SIZE};
    leg->branches = join(step->arena, line, S("\n"), earlier);
}

/* The dialog that the response belongs to, which before the answer is one of several. */
static struct dialog branch_dialog(struct step *step, const struct leg *leg)
{
    struct dialog dialog = leg->dialog;
    if (!leg->confirmed || !slice_equal(step->sip->to_tag, dialog.remote_tag))
        dialog_learn_peer(step->arena, &dialog, step->sip);
    return dialog;
}

static void acknowledge(struct step *step, struct leg *leg, const struct dialog *dialog,
                        uint32_t cseq)
{
    if (!stack_does(step, MCPTT_STACK_SENDS_ACK))
        send_bare(step, leg, dialog, M_ACK, cseq);
}

/* RFC 3262 4. False if the response is a repeat, or out of order. */
static bool take_reliable(struct step *step, struct leg *leg, uint32_t cseq)
{
    uint32_t rseq = header_number(step->sip, H_RSEQ, 0);
    uint32_t last = 0;
    if (branch_find(leg, step->sip->to_tag, &last) && rseq != last + 1)
        return false;
    branch_note(step, leg, step->sip->to_tag, rseq);
    if (stack_does(step, MCPTT_STACK_SENDS_PRACK))
        return true;
    struct buffer rack = buffer_new(step->arena, 48);
    put(&rack, S("RAck: "));
    put_number(&rack, rseq);
    put_char(&rack, ' ');
    put_number(&rack, cseq);
    put(&rack, S(" INVITE\r\n"));
    struct request_line line = {M_PRACK, ++leg->dialog.local_cseq, USUAL_MAX_FORWARDS,
                                buffer_finish(&rack)};
    struct dialog dialog = branch_dialog(step, leg);
    struct draft draft;
    begin_bare(&draft, step, leg, M_PRACK);
    send_draft(step, leg, &draft, &dialog, &line);
    return true;
}

static void on_progress(struct step *step, struct leg *leg)
{
    const struct sip_view *sip = step->sip;
    struct sent_invite *sent = &leg->sent;
    bool cancel_due = sent->stage == SENT_CANCEL_DUE;
    bool reliable = sip->status > 100 && sip->to_tag.size && has_header(sip, H_RSEQ) &&
                    header_has(sip, H_REQUIRE, S("100rel"));
    if (reliable && !take_reliable(step, leg, sent->cseq)) {
        conclude(step, MCPTT_VERDICT_IGNORE, R_REPEATED);
        return;
    }
    if (sent->stage != SENT_CANCELLED)
        sent->stage = SENT_PROCEEDING;
    if (cancel_due)
        leg_cancel(step, leg);
    if (sip->status == 100 || sent->stage == SENT_CANCELLED || leg->closing || sent->is_refresh)
        return;
    if (!leg->confirmed && step->message->sdp)
        media_take_answer(step, leg, reliable);
    step->role->response(step, leg);
}

/* RFC 3261 13.2.2.4: a repeat of the 2xx, or the 2xx of another branch. */
static void on_further_answer(struct step *step, struct leg *leg, uint32_t cseq)
{
    struct dialog dialog = branch_dialog(step, leg);
    uint32_t rseq = 0;
    if (leg->confirmed && slice_equal(dialog.remote_tag, leg->dialog.remote_tag)) {
        acknowledge(step, leg, &dialog, cseq);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_REPEATED);
    } else if (!stack_does(step, MCPTT_STACK_ENDS_FORKS)) {
        send_bare(step, NULL, &dialog, M_ACK, cseq);
        if (!branch_find(leg, dialog.remote_tag, &rseq) || rseq != 0)
            send_bare(step, NULL, &dialog, M_BYE, ++leg->dialog.local_cseq);
        branch_note(step, leg, dialog.remote_tag, 0);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_FORK_ENDED);
    }
}

void suppose_response(struct step *step, enum method method, uint32_t status)
{
    mcptt_message *supposed = ARENA_NEW(step->arena, mcptt_message);
    supposed->sip.method = method;
    supposed->sip.status = status;
    step_set_message(step, supposed);
}

/* RFC 3261 12.2.1.2, and RFC 6665 4.2.2 for a subscription. */
static bool ends_dialog(const struct leg *leg, uint32_t status)
{
    bool ends_subscription = status == 403 || status == 404 || status == 405 || status == 410 ||
                             status == 416 || (status >= 480 && status <= 485) || status == 489 ||
                             status == 501 || status == 604;
    return status == 408 || status == 481 || (ends_subscription && leg_is_subscription(leg));
}

/* After a failure that leaves no dialog. A peer that has only been silent may still have one. */
static void end_after_failure(struct step *step, struct leg *leg)
{
    if (leg->record.dropped)
        return;
    if (step->sip->status == 481)
        agent_end(step, leg, false);
    else
        leg_lose(step, leg);
}

static void on_answer(struct step *step, struct leg *leg, struct sent_invite sent)
{
    bool first = !leg->confirmed;
    if (first)
        dialog_learn_peer(step->arena, &leg->dialog, step->sip);
    else
        dialog_refresh_target(&leg->dialog, step->sip);
    media_take_answer(step, leg, true);
    leg->confirmed = true;
    leg->branches = NO_TEXT;
    acknowledge(step, leg, &leg->dialog, sent.cseq);
    if (leg->closing) {
        if (first && step->role->answered_late)
            step->role->answered_late(step, leg);
        leg_send_bye(step, leg);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_RELEASED);
        return;
    }
    const struct sdp *answer = step->message->sdp;
    if (answer ? !answer->speech : first && !leg->media.remote.size) {
        note(step, "",
             "The 2xx has no usable SDP answer, so it counts as a 488 and the dialog is ended.");
        suppose_response(step, M_INVITE, 488);
        if (!sent.is_refresh)
            step->role->response(step, leg);
        leg_lose(step, leg);
        return;
    }
    session_timer_take_response(step, leg);
    if (sent.is_refresh)
        media_follow(step, leg);
    else
        step->role->response(step, leg);
}

/* With a longer session interval, or with the host's other address. */
static void send_invite_again(struct step *step, struct leg *leg, struct sent_invite sent,
                              bool in_other_family)
{
    struct outgoing again;
    begin_request(&again, step, leg, M_INVITE);
    draft_restore(&again.draft, sent.draft);
    state_priority(&again, (mcptt_priority)leg->priority);
    again.max_forwards = sent.max_forwards;
    again.request_uri = sent.request_uri;
    if (in_other_family) {
        leg->media.on_other_address = true;
        add_offer(&again, sdp_recall(step->arena, again.draft.sdp));
    }
    send_message(&again);
    leg->sent.is_refresh = sent.is_refresh;
    leg->branches = NO_TEXT;
    enter(step, in_other_family ? "RFC 6157 4.1" : "RFC 4028 7.3");
    conclude(step, leg->confirmed ? MCPTT_VERDICT_REINVITE : MCPTT_VERDICT_FORWARD, R_RETRIED);
}

/* The role hears of the failure, and the leg ends unless its dialog outlives it. */
static void fail_invite(struct step *step, struct leg *leg, bool is_refresh)
{
    if (is_refresh)
        session_refresh_failed(step, leg);
    else
        step->role->response(step, leg);
    if (!leg->sent.stage)
        leg->sent.draft = NO_TEXT;
    if (!leg->confirmed || ends_dialog(leg, step->sip->status))
        end_after_failure(step, leg);
}

static void on_invite_failure(struct step *step, struct leg *leg, struct sent_invite sent)
{
    bool wanted = !leg->closing && sent.stage < SENT_CANCEL_DUE;
    bool may_lack_family = step->sip->status == 488 && !leg->confirmed && leg->media.first_port &&
                           !leg->media.on_other_address && step->settings.other_media_address.size;
    if (wanted && (may_lack_family || session_timer_raise(step, leg)) && sent.draft.size) {
        send_invite_again(step, leg, sent, may_lack_family);
        return;
    }
    media_withdraw_offer(step, leg);
    if (leg->closing) {
        if (!leg->confirmed)
            leg_drop(step, leg);
        return;
    }
    leg->sent.draft = sent.draft; /* for the role to try another way */
    leg->sent.max_forwards = sent.max_forwards;
    fail_invite(step, leg, sent.is_refresh);
}

static void on_invite_response(struct step *step, struct leg *leg, uint32_t cseq)
{
    uint32_t status = step->sip->status;
    struct sent_invite sent = leg->sent;
    enter(step, "RFC 3261 13.2.2");
    bool of_other_branch = leg->confirmed && step->sip->to_tag.size &&
                           !slice_equal(step->sip->to_tag, leg->dialog.remote_tag);
    if (!sent.stage || cseq != sent.cseq || (of_other_branch && is_success(status))) {
        if (is_success(status) && cseq <= leg->dialog.local_cseq)
            on_further_answer(step, leg, cseq);
        return;
    }
    conclude(step, MCPTT_VERDICT_ACCEPT, status < 300 ? R_NOTED : R_FAILED);
    if (status < 200) {
        on_progress(step, leg);
        return;
    }
    if (sent.stage == SENT_CANCELLED)
        timer_stop(step, &leg->wait_timer);
    leg->sent = (struct sent_invite){.cseq = cseq};
    if (is_success(status))
        on_answer(step, leg, sent);
    else
        on_invite_failure(step, leg, sent);
}

static void on_update_response(struct step *step, struct leg *leg, uint32_t cseq)
{
    bool accepted = is_success(step->sip->status);
    bool is_refresh = cseq == leg->session.update_cseq;
    if (accepted && leg->confirmed) {
        dialog_refresh_target(&leg->dialog, step->sip);
        session_timer_take_response(step, leg);
    }
    if (is_refresh) {
        leg->session.update_cseq = 0;
        if (!accepted)
            session_refresh_failed(step, leg);
        return;
    }
    if (accepted && !leg->sent.stage)
        media_take_answer(step, leg, true);
    else if (!leg->sent.stage)
        media_withdraw_offer(step, leg);
    step->role->response(step, leg);
}

static void on_other_response(struct step *step, struct leg *leg, uint32_t cseq)
{
    const struct sip_view *sip = step->sip;
    if (sip->method == M_SUBSCRIBE && is_success(sip->status) && !leg->confirmed) {
        dialog_learn_peer(step->arena, &leg->dialog, sip);
        leg->confirmed = true;
    }
    if (sip->method == M_UPDATE)
        on_update_response(step, leg, cseq);
    else
        step->role->response(step, leg);

    if (leg_is(leg, &standalone_leg))
        leg_drop(step, leg);
    else if (leg_is_subscription(leg)
                 ? !leg->confirmed || ends_dialog(leg, sip->status)
                 : leg->confirmed && ends_dialog(leg, sip->status) && sip->method != M_NOTIFY)
        end_after_failure(step, leg);
}

void agent_response(struct step *step, struct leg *leg, uint32_t cseq)
{
    const struct sip_view *sip = step->sip;
    step->leg = leg;
    if (sip->status >= 200)
        leg_stop_awaiting(step, leg, sip->method, cseq);
    if (leg->open_requests && take_challenge(step, leg, &cseq))
        return;
    step->answered_cseq = cseq;
    if (sip->method == M_INVITE) {
        if (leg_is(leg, &call_leg))
            on_invite_response(step, leg, cseq);
        return;
    }
    enter(step, "RFC 3261 12.2.1.2");
    bool of_other_branch = leg->confirmed && is_success(sip->status) &&
                           !slice_equal(sip->to_tag, leg->dialog.remote_tag);
    if (sip->status < 200 || cseq > leg->dialog.local_cseq ||
        (of_other_branch && sip->method != M_CANCEL && !leg->closing))
        return;
    conclude(step, MCPTT_VERDICT_ACCEPT, is_success(sip->status) ? R_NOTED : R_FAILED);
    if (sip->method == M_BYE && leg->bye_sent)
        leg_drop(step, leg);
    else if (!leg->closing && sip->method != M_BYE && sip->method != M_CANCEL &&
             sip->method != M_PRACK)
        on_other_response(step, leg, cseq);
}

/* RFC 3261 16.8. The role hears of a 408 at once, but the leg outlives its call: a 2xx that crosses
 * the CANCEL still needs its ACK and a BYE. A pre-established session has shown that it is alive,
 * and stays. */
static void end_ringing(struct step *step, struct leg *leg)
{
    step->answered_cseq = leg->sent.cseq;
    enter(step, "RFC 3261 16.8");
    conclude(step, MCPTT_VERDICT_ACCEPT, R_FAILED);
    leg_cancel(step, leg);
    if (leg->confirmed) {
        step->role->response(step, leg);
        return;
    }
    media_withdraw_offer(step, leg);
    fail_invite(step, leg, false);
}

void agent_fail(struct step *step, struct leg *leg, enum method method, uint32_t cseq,
                uint32_t status)
{
    suppose_response(step, method, status);
    bool can_ring = !leg->confirmed || (leg->outlives_calls && !leg->sent.is_refresh);
    if (method == M_INVITE && status == 408 && can_ring && !leg->closing &&
        leg->sent.stage == SENT_PROCEEDING && leg->sent.cseq == cseq)
        end_ringing(step, leg);
    else
        agent_response(step, leg, cseq);
}
