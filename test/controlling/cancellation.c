/* Cancellation by MESSAGE: 12.1.3.2, 12.1.3.3 and 10.1.6 of a later release. */
#include "controlling/call.h"

#define NO_EMERGENCY "emergency-ind=false"
#define NO_PERIL "imminentperil-ind=false"
#define ENGINE1S_ALERT "alert-ind=false originated-by=" ENGINE1

/* ENGINE1 has raised that, and nobody has answered the call. */
static struct party *with_no_call(const char *values)
{
    struct party *cf = fireground();
    receive(cf, CALL(ENGINE1, .info = values));
    for (const struct sip **invite = cf->sends; *invite; invite++)
        receive(cf, RESPONSE(*invite, 486));
    deliver_messages(cf);
    assert_at_rest(cf);
    return cf;
}

TEST(an_emergency_is_cancelled_with_no_call_up)
{
    struct party *cf = with_no_call("emergency-ind=true");
    receive(cf, ALERT(DISPATCH, .info = NO_EMERGENCY));
    assert_decision(cf, "accept", "12.1.3.3");
    assert_condition(cf, "normal");
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE MESSAGE 200 MESSAGE");
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "emergency=false");
    assert_info(sent_to(cf, "MESSAGE", ENGINE1), "mcptt-calling-user-id", DISPATCH);
    assert_info(sent_with(cf, "MESSAGE", "emergency-ind-rcvd"), "mcptt-request-uri", DISPATCH);
    deliver_messages(cf);
    assert_nothing_left(cf);
}

TEST(an_imminent_peril_is_cancelled_with_no_call_up)
{
    struct party *cf = with_no_call("imminentperil-ind=true");
    receive(cf, ALERT(DISPATCH, .info = NO_PERIL));
    assert_decision(cf, "accept", "10.1.6");
    assert_condition(cf, "normal");
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "imminentperil=false");
}

TEST(a_message_that_may_cancel_nothing_is_refused_with_what_goes_on)
{
    const char *const cases[][3] = {{"emergency-ind=true", NO_EMERGENCY, "emergency=true"},
                                    {"imminentperil-ind=true", NO_PERIL, "imminentperil=true"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *cf = with_no_call(cases[i][0]);
        forbid(cf, LADDER1, CANCELLING);
        receive(cf, ALERT(LADDER1, .info = cases[i][1]));
        assert_rejected(cf, 403, 0);
        assert_sends(cf, "403");
        assert_indicators(sent(cf, "403"), cases[i][2]);
    }
}

TEST(an_emergency_and_an_alert_in_one_message_are_judged_each_on_its_own)
{
    const struct {
        uint64_t forbidden;
        const char *receipt;
    } cases[] = {{0, "emergency=false alert=false"},
                 {MCPTT_ALLOW_CANCEL_ALERT, "emergency=false alert=true"},
                 {MCPTT_ALLOW_CANCEL_EMERGENCY, "emergency=true alert=false"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *cf = with_no_call("emergency-ind=true alert-ind=true");
        forbid(cf, DISPATCH, cases[i].forbidden);
        receive(cf, ALERT(DISPATCH, .info = NO_EMERGENCY " " ENGINE1S_ALERT));
        assert_indicators(sent_with(cf, "MESSAGE", "-ind-rcvd"), cases[i].receipt);
        assert_number(state_of(cf).emergency, cases[i].forbidden == MCPTT_ALLOW_CANCEL_EMERGENCY);
        assert_number(state_of(cf).alerts, cases[i].forbidden == MCPTT_ALLOW_CANCEL_ALERT);
    }
}

TEST(a_cancellation_by_message_reinvites_the_participants_of_a_call)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, "emergency-ind=true");
    settle(call.cf);
    receive(call.cf, ALERT(DISPATCH, .info = NO_EMERGENCY));
    assert_sends(call.cf, "INVITE INVITE INVITE MESSAGE 200 MESSAGE");
    assert_indicators(sent_on(call.cf, "INVITE", call.dispatch), "emergency=false");
}

TEST(the_named_originator_is_told_affiliated_or_not_and_whether_their_alert_stands_or_not)
{
    struct party *cf = with_no_call("emergency-ind=true alert-ind=true");
    affiliate(cf, ENGINE1, false);
    for (int repeat = 0; repeat <= 1; repeat++) {
        receive(cf, ALERT(DISPATCH, .info = ENGINE1S_ALERT));
        assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "alert=false");
        assert_info(sent_to(cf, "MESSAGE", ENGINE1), "originated-by", ENGINE1);
    }
}

TEST(what_was_raised_can_be_cancelled_in_a_disabled_group_and_under_overload)
{
    struct party *cf = with_no_call("emergency-ind=true");
    cf->context.group = FIREGROUND_WITH(.policy = MCPTT_GROUP_DISABLED)->group;
    cf->context.overloaded = true;
    cf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    receive(cf, ALERT(DISPATCH, .info = NO_EMERGENCY));
    assert_condition(cf, "normal");
}
