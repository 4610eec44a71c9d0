/* Alerts by MESSAGE (12.1.3), with their content (6.3.3.1.12) and receipt (6.3.3.1.20). */
#include "controlling/call.h"

#define RAISE .info = "alert-ind=true mcptt-client-id=" CLIENT_ID, WITH_LOCATION

static struct party *alerted(void)
{
    struct party *cf = fireground();
    receive(cf, ALERT(ENGINE1, RAISE));
    return cf;
}

TEST(an_alert_goes_to_the_other_affiliated_members_with_its_location_unchanged)
{
    struct party *cf = alerted();
    assert_decision(cf, "accept", "12.1.3.1");
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE 200 MESSAGE");
    const char *others[] = {DISPATCH, ENGINE2, LADDER1};
    for (size_t i = 0; i < LENGTH(others); i++) {
        const struct sip *message = sent_to(cf, "MESSAGE", others[i]);
        assert_indicators(message, "alert=true");
        assert_info(message, "mcptt-calling-user-id", ENGINE1);
        assert_info(message, "mcptt-calling-group-id", FIREGROUND);
        assert_info(message, "mc-org", "Fire & Rescue");
        assert_text(part(message, LOCATION_PART), LOCATION);
    }
    assert_number(state_of(cf).alerts, 1);
    assert_condition(cf, "normal");
    assert_at_rest(cf);
}

TEST(the_sender_gets_a_receipt)
{
    const struct sip *receipt = sent_to(alerted(), "MESSAGE", ENGINE1);
    assert_text(receipt->uri, TERMINATING);
    assert_indicators(receipt, "alert=true");
    assert_info(receipt, "alert-ind-rcvd", "true");
    assert_info(receipt, "mcptt-client-id", CLIENT_ID);
}

/* 6.2.8.1.1 leaves <alert-ind> out here, and 6.3.3.1.17 would refuse that. */
TEST(an_emergency_after_an_alert_passes_the_strict_check)
{
    struct party *cf = alerted();
    cf->config.options = MCPTT_OPTION_STRICT_INDICATORS;
    receive(cf, CALL(DISPATCH, .info = "emergency-ind=true"));
    assert_rejected(cf, 403, 150);
    receive(cf, CALL(ENGINE1, .info = "emergency-ind=true"));
    assert_reason(cf, "call-started");
}

TEST(a_user_cancels_their_alert)
{
    struct party *cf = alerted();
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=false"));
    assert_decision(cf, "accept", "12.1.3.2");
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "alert=false");
    assert_info(sent_to(cf, "MESSAGE", LADDER1), "originated-by", NULL);
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "alert=false");
    deliver_messages(cf);
    assert_nothing_left(cf);
}

TEST(another_user_cancels_it_with_originated_by)
{
    struct party *cf = alerted();
    receive(cf, ALERT(DISPATCH, RAISE));
    receive(cf, ALERT(DISPATCH, .info = "alert-ind=false originated-by=" ENGINE1));
    const struct sip *message = sent_to(cf, "MESSAGE", ENGINE1);
    assert_indicators(message, "alert=false");
    assert_info(message, "originated-by", ENGINE1);
    assert_info(message, "mcptt-calling-user-id", DISPATCH);
    assert_info(sent_to(cf, "MESSAGE", DISPATCH), "originated-by", ENGINE1);
    assert_number(state_of(cf).alerts, 1);
}

/* 6.3.3.1.13.1 and 6.3.3.1.13.3. */
TEST(a_refusal_says_whether_the_alert_stands)
{
    struct party *cf = alerted();
    forbid(cf, ENGINE1, MCPTT_ALLOW_CANCEL_ALERT);
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=false"));
    assert_indicators(sent(cf, "403"), "alert=true");
    assert_number(state_of(cf).alerts, 1);
    cf = FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_CALL);
    receive(cf, ALERT(ENGINE1, RAISE));
    assert_indicators(sent(cf, "403"), "alert=false");
    assert_nothing_left(cf);
}

TEST(a_message_that_is_no_readable_alert_of_a_member_is_refused)
{
    struct party *cf = alerted();
    receive(cf, ALERT(ENGINE1, .info = ""));
    assert_rejected(cf, 403, 100);
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=ENCRYPTED"));
    assert_rejected(cf, 403, 140);
    receive(cf, ALERT(ENGINE1, .info = "alert-ind=false originated-by=ENCRYPTED"));
    assert_rejected(cf, 403, 140);
    receive(cf, ALERT("sip:stranger@mcptt.example.org", RAISE));
    assert_rejected(cf, 403, 120);
    assert_number(state_of(cf).alerts, 1);
}

TEST(an_alert_affiliates_its_sender_who_then_hears_of_the_others_alerts)
{
    struct party *cf = alerted();
    affiliate(cf, LADDER1, false);
    receive(cf, ALERT(LADDER1, .info = "alert-ind=true"));
    assert_text(indicated(cf, "implicit-affiliation")->user, LADDER1);
    const struct sip *told = sent_to(cf, "MESSAGE", LADDER1);
    assert_info(told, "mcptt-calling-user-id", ENGINE1);
    assert_text(part(told, LOCATION_PART), LOCATION);
}
