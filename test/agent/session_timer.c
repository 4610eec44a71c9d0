/* RFC 4028, seen at the participating function. */
#include "participating/flows.h"

/* A pre-established session has one leg, and so one timer. */
static const struct sip *refreshed_by_us(struct party *pf, const char *headers)
{
    return PRE_ESTABLISH(pf, .headers = text("Session-Expires: 600;refresher=uas\n%s", headers));
}

static uint64_t time_left(const struct party *pf, const char *name)
{
    const struct held *timer = running_timer(pf, name);
    return timer ? timer->due_ms - pf->context.now_ms : 0;
}

/* Section 9. */
TEST(too_short_an_interval_gets_422)
{
    struct party *pf = participating();
    pf->config.min_session_expires_s = 300;
    receive(pf, FROM_FOCUS(.headers = "Session-Expires: 120"));
    assert_rejected(pf, 422, 0);
    assert_header(sent(pf, "422"), "Min-SE", "300");
}

TEST(an_interval_that_a_proxy_has_set_is_not_raised)
{
    struct party *pf = participating();
    pf->config.min_session_expires_s = 600;
    receive(pf, REQUEST("INVITE", PRE_ESTABLISHED, .from = ENGINE1_PUBLIC, .sdp = CLIENT_SDP,
                        .headers = "Session-Expires: 120"));
    assert_header(sent(pf, "200"), "Session-Expires", "120;refresher=uas");
    assert_header(sent(pf, "200"), "Require", NULL);
    assert_number(time_left(pf, "session-refresh"), 60000);
}

/* Sections 7.1 and 7.2. */
TEST(our_minimum_is_stated_and_a_shorter_grant_is_still_refreshed_in_time)
{
    struct party *pf = participating();
    pf->config.min_session_expires_s = 600;
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    assert_header(invite, "Min-SE", "600");
    receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP,
                         .headers = "Session-Expires: 120;refresher=uac"));
    assert_number(time_left(pf, "session-refresh"), 60000);
    expire(pf, "session-refresh");
    assert_header(sent(pf, "INVITE"), "Session-Expires", "600");
}

/* Section 7.3. */
TEST(a_422_is_followed_by_the_same_invite_with_a_longer_interval)
{
    struct party *pf = participating();
    const struct sip *first = pass_on(pf, FROM_FOCUS());
    const struct sip *again = pass_on(pf, RESPONSE(first, 422, .headers = "Min-SE: 3600"));
    assert_decision(pf, "forward", "RFC 4028 7.3");
    assert_same_dialog(again, first);
    assert_number(again->cseq, first->cseq + 1);
    assert_header(again, "Session-Expires", "3600");
    assert_header(again, "Min-SE", "3600");
    assert_text(part(again, "sdp"), part(first, "sdp"));
    assert_text(part(again, INFO_PART), part(first, INFO_PART));
    receive(pf, RESPONSE(again, 422, .headers = "Min-SE: 3600"));
    assert_sends(pf, "422");
    assert_nothing_left(pf);
}

/* Section 10. */
TEST(a_session_that_the_peer_does_not_refresh_is_ended)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf, .headers = "Session-Expires: 600");
    assert_number(time_left(pf, "session-expiry"), 568000);
    uint32_t outdated = (uint32_t)running_timer(pf, "session-expiry")->id;
    receive(pf, WITHIN(session, "UPDATE", .headers = "Supported: timer\nSession-Expires: 90"));
    assert_header(sent(pf, "200"), "Session-Expires", "90;refresher=uac");
    assert_number(time_left(pf, "session-expiry"), 60000);
    EVENT(pf, MCPTT_EVENT_TIMER, .timer_id = outdated);
    assert_verdict(pf, "ignore");
    expire(pf, "session-expiry");
    assert_decision(pf, "originate", "RFC 4028 10");
    answer_byes(pf);
    assert_nothing_left(pf);
}

/* Section 7.4. */
TEST(we_refresh_at_half_time_with_the_same_description)
{
    struct party *pf = participating();
    const struct sip *session = refreshed_by_us(pf, "");
    assert_number(time_left(pf, "session-refresh"), 300000);
    expire(pf, "session-refresh");
    assert_decision(pf, "reinvite", "RFC 4028 7.4");
    assert_text(part(sent(pf, "INVITE"), "sdp"), part(session, "sdp"));
    receive(pf, RESPONSE(sent(pf, "INVITE"), 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_media(pf, "");
    assert_timers(pf, "-session-expiry +session-refresh");
}

TEST(we_refresh_by_update_while_the_peer_takes_it)
{
    struct party *pf = participating();
    refreshed_by_us(pf, "Allow: INVITE, UPDATE");
    expire(pf, "session-refresh");
    assert_text(part(sent(pf, "UPDATE"), "sdp"), NULL);
    receive(pf, RESPONSE(sent(pf, "UPDATE"), 200));
    expire(pf, "session-refresh");
    receive(pf, RESPONSE(sent(pf, "UPDATE"), 422, .headers = "Min-SE: 900"));
    assert_header(sent(pf, "UPDATE"), "Session-Expires", "900");
    receive(pf, RESPONSE(sent(pf, "UPDATE"), 405));
    assert_sends(pf, "INVITE");
}

/* RFC 3261 14.1. */
TEST(a_refresh_that_meets_491_is_repeated_after_a_while)
{
    struct party *pf = participating();
    refreshed_by_us(pf, "");
    expire(pf, "session-refresh");
    receive(pf, RESPONSE(sent(pf, "INVITE"), 491));
    assert_sends(pf, "");
    assert_in_range(timer_action(pf, "+retry")->duration_ms, 0, 2000);
    expire(pf, "retry");
    assert_sends(pf, "INVITE");
}

TEST(a_refresh_waits_for_the_dialog_to_be_free)
{
    struct party *pf = participating();
    refreshed_by_us(pf, "");
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    expire(pf, "session-refresh");
    assert_reason(pf, "deferred");
    receive(pf, RESPONSE(reinvite, 480));
    assert_sends(pf, "480 INVITE");
}

TEST(a_refused_refresh_is_tried_again_and_a_silent_peer_is_given_up)
{
    struct party *pf = participating();
    refreshed_by_us(pf, "");
    expire(pf, "session-refresh");
    receive(pf, RESPONSE(sent(pf, "INVITE"), 500));
    assert_number(time_left(pf, "session-refresh"), 150000);
    expire(pf, "session-refresh");
    time_out(pf, sent(pf, "INVITE"));
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_peer_that_cannot_be_reached_does_not_keep_its_session_for_ever)
{
    struct party *pf = participating();
    refreshed_by_us(pf, "");
    for (int attempt = 0; attempt < 2; attempt++) {
        expire(pf, "session-refresh");
        EVENT(pf, MCPTT_EVENT_SEND_FAILED, .send_id = sent(pf, "INVITE")->send->id);
    }
    assert_null(running_timer(pf, "session-refresh"));
    expire(pf, "session-expiry");
    EVENT(pf, MCPTT_EVENT_SEND_FAILED, .send_id = sent(pf, "BYE")->send->id);
    assert_nothing_left(pf);
}

/* Section 7.4, with TS 24.379 6.2.8.1.2. */
TEST(a_refresh_by_invite_or_update_keeps_the_priority_of_an_emergency_call)
{
    for (int by_update = 0; by_update <= 1; by_update++) {
        struct party *pf = participating();
        const struct sip *invite =
            pass_on(pf, FROM_FOCUS(.info = GROUP_CALL " emergency-ind=true"));
        receive(pf, RESPONSE(invite, 200, .sdp = CLIENT_SDP,
                             .headers = text("Session-Expires: 120;refresher=uac\nAllow: INVITE%s",
                                             by_update ? ", UPDATE" : "")));
        expire(pf, "session-refresh");
        assert_header(sent(pf, by_update ? "UPDATE" : "INVITE"), "Resource-Priority",
                      EMERGENCY_PRIORITY);
    }
}
