#include "agent/session_refresh.h"

#include "agent/offer_answer.h"
#include "agent/release.h"
#include "agent/session_timer.h"

void session_timer_expired(struct step *step, struct leg *leg, enum timer_name name)
{
    enter(step, "RFC 4028 10");
    leg->session.timer = 0;
    if (name == TIMER_SESSION_REFRESH) {
        leg->session.refresh_due = true;
        timer_start(step, &leg->session.timer, TIMER_SESSION_EXPIRY, leg,
                    seconds(leg->session.interval_s) / 2);
        conclude(step, MCPTT_VERDICT_ACCEPT, R_DEFERRED);
        return;
    }
    leg_lose(step, leg);
    enter(step, "RFC 4028 10");
    conclude(step, MCPTT_VERDICT_ORIGINATE, R_EXPIRED);
}

void session_refresh(struct step *step, struct leg *leg)
{
    bool by_update = leg->session.by_update && !leg->media.is_changed;
    struct outgoing refresh;
    begin_request(&refresh, step, leg, by_update ? M_UPDATE : M_INVITE);
    if (leg->media.is_changed)
        add_current_offer(&refresh);
    else if (!by_update)
        add_refreshing_offer(&refresh);
    send_message(&refresh);
    leg->session.refresh_due = false;
    leg->session.update_cseq = by_update ? leg->dialog.local_cseq : 0;
    leg->sent.is_refresh = !by_update;
    enter(step, "RFC 4028 7.4");
    conclude(step, by_update ? MCPTT_VERDICT_ORIGINATE : MCPTT_VERDICT_REINVITE, R_REFRESHED);
}

void leg_probe(struct step *step, struct leg *leg, bool has_moved)
{
    enum {
        PATIENCE_MS = 4000 /* this allows for three retransmissions over UDP */
    };
    if (!leg->confirmed || leg->closing)
        return;
    leg->session.refresh_due = leg->session.is_probe = true;
    if (has_moved)
        timer_start(step, &leg->session.timer, TIMER_SESSION_EXPIRY, leg, PATIENCE_MS);
}

static bool is_unreachable(const struct sip_view *failure)
{
    uint32_t status = failure->status;
    return status == 404 || status == 410 || status == 430 || status == 480 ||
           (status == 503 && !has_header(failure, H_RETRY_AFTER));
}

void session_refresh_failed(struct step *step, struct leg *leg)
{
    uint32_t status = step->sip->status;
    leg->media.is_changed &= status == 491 || status == 422;
    if (leg->session.is_probe && is_unreachable(step->sip)) {
        leg_lose(step, leg);
        return;
    }
    if (leg->session.is_probe && status != 408 && status != 481) /* the peer has the dialog */
        session_timer_restart(step, leg);
    if (step->sip->method == M_UPDATE && (status == 405 || status == 501)) {
        leg->session.by_update = false;
        leg->session.refresh_due = true;
    } else if (status == 491) {
        leg->session.refresh_due = true;
        leg_back_off(step, leg);
    } else if (session_timer_raise(step, leg)) {
        leg->session.refresh_due = true;
    } else if (status != 408 && status != 481 &&
               !(status == 503 && leg->session.retried && !has_header(step->sip, H_RETRY_AFTER))) {
        /* The peer is there, which is what the timer is to find out: ask again in time. A bare 503
         * may also stand for a peer that cannot be reached, so after a second the session expires.
         */
        leg->session.retried = status == 503 && !has_header(step->sip, H_RETRY_AFTER);
        uint64_t interval = seconds(leg->session.interval_s);
        timer_start(step, &leg->session.timer, TIMER_SESSION_REFRESH, leg,
                    retry_after_ms(step->sip, interval / 4, interval / 3));
    }
}
