#include "agent/release.h"

#include "agent/drop.h"
#include "agent/outgoing.h"
#include "decision/timer.h"

void leg_cancel(struct step *step, struct leg *leg)
{
    struct sent_invite *sent = &leg->sent;
    if (sent->stage == SENT_NONE || sent->stage == SENT_CANCELLED)
        return;
    if (sent->stage != SENT_PROCEEDING && !stack_does(step, MCPTT_STACK_HOLDS_CANCEL)) {
        sent->stage = SENT_CANCEL_DUE;
        return;
    }
    sent->stage = SENT_CANCELLED;
    struct dialog dialog = leg->dialog;
    dialog.target = slice_or(sent->request_uri, dialog.target);
    send_bare(step, leg, &dialog, M_CANCEL, sent->cseq)->cancels =
        send_id(leg, M_INVITE, sent->cseq);
    timer_start(step, &leg->wait_timer, TIMER_CANCEL, leg, TRANSACTION_MS);
}

void leg_fail_invite(struct step *step, struct leg *leg, uint32_t status)
{
    struct outgoing failure;
    begin_answer(&failure, step, leg, status);
    failure.keeps_leg = true;
    send_message(&failure);
}

void leg_send_bye(struct step *step, struct leg *leg)
{
    if (!leg->bye_sent)
        send_bare(step, leg, &leg->dialog, M_BYE, ++leg->dialog.local_cseq);
    leg->bye_sent = true;
}

void leg_release(struct step *step, struct leg *leg)
{
    if (!leg || leg->closing)
        return;
    if (leg_awaits_answer(leg))
        answer_plainly(step, leg, leg->confirmed ? 487 : 480);
    if (!leg_is(leg, &call_leg) || (!leg->confirmed && !leg->sent.stage)) {
        leg_drop(step, leg);
        return;
    }
    /* RFC 3261 15: a callee sends no BYE before the first ACK. */
    if (!leg->confirmed)
        leg_cancel(step, leg);
    else if (leg->received.stage != RECEIVED_AWAITS_ACK || !leg->received.is_first)
        leg_send_bye(step, leg);
    leg_close(step, leg);
}

void leg_lose(struct step *step, struct leg *leg)
{
    if (!leg->closing)
        step->role->ended(step, leg);
    leg_release(step, leg);
}

void agent_end(struct step *step, struct leg *leg, bool in_silence)
{
    if (leg_awaits_answer(leg) && in_silence) {
        leg->received.stage = RECEIVED_NONE;
    } else if (leg_awaits_answer(leg)) {
        leg_fail_invite(step, leg, 487);
    }
    leg->bye_sent = true; /* whatever the role does, none is to go out */
    if (!leg->closing)
        step->role->ended(step, leg);
    leg_drop(step, leg);
}
