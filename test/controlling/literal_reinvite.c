/* 10.1.1.4.7 against a peer that follows the text. */
#include "controlling/literal.h"

static struct call in_emergency(void)
{
    struct call call = call_on(fireground());
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    settle(call.cf);
    return call;
}

TEST(clause_10_1_1_4_7_step_4_refuses_an_imminent_peril_before_its_own_clause_is_entered)
{
    struct call call = call_on(fireground());
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_IMMINENT_PERIL_CALL);
    receive(call.cf, REINVITE(call.engine1, RAISES_PERIL));
    assert_decision(call.cf, "reject", "10.1.1.4.7");
    assert_step(call.cf, "10.1.1.4.7", "4");
}

TEST(clause_10_1_1_4_7_step_5a_a_cancellation_has_an_emergency_indication)
{
    struct call call = call_on(fireground());
    receive(call.cf, REINVITE(call.engine1, .info = "emergency-ind=false",
                              .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_sends(call.cf, "200");
    assert_condition(call.cf, "normal");
}

TEST(clause_10_1_1_4_7_step_5b_the_priority_of_an_imminent_peril_is_refused_in_an_emergency)
{
    struct call call = in_emergency();
    receive(call.cf, REINVITE(call.engine2, .headers = PRIORITY(PERIL_PRIORITY)));
    assert_rejected(call.cf, 403, 0);
    assert_indicators(sent(call.cf, "403"), "emergency=true imminentperil=false");
}

TEST(clause_10_1_1_4_7_steps_6c_and_6d_only_the_reinvite_has_alert_ind_false)
{
    struct call call = call_on(fireground());
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    assert_step(call.cf, "10.1.1.4.7", "6d");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=true");
    settle(call.cf);
    receive(call.cf, REINVITE(call.engine2, RAISES_EMERGENCY));
    assert_step(call.cf, "10.1.1.4.7", "6c");
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=true");
}

TEST(clause_6_3_3_1_6_step_3c_an_earlier_alert_is_not_restated)
{
    struct call call = call_on(fireground());
    receive(call.cf, literal_message(ENGINE1, "alert-ind=true"));
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=true");
}

TEST(clause_10_1_1_4_7_step_7a_no_cancellation_while_another_user_in_an_emergency_talks)
{
    struct call call = in_emergency();
    receive(call.cf, literal_message(DISPATCH, "alert-ind=true"));
    call.cf->context.talking_user = ENGINE1;
    receive(call.cf, REINVITE(call.dispatch, CANCELS("emergency-ind=false alert-ind=false")));
    assert_step(call.cf, "10.1.1.4.7", "7a");
    assert_reason(call.cf, "emergency-user-talking");
    assert_indicators(sent(call.cf, "403"), "emergency=true alert=true");
    assert_condition(call.cf, "emergency");
}

TEST(clause_10_1_1_4_7_step_7a_the_sender_and_a_user_in_no_emergency_may_be_talking)
{
    const char *const talkers[] = {ENGINE1, ENGINE2, STRANGER};
    for (size_t i = 0; i < LENGTH(talkers); i++) {
        struct call call = in_emergency();
        call.cf->context.talking_user = talkers[i];
        receive(call.cf, REINVITE(call.engine1, CANCELS("emergency-ind=false")));
        assert_condition(call.cf, "normal");
    }
}

TEST(clause_10_1_1_4_7_step_8_an_alert_that_is_not_outstanding_is_cancelled_in_the_reinvite_only)
{
    struct call call = in_emergency();
    receive(call.cf, REINVITE(call.engine1, CANCELS("emergency-ind=false alert-ind=false")));
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false alert=false"); /* 6.3.3.1.6 4b ii */
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=false");            /* 8f iii */
}

TEST(clause_10_1_1_4_7_an_unauthorised_alert_cancellation_gets_149_outstanding_or_not)
{
    struct call call = in_emergency();
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_ALERT);
    receive(call.cf, REINVITE(call.engine1, CANCELS("emergency-ind=false alert-ind=false")));
    assert_header_has(settle(call.cf), "Warning", "\"149 ");
    assert_indicators(sent(call.cf, "INFO"), "alert=true");
}

TEST(clause_10_1_1_4_7_step_9_the_clause_for_imminent_peril_is_not_entered_in_an_emergency)
{
    struct call call = in_emergency();
    forbid(call.cf, ENGINE2, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL);
    receive(call.cf, REINVITE(call.engine2, .info = "imminentperil-ind=false"));
    assert_decision(call.cf, "accept", "10.1.1.4.7");
    assert_sends(call.cf, "200");
    assert_condition(call.cf, "emergency");
}

TEST(clause_6_3_3_1_15_step_3_a_deferred_reinvite_names_the_user_who_has_cancelled)
{
    struct call call = call_on(fireground());
    receive(call.cf, REINVITE(call.engine1, RAISES_PERIL));
    const struct sip *slow = sent_on(call.cf, "INVITE", call.engine2);
    answer(call.cf, sent_on(call.cf, "INVITE", call.dispatch));
    receive(call.cf, REINVITE(call.dispatch, CANCELS("imminentperil-ind=false")));
    answer(call.cf, slow);
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false imminentperil=false");
    assert_info(sent(call.cf, "INVITE"), "mcptt-calling-user-id", DISPATCH);
}

TEST(clause_10_1_1_4_7_a_reinvite_with_every_indicator_false_cancels_an_alert)
{
    for (int in_peril = 0; in_peril <= 1; in_peril++) {
        struct call call = call_on(fireground());
        receive(call.cf, literal_message(ENGINE1, "alert-ind=true"));
        if (in_peril) {
            receive(call.cf, REINVITE(call.engine1, RAISES_PERIL));
            settle(call.cf);
        } else {
            forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL);
        }
        receive(call.cf,
                REINVITE(call.engine1,
                         CANCELS("emergency-ind=false alert-ind=false imminentperil-ind=false")));
        assert_indicators(sent_to(call.cf, "MESSAGE", LADDER1), "alert=false");
        assert_number(state_of(call.cf).alerts, 0);
        assert_condition(call.cf, "normal");
    }
}

TEST(clause_10_1_1_4_7_step_7_does_not_depend_on_the_groups_state)
{
    struct call call = call_on(fireground());
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_EMERGENCY);
    receive(call.cf, REINVITE(call.engine1, CANCELS("emergency-ind=false")));
    assert_step(call.cf, "10.1.1.4.7", "7");
    assert_indicators(sent(call.cf, "403"), "emergency=true");

    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_ALERT); /* nor does step 6 of the 200 */
    receive(call.cf, REINVITE(call.engine1, CANCELS("emergency-ind=false alert-ind=false")));
    assert_header_has(sent(call.cf, "200"), "Warning", "\"149 ");
}
