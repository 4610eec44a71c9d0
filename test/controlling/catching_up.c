/* A participant who cannot be told the group's state at once hears the latest one afterwards
 * (6.3.3.1.6, 6.3.3.1.15; RFC 3261 14.1). */
#include "controlling/call.h"

#define EMERGENCY "emergency-ind=true"
#define NO_EMERGENCY "emergency-ind=false"

/* ENGINE1 sends that, and all but ENGINE2 answer. Returns the re-INVITE of ENGINE2. */
static const struct sip *all_but_engine2(struct call call, const char *values)
{
    reinvite(call.cf, call.engine1, values);
    const struct sip *slow = sent_on(call.cf, "INVITE", call.engine2);
    const struct sip *ok = sent(call.cf, "200");
    answer(call.cf, sent_on(call.cf, "INVITE", call.dispatch));
    receive(call.cf, ack_of(ok));
    return slow;
}

static void retry(struct party *cf)
{
    expire(cf, "retry");
}

TEST(a_busy_participant_hears_only_the_latest_state)
{
    struct call call = call_on(fireground());
    const struct sip *slow = all_but_engine2(call, "imminentperil-ind=true");
    reinvite(call.cf, call.engine1, EMERGENCY);
    assert_sends(call.cf, "INVITE MESSAGE 200");
    settle(call.cf);
    reinvite(call.cf, call.engine1, NO_EMERGENCY);
    settle(call.cf);
    answer(call.cf, slow);
    assert_decision(call.cf, "reinvite", "6.3.3.1.15");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false imminentperil=false");
    settle(call.cf);
    assert_sends(call.cf, "ACK");
}

TEST(a_busy_participant_hears_of_a_new_emergency_that_follows_the_one_they_know)
{
    struct call call = call_on(fireground());
    const struct sip *slow = all_but_engine2(call, EMERGENCY);
    reinvite(call.cf, call.engine1, NO_EMERGENCY);
    settle(call.cf);
    reinvite(call.cf, call.dispatch, EMERGENCY " alert-ind=true");
    settle(call.cf);
    answer(call.cf, slow);
    assert_info(sent(call.cf, "INVITE"), "mcptt-calling-user-id", DISPATCH);
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=true");
    settle(call.cf);
    assert_sends(call.cf, "ACK");
}

TEST(a_ringing_member_gets_a_message_now_and_a_reinvite_on_answering)
{
    const struct sip *ladder1 = NULL;
    struct call call = ringing_on(fireground(), CALL(DISPATCH), &ladder1);
    answer(call.cf, call.engine1);
    call.dispatch = sent(call.cf, "200");
    reinvite(call.cf, call.engine1, EMERGENCY);
    assert_sends(call.cf, "MESSAGE MESSAGE 200");
    answer(call.cf, ladder1);
    assert_decision(call.cf, "reinvite", "6.3.3.1.6");
    assert_indicators(sent_on(call.cf, "INVITE", ladder1), "emergency=true alert=false");
    receive(call.cf, ack_of(call.dispatch)); /* nor could the caller be told before their ACK */
    assert_info(sent_on(call.cf, "INVITE", call.dispatch), "mcptt-calling-user-id", ENGINE1);
}

TEST(someone_who_joins_an_emergency_call_is_told_unless_they_know)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, EMERGENCY);
    join(call.cf, CALL(LADDER1, .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_sends(call.cf, "");
    join(call.cf, CALL(LADDER1));
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
}

/* A client that refuses a call reads no further (10.1.1.2.1.2 step 2). */
TEST(a_member_who_refuses_an_emergency_call_gets_a_message)
{
    static const int statuses[] = {486, 480, 488, 408, 503, 603};
    for (size_t i = 0; i < LENGTH(statuses); i++) {
        struct party *cf = fireground();
        receive(cf, CALL(ENGINE1, .info = EMERGENCY));
        receive(cf, RESPONSE(sent_to(cf, "INVITE", LADDER1), statuses[i]));
        assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "emergency=true");
    }
}

TEST(a_caller_whom_nobody_answers_hears_that_the_emergency_stands)
{
    const struct sip *ladder1 = NULL;
    struct call call = ringing_on(fireground(), CALL(DISPATCH, .info = EMERGENCY), &ladder1);
    time_out(call.cf, call.engine1);
    time_out(call.cf, call.engine2);
    time_out(call.cf, ladder1);
    assert_rejected(call.cf, 408, 0);
    assert_indicators(sent_to(call.cf, "MESSAGE", DISPATCH), "emergency=true");
    receive(call.cf, RESPONSE(call.engine1, 487));
    receive(call.cf, RESPONSE(call.engine2, 487));
    receive(call.cf, RESPONSE(ladder1, 487));
    while (running_timer(call.cf, "status-check"))
        expire(call.cf, "status-check");
    assert_sends(call.cf, "");
    assert_at_rest(call.cf);
}

TEST(glare_is_tried_again_for_as_long_as_it_takes)
{
    struct call call = call_on(fireground());
    const struct sip *told = all_but_engine2(call, EMERGENCY);
    reinvite(call.cf, call.engine2, NULL);
    assert_rejected(call.cf, 491, 0);
    for (int attempt = 0; attempt < 4; attempt++) {
        receive(call.cf, RESPONSE(told, 491));
        assert_reason(call.cf, "deferred");
        assert_sends(call.cf, "");
        retry(call.cf);
        told = sent_on(call.cf, "INVITE", call.engine2);
        assert_indicators(told, "emergency=true alert=false");
    }
    answer(call.cf, told);
    assert_sends(call.cf, "ACK");
}

TEST(a_passing_fault_is_tried_three_times_and_then_told_by_message)
{
    struct call call = call_on(fireground());
    receive(call.cf, RESPONSE(all_but_engine2(call, EMERGENCY), 500));
    retry(call.cf);
    EVENT(call.cf, MCPTT_EVENT_SEND_FAILED, .send_id = sent(call.cf, "INVITE")->send->id);
    retry(call.cf);
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 480));
    assert_sends(call.cf, "MESSAGE");
    assert_indicators(sent_to(call.cf, "MESSAGE", ENGINE2), "emergency=true");
    assert_number(state_of(call.cf).participants, 3);
}

TEST(a_participant_who_refuses_the_reinvite_stays_and_gets_a_message)
{
    struct call call = call_on(fireground());
    const struct sip *told = all_but_engine2(call, "imminentperil-ind=true");
    receive(call.cf, RESPONSE(told, 183));
    assert_sends(call.cf, "");
    receive(call.cf, RESPONSE(told, 488));
    assert_sends(call.cf, "MESSAGE");
    assert_indicators(sent_to(call.cf, "MESSAGE", ENGINE2), "imminentperil=true");
    assert_number(state_of(call.cf).participants, 3);
}

TEST(a_participant_who_is_gone_is_removed_and_gets_a_message)
{
    struct call call = call_on(fireground());
    time_out(call.cf, all_but_engine2(call, EMERGENCY));
    assert_sends(call.cf, "BYE MESSAGE");
    assert_number(state_of(call.cf).participants, 2);
    call = call_on(fireground());
    receive(call.cf, RESPONSE(all_but_engine2(call, EMERGENCY), 481));
    assert_sends(call.cf, "MESSAGE");
    assert_number(state_of(call.cf).participants, 2);
}

TEST(a_busy_participant_hears_of_an_alerts_end_by_message)
{
    struct call call = call_on(fireground());
    all_but_engine2(call, EMERGENCY " alert-ind=true");
    reinvite(call.cf, call.engine1, NO_EMERGENCY " alert-ind=false");
    assert_indicators(sent_to(call.cf, "MESSAGE", ENGINE2), "alert=false");
}

TEST(an_alerts_end_is_not_lost_with_the_reinvite_that_carried_it)
{
    struct call call = call_on(fireground());
    answer(call.cf, all_but_engine2(call, EMERGENCY " alert-ind=true"));
    receive(call.cf, RESPONSE(all_but_engine2(call, NO_EMERGENCY " alert-ind=false"), 491));
    const struct sip *message = sent_to(call.cf, "MESSAGE", ENGINE2);
    assert_indicators(message, "alert=false");
    assert_info(message, "originated-by", ENGINE1);
    retry(call.cf);
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false");
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 491));
    assert_sends(call.cf, "");
}

TEST(an_alerts_end_is_not_told_once_it_is_raised_again)
{
    struct call call = call_on(fireground());
    answer(call.cf, all_but_engine2(call, EMERGENCY " alert-ind=true"));
    const struct sip *slow = all_but_engine2(call, NO_EMERGENCY " alert-ind=false");
    receive(call.cf, ALERT(ENGINE1, .info = "alert-ind=true"));
    receive(call.cf, RESPONSE(slow, 491));
    assert_sends(call.cf, "MESSAGE");
    assert_indicators(sent(call.cf, "MESSAGE"), "alert=true");
}

/* 6.2.8.1.5 has the client undo its request on the 487. */
TEST(a_caller_who_cancels_an_emergency_call_hears_that_the_emergency_stands)
{
    const struct sip *ladder1 = NULL;
    const char *invite = CALL(DISPATCH, .info = EMERGENCY);
    struct call call = ringing_on(fireground(), invite, &ladder1);
    receive(call.cf, cancel_of(invite));
    assert_text(sent(call.cf, "487")->method, "INVITE");
    assert_indicators(sent_to(call.cf, "MESSAGE", DISPATCH), "emergency=true");
    assert_condition(call.cf, "emergency");
}

/* 10.1.1.4.8 step 1a, and its twin for an emergency: a further user's goes to all by MESSAGE. */
static void two_raise_and_one_cancels(struct call call, const char *indicator, const char *busy)
{
    reinvite(call.cf, call.engine1, text("%s=true", indicator));
    settle(call.cf);
    reinvite(call.cf, call.dispatch, text("%s=true", indicator));
    assert_info(sent_to(call.cf, "MESSAGE", busy), indicator, "true");
    settle(call.cf);
    reinvite(call.cf, call.engine1, text("%s=false", indicator));
    settle(call.cf);
}

TEST(a_busy_participant_hears_of_the_end_of_what_only_a_message_has_told_them)
{
    static const char *const cases[] = {"emergency-ind", "imminentperil-ind"};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct call call = call_on(fireground());
        receive(call.cf, CALL(LADDER1));
        const struct sip *unacknowledged = sent(call.cf, "200");
        two_raise_and_one_cancels(call, cases[i], LADDER1);
        receive(call.cf, ack_of(unacknowledged));
        assert_info(sent_on(call.cf, "INVITE", unacknowledged), cases[i], "false");
    }
}

TEST(the_late_answer_to_an_earlier_reinvite_does_not_make_up_for_a_message)
{
    static const char *const cases[] = {"emergency-ind", "imminentperil-ind"};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct call call = call_on(fireground());
        answer(call.cf, all_but_engine2(call, EMERGENCY));
        const struct sip *slow = all_but_engine2(call, NO_EMERGENCY);
        two_raise_and_one_cancels(call, cases[i], ENGINE2);
        answer(call.cf, slow);
        assert_info(sent_on(call.cf, "INVITE", call.engine2), cases[i], "false");
        settle(call.cf);
        assert_sends(call.cf, "ACK");
    }
}

/* 6.3.3.1.18. The client may get the re-INVITE first, and must not be left in imminent peril. */
TEST(a_reinvite_that_may_overtake_an_info_denies_the_imminent_peril_too)
{
    struct call call = call_on(fireground());
    answer(call.cf, all_but_engine2(call, EMERGENCY));
    const struct sip *ladder1 = join(call.cf, CALL(LADDER1, .info = "imminentperil-ind=true",
                                                   .headers = PRIORITY(PERIL_PRIORITY)));
    assert_sends(call.cf, "INFO");
    reinvite(call.cf, call.engine1, NO_EMERGENCY);
    assert_indicators(sent_on(call.cf, "INVITE", ladder1), "emergency=false imminentperil=false");
    assert_indicators(sent_on(call.cf, "INVITE", call.engine2), "emergency=false");
}
