/* A member who has missed a status MESSAGE, or got an outdated one last, is told again. */
#include "controlling/call.h"

static struct party *alerted_by_engine1(void)
{
    struct party *cf = fireground();
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=true", WITH_LOCATION));
    deliver_messages(cf);
    return cf;
}

/* All are answered but the one for ENGINE1, which is the result. */
static const struct sip *cancel_alert(struct party *cf)
{
    receive(cf, ALERT(DISPATCH, .info = "alert-ind=false originated-by=" ENGINE1));
    const struct sip *kept = sent_to(cf, "MESSAGE", ENGINE1);
    for (const struct sip **message = cf->sends; *message; message++)
        if (*message != kept && !(*message)->status)
            receive(cf, RESPONSE(*message, 200));
    return kept;
}

TEST(a_message_that_is_lost_is_sent_again_at_growing_intervals)
{
    const uint64_t waits_s[] = {4, 8, 16, 32, 60, 60};
    struct party *cf = alerted_by_engine1();
    const struct sip *message = cancel_alert(cf);
    for (size_t i = 0; i < LENGTH(waits_s); i++) {
        time_out(cf, message);
        assert_number(timer_action(cf, "+status-retry")->duration_ms, waits_s[i] * 1000);
        expire(cf, "status-retry");
        message = sent_to(cf, "MESSAGE", ENGINE1);
        assert_indicators(message, "alert=false");
        assert_info(message, "originated-by", ENGINE1);
    }
    receive(cf, RESPONSE(message, 200));
    assert_nothing_left(cf);
}

TEST(after_an_hour_it_waits_for_a_sign_of_the_member)
{
    struct party *cf = alerted_by_engine1();
    receive(cf, RESPONSE(cancel_alert(cf), 480));
    uint64_t since = cf->context.now_ms;
    while (running_timer(cf, "status-retry")) {
        expire(cf, "status-retry");
        receive(cf, RESPONSE(sent(cf, "MESSAGE"), 480));
    }
    assert_number((cf->context.now_ms - since) / 60000, 61);
    receive(cf, CALL(ENGINE1));
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "alert=false");
}

TEST(a_client_that_can_take_no_such_message_is_left_alone)
{
    struct party *cf = alerted_by_engine1();
    receive(cf, RESPONSE(cancel_alert(cf), 415));
    assert_nothing_left(cf);
}

TEST(a_message_that_was_outdated_on_its_way_is_followed_by_the_present_status)
{
    struct party *cf = fireground();
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=true"));
    const struct sip *slow = sent_to(cf, "MESSAGE", LADDER1);
    cancel_alert(cf);
    receive(cf, RESPONSE(slow, 200));
    assert_reason(cf, "state-resent");
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "alert=false");
}

TEST(a_member_who_returns_hears_of_what_has_ended_meanwhile)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, "emergency-ind=true alert-ind=true");
    settle(call.cf);
    deliver_messages(call.cf);
    affiliate(call.cf, LADDER1, false);
    reinvite(call.cf, call.engine1, "emergency-ind=false alert-ind=false");
    assert_sends(call.cf, "INVITE INVITE 200");
    affiliate(call.cf, LADDER1, true);
    assert_sends(call.cf, "INVITE MESSAGE MESSAGE");
    assert_indicators(sent(call.cf, "INVITE"), "");
    /* The invitation may fail, so it is not left to that. */
    assert_info(sent(call.cf, "MESSAGE"), "emergency-ind", "false");
    assert_indicators(sent_nth(call.cf, "MESSAGE", 1), "alert=false");
}

TEST(an_invite_that_was_given_up_on_its_way_is_followed_by_a_later_state)
{
    struct party *cf = fireground();
    const char *invite = CALL(DISPATCH, .info = "emergency-ind=true");
    receive(cf, invite);
    receive(cf, cancel_of(invite));
    receive(cf, ALERT(DISPATCH, .info = "emergency-ind=false"));
    deliver_messages(cf);
    expire(cf, "status-check");
    assert_indicators(sent(cf, "MESSAGE"), "emergency=false");
}

TEST(a_repeated_alert_brings_its_new_position_which_a_later_member_gets_too)
{
    const char *moved = replaced(LOCATION, "third", "fourth");
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, "emergency-ind=true alert-ind=true");
    settle(call.cf);
    receive(call.cf, WITHIN(call.engine1, "INVITE", .sdp = SDP(40000),
                            .info = "emergency-ind=true alert-ind=true",
                            .part_type = "application/" LOCATION_PART, .part = moved));
    assert_text(part(sent_to(call.cf, "MESSAGE", DISPATCH), LOCATION_PART), moved);
    receive(call.cf, ALERT(ENGINE1, .info = "alert-ind=true"));
    assert_text(part(sent_to(call.cf, "MESSAGE", DISPATCH), LOCATION_PART), NULL); /* 6.3.3.1.12 */
    affiliate(call.cf, LADDER1, true);
    assert_text(part(sent_to(call.cf, "MESSAGE", LADDER1), LOCATION_PART), moved);
}

TEST(an_alerts_new_position_is_not_lost_with_the_notification_of_an_emergency)
{
    const char *moved = replaced(LOCATION, "third", "fourth");
    struct call call = call_on(alerted_by_engine1());
    receive(call.cf, WITHIN(call.engine1, "INVITE", .sdp = SDP(40000), .info = "emergency-ind=true",
                            .part_type = "application/" LOCATION_PART, .part = moved));
    const struct sip *lost = sent_to(call.cf, "MESSAGE", LADDER1);
    assert_indicators(lost, "emergency=true");
    settle(call.cf);
    reinvite(call.cf, call.engine1, "emergency-ind=false");
    time_out(call.cf, lost);
    expire(call.cf, "status-retry");
    assert_text(part(sent_with(call.cf, "MESSAGE", "alert-ind"), LOCATION_PART), moved);
}
