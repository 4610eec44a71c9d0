#include "agent/session_timer.h"

enum {
    USUAL_MIN_SE = 90
};

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* An interval that a peer or proxy has set holds even below our minimum, since they will end the
 * session by it (RFC 4028 9). Only one that no element may set is raised. */
static uint32_t interval_set(const struct step *step, uint32_t otherwise)
{
    uint32_t ours = step->config.min_session_expires_s;
    return larger(header_number(step->sip, H_SESSION_EXPIRES, otherwise),
                  ours < USUAL_MIN_SE ? ours : USUAL_MIN_SE);
}

static bool refresher_is(const struct sip_view *sip, slice who)
{
    return slice_same(parameter(header_value(sip, H_SESSION_EXPIRES), S("refresher")), who);
}

enum reason session_timer_check(const struct step *step)
{
    uint32_t least = step->config.min_session_expires_s;
    bool too_small = header_number(step->sip, H_SESSION_EXPIRES, least) < least;
    return too_small && view_supports(step->sip, S("timer")) ? R_INTERVAL_TOO_SMALL : R_NONE;
}

static void note_update_support(const struct sip_view *sip, struct session_timer *session)
{
    if (has_header(sip, H_ALLOW))
        session->by_update = header_has(sip, H_ALLOW, S("UPDATE"));
}

void session_timer_take_request(struct step *step, struct leg *leg)
{
    const struct sip_view *sip = step->sip;
    struct session_timer *session = &leg->session;
    session->min_s = larger(session->min_s, header_number(sip, H_MIN_SE, 0));
    session->interval_s =
        larger(interval_set(step, step->config.session_expires_s), session->min_s);
    bool names_refresher = refresher_is(sip, S("uac")) || refresher_is(sip, S("uas"));
    session->peer_supports = names_refresher || view_supports(sip, S("timer"));
    /* Left the choice, a focus has the other side refresh (6.3.2.1.5.2, 6.3.3.2.3.2), and anyone
     * else refreshes itself (6.2.3.1.1, 6.3.2.2.4.2, 10.1.2.2.1.6 step 10). */
    session->peer_chose = names_refresher;
    session->we_refresh = names_refresher ? refresher_is(sip, S("uas")) : !session->peer_supports;
    note_update_support(sip, session);
}

void session_timer_grant(struct leg *leg, struct draft *response, bool requires_timer)
{
    struct session_timer *session = &leg->session;
    if (!session->peer_chose && !leg->is_focus)
        session->we_refresh = true;
    struct buffer *headers = &response->headers;
    put(headers, S("Session-Expires: "));
    put_number(headers, session->interval_s);
    put(headers, session->we_refresh ? S(";refresher=uas\r\n") : S(";refresher=uac\r\n"));
    if (session->peer_supports || requires_timer)
        put(headers, S("Require: timer\r\n"));
}

void session_timer_ask(const struct step *step, const struct leg *leg, struct draft *request)
{
    const struct session_timer *session = &leg->session;
    uint32_t least = larger(session->min_s, step->config.min_session_expires_s);
    add_lines(request, S("Supported: timer\r\n"));
    add_number(request, H_SESSION_EXPIRES, larger(session->interval_s, least));
    if (session->min_s || least > USUAL_MIN_SE)
        add_number(request, H_MIN_SE, least);
}

void session_timer_take_response(struct step *step, struct leg *leg)
{
    /* RFC 4028 7.2: where the peer grants no timer, we refresh at the interval that we asked for.
     */
    struct session_timer *session = &leg->session;
    session->interval_s = interval_set(step, session->interval_s);
    session->we_refresh = !refresher_is(step->sip, S("uas"));
    note_update_support(step->sip, session);
    session_timer_restart(step, leg);
}

bool session_timer_raise(struct step *step, struct leg *leg)
{
    uint32_t least = header_number(step->sip, H_MIN_SE, 0);
    if (step->sip->status != 422 || least <= leg->session.interval_s)
        return false;
    leg->session.interval_s = leg->session.min_s = least;
    return true;
}

void session_timer_restart(struct step *step, struct leg *leg)
{
    struct session_timer *session = &leg->session;
    uint64_t interval = seconds(session->interval_s);
    uint64_t margin = interval / 3 < TRANSACTION_MS ? interval / 3 : TRANSACTION_MS;
    session->refresh_due = leg->media.is_changed;
    if (session->is_probe)
        timer_stop(step, &session->timer);
    session->retried = session->is_probe = false;
    if (leg->closing || stack_does(step, MCPTT_STACK_TIMES_SESSIONS))
        return;
    if (session->we_refresh)
        timer_start(step, &session->timer, TIMER_SESSION_REFRESH, leg, interval / 2);
    else
        timer_start(step, &session->timer, TIMER_SESSION_EXPIRY, leg, interval - margin);
}
