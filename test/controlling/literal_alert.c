/* 12.1.3 against a peer that follows the text. */
#include "controlling/literal.h"

#define RAISE "alert-ind=true mcptt-client-id=" CLIENT_ID
#define CANCEL "alert-ind=false mcptt-client-id=" CLIENT_ID
#define TO_ALL_AND_A_RECEIPT "MESSAGE MESSAGE MESSAGE MESSAGE 200 MESSAGE"

TEST(clause_12_1_3_1_step_2A_a_preconfigured_group_takes_no_alert)
{
    struct party *cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_PRECONFIGURED_ONLY);
    receive(cf, literal_message(ENGINE1, RAISE));
    assert_rejected(cf, 403, 168);
    receive(cf, literal_message(ENGINE1, CANCEL));
    assert_rejected(cf, 403, 168);
    assert_nothing_left(cf);
}

TEST(clause_12_1_3_1_step_2A_an_earlier_alert_can_still_be_cancelled)
{
    struct party *cf = fireground();
    receive(cf, literal_message(ENGINE1, RAISE));
    cf->context.group = FIREGROUND_WITH(.policy = MCPTT_GROUP_PRECONFIGURED_ONLY)->group;
    receive(cf, literal_message(ENGINE1, CANCEL));
    assert_reason(cf, "alert-cancelled");
}

TEST(clause_12_1_3_1_step_4_an_alert_does_not_depend_on_the_checks_for_a_call)
{
    const uint64_t policies[] = {MCPTT_GROUP_DISABLED, MCPTT_GROUP_REGROUPED};
    for (size_t i = 0; i < LENGTH(policies); i++) {
        struct party *cf = FIREGROUND_WITH(.policy = policies[i]);
        receive(cf, literal_message(ENGINE1, RAISE));
        assert_indicators(sent_to(cf, "MESSAGE", DISPATCH), "alert=true");
    }
}

TEST(clause_12_1_3_1_steps_4a_and_4b_i_a_user_who_is_no_member)
{
    struct party *cf = fireground();
    receive(cf, literal_message(STRANGER, RAISE));
    assert_rejected(cf, 403, 120);
    cf = FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_CALL);
    receive(cf, literal_message(STRANGER, RAISE));
    assert_rejected(cf, 403, 0);
    assert_indicators(sent(cf, "403"), "alert=false");
}

TEST(clause_12_1_3_1_step_4b_the_notification_has_the_alias_and_the_receipt_the_client_id)
{
    struct party *cf = fireground();
    receive(cf, literal_message(ENGINE1, RAISE " functional-alias-URI=" STATION));
    assert_step(cf, "12.1.3.1", "4b ii");
    assert_info(sent_to(cf, "MESSAGE", DISPATCH), "functional-alias-URI", STATION);
    assert_indicators(sent_receipt(cf), "alert=true");
    assert_info(sent_receipt(cf), "mcptt-request-uri", ENGINE1);
    assert_info(sent_receipt(cf), "mcptt-client-id", CLIENT_ID);
    assert_info(sent_receipt(cf), "mcptt-calling-user-id", NULL);
}

TEST(clause_12_1_3_2_step_1a_the_refusal_names_an_emergency_only_if_one_is_in_progress)
{
    struct call call = call_on(fireground());
    forbid(call.cf, LADDER1, CANCELLING);
    receive(call.cf, literal_message(LADDER1, CANCEL " emergency-ind=false"));
    assert_decision(call.cf, "reject", "12.1.3.2");
    assert_indicators(sent(call.cf, "403"), "alert=true");
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    receive(call.cf, literal_message(LADDER1, CANCEL " emergency-ind=false"));
    assert_indicators(sent(call.cf, "403"), "emergency=true alert=true");
    receive(call.cf, literal_message(STRANGER, CANCEL));
    assert_rejected(call.cf, 403, 0);
}

TEST(clause_12_1_3_2_step_1b_the_emergency_ends_and_the_receipt_denies_the_alerts_end)
{
    struct call call = call_on(fireground());
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    settle(call.cf);
    forbid(call.cf, LADDER1, MCPTT_ALLOW_CANCEL_ALERT);
    receive(call.cf, literal_message(LADDER1, CANCEL " emergency-ind=false"));
    assert_step(call.cf, "12.1.3.2", "1b");
    assert_sends(call.cf, "INVITE INVITE INVITE MESSAGE 200 MESSAGE");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false");
    assert_indicators(sent_receipt(call.cf), "emergency=false alert=true");
    assert_info(sent_receipt(call.cf), "alert-ind-rcvd", "true");
}

TEST(clause_12_1_3_2_step_2c_every_member_is_notified_although_no_alert_is_cached)
{
    struct party *cf = fireground();
    receive(cf, literal_message(DISPATCH, CANCEL " originated-by=" ENGINE1));
    assert_sends(cf, TO_ALL_AND_A_RECEIPT);
    for (size_t i = 0; i < 4; i++) {
        assert_indicators(cf->sends[i], "alert=false");
        assert_info(cf->sends[i], "mcptt-calling-user-id", DISPATCH);
        assert_info(cf->sends[i], "originated-by", ENGINE1);
    }
    assert_indicators(sent_receipt(cf), "alert=false");
    deliver_messages(cf);
    assert_nothing_left(cf);
}

TEST(clause_12_1_3_2_step_2j_an_emergency_that_is_not_in_progress_is_left_out_of_the_receipt)
{
    struct call call = call_on(fireground());
    forbid(call.cf, LADDER1, MCPTT_ALLOW_CANCEL_EMERGENCY);
    receive(call.cf, literal_message(LADDER1, CANCEL " emergency-ind=false"));
    assert_indicators(sent_receipt(call.cf), "alert=false");
}

TEST(clause_12_1_3_3_step_1a_the_refusal_names_an_alert_only_if_it_is_outstanding)
{
    struct party *cf = fireground();
    forbid(cf, ENGINE1, CANCELLING);
    receive(cf, literal_message(ENGINE1, "emergency-ind=false alert-ind=false"));
    assert_decision(cf, "reject", "12.1.3.3");
    assert_indicators(sent(cf, "403"), "emergency=true");
    receive(cf, literal_message(ENGINE1, RAISE));
    receive(cf, literal_message(ENGINE1, "emergency-ind=false alert-ind=false"));
    assert_indicators(sent(cf, "403"), "emergency=true alert=true");
}

TEST(clause_12_1_3_3_step_2d_every_member_is_notified_although_no_emergency_is_in_progress)
{
    struct party *cf = fireground();
    receive(cf, literal_message(DISPATCH, "emergency-ind=false"));
    assert_reason(cf, "unchanged");
    assert_sends(cf, TO_ALL_AND_A_RECEIPT);
    for (size_t i = 0; i < 4; i++)
        assert_indicators(cf->sends[i], "emergency=false");
    assert_info(sent_receipt(cf), "emergency-ind-rcvd", "true");
    assert_indicators(sent_receipt(cf), "emergency=false");
}

TEST(an_imminent_peril_that_is_not_in_progress_is_notified_only_if_it_is_cancelled_alone)
{
    struct party *cf = fireground();
    receive(cf, literal_message(DISPATCH, "imminentperil-ind=false"));
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE MESSAGE 200");
    assert_indicators(sent(cf, "MESSAGE"), "imminentperil=false");
    receive(cf, literal_message(DISPATCH, CANCEL " imminentperil-ind=false"));
    assert_sends(cf, TO_ALL_AND_A_RECEIPT);
}

/* A client can match a receipt only to a MESSAGE that it has just sent (12.1.1.2). */
TEST(clause_6_3_3_1_20_a_lost_receipt_is_followed_by_an_ordinary_notification)
{
    struct party *cf = fireground();
    receive(cf, literal_message(ENGINE1, RAISE));
    time_out(cf, sent_receipt(cf));
    expire(cf, "status-retry");
    const struct sip *message = sent_to(cf, "MESSAGE", ENGINE1);
    assert_indicators(message, "alert=true");
    assert_info(message, "mcptt-calling-user-id", ENGINE1);
    assert_info(message, "mcptt-calling-group-id", FIREGROUND);
    assert_info(message, "alert-ind-rcvd", NULL);
}

TEST(clause_12_1_3_2_step_2c_a_sender_who_is_not_affiliated_yet_is_notified_too)
{
    struct party *cf = fireground();
    receive(cf, literal_message(ENGINE1, RAISE));
    affiliate(cf, DISPATCH, false);
    receive(cf, literal_message(DISPATCH, CANCEL " originated-by=" ENGINE1));
    assert_sends(cf, TO_ALL_AND_A_RECEIPT);
    assert_info(sent_to(cf, "MESSAGE", DISPATCH), "originated-by", ENGINE1);
}

static struct party *alerted_by_a_former_member(void)
{
    struct party *cf = fireground();
    receive(cf, literal_message(ENGINE1, RAISE));
    assert_number(mcptt_group_remove_member(cf->group, ENGINE1, NULL), MCPTT_OK);
    EVENT(cf, MCPTT_EVENT_AFFILIATION, .user = ENGINE1);
    return cf;
}

TEST(clause_12_1_3_2_a_former_member_cancels_their_own_alert)
{
    struct party *cf = alerted_by_a_former_member();
    receive(cf, literal_message(ENGINE1, CANCEL));
    assert_reason(cf, "alert-cancelled");
    assert_indicators(sent_receipt(cf), "alert=false");
}

TEST(clause_6_3_3_1_13_3_the_profile_of_a_user_who_is_no_member_decides)
{
    struct party *cf = alerted_by_a_former_member();
    receive(cf, literal_message(STRANGER, CANCEL " originated-by=" ENGINE1));
    assert_rejected(cf, 403, 0);
    cf->user.mcptt_id = STRANGER;
    cf->context.user = &cf->user;
    receive(cf, literal_message(STRANGER, CANCEL " originated-by=" ENGINE1));
    assert_reason(cf, "alert-cancelled");
    assert_info(sent_to(cf, "MESSAGE", ENGINE1), "originated-by", ENGINE1);
}

TEST(clause_12_1_3_3_step_1b_the_receipt_has_no_emergency_that_is_not_in_progress)
{
    struct party *cf = fireground();
    forbid(cf, ENGINE1, MCPTT_ALLOW_CANCEL_EMERGENCY);
    receive(cf, literal_message(ENGINE1, "emergency-ind=false alert-ind=false"));
    assert_indicators(sent_receipt(cf), "alert=false");
}
