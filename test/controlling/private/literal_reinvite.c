/* 11.1.1.4.3 to 11.1.1.4.6, step by step. */
#include "controlling/private/peer.h"

TEST(clause_11_1_1_4_3_the_200_follows_that_of_the_other_party)
{
    struct call call = PRIVATE_CALL_WITH();
    CHANGE(call, ENGINE1, RAISING);
    assert_decision(call.cf, "reinvite", "11.1.1.4.3");
    assert_sends(call.cf, "INVITE");
    assert_condition(call.cf, "emergency");
    answer(call.cf, sent_on(call.cf, "INVITE", call.dispatch));
    assert_sends(call.cf, "ACK 200");
    assert_sdp(sent_on(call.cf, "200", call.engine1), "m=audio 20004 RTP/AVP 97");
    assert_media(call.cf, "update update");
    assert_number(media_nth(call.cf, "update", 0)->priority, MCPTT_PRIORITY_EMERGENCY);
    assert_number(media_nth(call.cf, "update", 1)->priority, MCPTT_PRIORITY_EMERGENCY);
    assert_null(running_timer(call.cf, "other-party"));
}

TEST(clause_11_1_1_4_3_forwards_the_other_partys_failure)
{
    struct call call = PRIVATE_CALL_WITH();
    CHANGE(call, DISPATCH, RAISING);
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 404));
    assert_sends(call.cf, "404");
    assert_number(state_of(call.cf).participants, 2);
    assert_condition(call.cf, "emergency"); /* step 5 has cached it */
}

TEST(clause_11_1_1_4_3_step_1_comes_before_step_3)
{
    struct call call = PRIVATE_CALL_WITH();
    call.cf->user.private_emergency_recipient = ENGINE2;
    CHANGE(call, DISPATCH, RAISING, .sdp = replaced(SDP(30000), "AMR-WB/16000", "PCMU/8000"));
    assert_rejected(call.cf, 488, 0);
    CHANGE(call, DISPATCH, RAISING);
    assert_rejected(call.cf, 403, 0);
    assert_indicators(sent(call.cf, "403"), "emergency=false alert=false");
    assert_condition(call.cf, "normal");
}

TEST(clause_11_1_1_4_3_step_2_validates_the_indicators)
{
    struct call call = PRIVATE_CALL_WITH();
    CHANGE(call, DISPATCH, .info = "emergency-ind=true imminentperil-ind=true");
    assert_rejected(call.cf, 403, 150);
}

TEST(clause_11_1_1_4_3_a_denied_alert_brings_warning_149_and_an_info)
{
    struct call call = PRIVATE_CALL_WITH();
    call.cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_EMERGENCY_ALERT;
    CHANGE(call, DISPATCH, RAISING_WITH_ALERT);
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
    assert_header_has(complete_change(call.cf), "Warning", "149");
    assert_indicators(sent(call.cf, "INFO"), "emergency=true alert=false");
    assert_number(state_of(call.cf).alerts, 0);
}

TEST(clause_11_1_1_4_5_copies_the_body_and_names_both_users)
{
    struct call call = PRIVATE_CALL_WITH();
    call.cf->user.organization = "Engine company";
    CHANGE(call, ENGINE1, WITH_EMERGENCY_PRIORITY, WITH_LOCATION,
           .info = "session-type=private mcptt-calling-user-id=" LADDER1
                   " emergency-ind=true alert-ind=true functional-alias-URI=" ENGINE2);
    const struct sip *reinvite = sent(call.cf, "INVITE");
    assert_info(reinvite, "session-type", "private");
    assert_info(reinvite, "functional-alias-URI", ENGINE2);
    assert_info(reinvite, "mcptt-request-uri", DISPATCH);
    assert_info(reinvite, "mcptt-calling-user-id", ENGINE1);
    assert_info(reinvite, "mc-org", "Engine company");
    assert_indicators(reinvite, "emergency=true alert=true");
    assert_text(part(reinvite, LOCATION_PART), LOCATION);
    assert_header(reinvite, "Resource-Priority", EMERGENCY_PRIORITY);
}

TEST(clause_11_1_1_4_5_caches_the_contact_of_the_200)
{
    struct call call = PRIVATE_CALL_WITH();
    CHANGE(call, DISPATCH, RAISING);
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 200, .sdp = SDP(40000),
                              .contact = "<sip:moved@peer.example.org>"));
    receive(call.cf, WITHIN(settle(call.cf), "BYE"));
    assert_text(sent(call.cf, "BYE")->uri, "sip:moved@peer.example.org");
}

TEST(clause_11_1_1_4_3_the_second_partys_emergency_reaches_the_first)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    CHANGE(call, ENGINE1, RAISING_WITH_ALERT);
    assert_info(sent_on(call.cf, "INVITE", call.dispatch), "mcptt-calling-user-id", ENGINE1);
    assert_number(state_of(call.cf).alerts, 2);
}

TEST(clause_11_1_1_4_4_the_200_follows_that_of_the_other_party)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    call.cf->config.private_time_limit_s = 60;
    CHANGE(call, DISPATCH, CANCELLING_WITH("alert-ind=false"));
    assert_decision(call.cf, "reinvite", "11.1.1.4.4");
    assert_sends(call.cf, "INVITE");
    const struct sip *reinvite = sent(call.cf, "INVITE");
    assert_indicators(reinvite, "emergency=false alert=false");
    assert_info(reinvite, "mcptt-request-uri", ENGINE1);
    assert_header(reinvite, "Resource-Priority", NORMAL_PRIORITY);
    answer(call.cf, reinvite);
    assert_sends(call.cf, "ACK 200");
    assert_number(media_nth(call.cf, "update", 0)->priority, MCPTT_PRIORITY_NORMAL);
    assert_number(media_nth(call.cf, "update", 1)->priority, MCPTT_PRIORITY_NORMAL);
    assert_non_null(running_timer(call.cf, "TNG3"));
    hang_up(call.cf, settle(call.cf));
    assert_nothing_left(call.cf);
}

TEST(clause_11_1_1_4_4_forwards_a_failure_and_the_emergency_goes_on)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    CHANGE(call, DISPATCH, CANCELLING_WITH("alert-ind=false"));
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 404));
    assert_sends(call.cf, "404");
    assert_text(part(sent(call.cf, "404"), INFO_PART), NULL);
    CHANGE(call, DISPATCH, CANCELLING_WITH("alert-ind=false"));
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 488, .info = "session-type=private"));
    assert_indicators(sent(call.cf, "488"), "emergency=true alert=true");
    assert_text(state_of(call.cf).pair, DISPATCH " " ENGINE1 " emergency " DISPATCH);
}

TEST(clause_11_1_1_4_4_step_3_says_what_goes_on)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    call.cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_CANCEL_EMERGENCY;
    CHANGE(call, DISPATCH, CANCELLING_WITH("alert-ind=false"));
    assert_indicators(sent(call.cf, "403"), "emergency=true");
    call.cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_CANCEL_ALERT;
    CHANGE(call, DISPATCH, CANCELLING_WITH("alert-ind=false"));
    assert_indicators(sent(call.cf, "403"), "emergency=true alert=true");
    assert_step(call.cf, "11.1.1.4.4", "3");
}

TEST(clause_11_1_1_4_4_step_3_goes_by_the_user_of_the_dialog)
{
    struct call call = PRIVATE_CALL_WITH(RAISING);
    reinvite(call.cf, call.engine1, "emergency-ind=false mcptt-calling-user-id=" DISPATCH);
    assert_rejected(call.cf, 403, 0);
}

TEST(clause_11_1_1_4_4_step_3_holds_without_an_emergency_too)
{
    struct call call = PRIVATE_CALL_WITH();
    call.cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_CANCEL_EMERGENCY;
    CHANGE(call, DISPATCH, CANCELLING_WITH(""));
    assert_rejected(call.cf, 403, 0);
}

TEST(clause_11_1_1_4_4_step_4_refuses_the_emergency_priority)
{
    struct call call = PRIVATE_CALL_WITH(RAISING);
    CHANGE(call, DISPATCH, .info = "emergency-ind=false", WITH_EMERGENCY_PRIORITY);
    assert_rejected(call.cf, 403, 0);
    assert_step(call.cf, "11.1.1.4.4", "4");
    CHANGE(call, DISPATCH, .info = "emergency-ind=false",
           .headers = PRIORITY(EMERGENCY_PRIORITY) PRIORITY(NORMAL_PRIORITY));
    assert_sends(call.cf, "INVITE");
}

TEST(clause_11_1_1_4_4_step_5b_clears_the_alert_of_the_named_originator)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    CHANGE(call, ENGINE1, CANCELLING_WITH("alert-ind=false"));
    complete_change(call.cf);
    assert_text(state_of(call.cf).pair, DISPATCH " " ENGINE1 " normal " DISPATCH);
    CHANGE(call, ENGINE1, CANCELLING_WITH("alert-ind=false originated-by=" DISPATCH));
    assert_info(sent(call.cf, "INVITE"), "originated-by", DISPATCH);
    complete_change(call.cf);
    assert_number(state_of(call.cf).alerts, 0);
}

TEST(clause_11_1_1_4_6_step_3c_a_denied_alert_cancellation_goes_on_as_true)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    call.cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_CANCEL_ALERT;
    CHANGE(call, ENGINE1, CANCELLING_WITH("alert-ind=false originated-by=" DISPATCH));
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false alert=true");
    assert_info(sent(call.cf, "INVITE"), "originated-by", DISPATCH);
    assert_header_has(complete_change(call.cf), "Warning", "149");
    assert_indicators(sent(call.cf, "INFO"), "alert=true");
    assert_condition(call.cf, "normal");
    assert_number(state_of(call.cf).alerts, 1);
}

TEST(clause_11_1_1_4_4_an_alert_that_outlasts_the_emergency_needs_only_its_own_permission)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    CHANGE(call, ENGINE1, CANCELLING_WITH(""));
    complete_change(call.cf);
    call.cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_CANCEL_EMERGENCY;
    CHANGE(call, DISPATCH, CANCELLING_WITH("alert-ind=false"));
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false alert=false");
    complete_change(call.cf);
    assert_number(state_of(call.cf).alerts, 0);
}

TEST(clause_11_1_1_4_3_step_1_takes_any_acceptable_codec)
{
    struct call call = PRIVATE_CALL_WITH();
    call.cf->config.codecs = "AMR-WB/16000/1,EVS/16000/1";
    CHANGE(call, DISPATCH, RAISING, .sdp = replaced(SDP(30000), "AMR-WB", "EVS"));
    assert_contains(part(complete_change(call.cf), "sdp"), "EVS");
}
