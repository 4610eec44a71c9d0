/* 10.1.1.4.7, with TNG2 (6.3.3.1.16) and the INFO of 6.3.3.1.18. */
#include "controlling/call.h"

#define RAISE "emergency-ind=true alert-ind=false"
#define RAISE_WITH_ALERT "emergency-ind=true alert-ind=true"
#define CANCEL "emergency-ind=false"

static struct call timed_call(void)
{
    struct party *cf = FIREGROUND_WITH(.max_duration_s = 600);
    cf->config.emergency_time_limit_s = 120;
    return call_on(cf);
}

static struct call in_emergency(const char *values)
{
    struct call call = timed_call();
    receive(call.cf,
            WITHIN(call.engine1, "INVITE", .sdp = SDP(40000), .info = values, WITH_LOCATION));
    settle(call.cf);
    return call;
}

/* Steps 1 and 2. */
TEST(a_reinvite_is_checked_before_the_state_changes)
{
    struct call call = timed_call();
    reinvite(call.cf, call.engine1, "emergency-ind=true imminentperil-ind=true");
    assert_rejected(call.cf, 403, 150);
    receive(call.cf, WITHIN(call.engine1, "INVITE", .sdp = replaced(SDP(40000), "AMR-WB", "X")));
    assert_rejected(call.cf, 488, 0);
    call.cf->context.overloaded = true;
    reinvite(call.cf, call.engine1, RAISE);
    assert_rejected(call.cf, 500, 0);
    reinvite(call.cf, call.engine1, NULL); /* a refresh keeps the call alive */
    assert_sends(call.cf, "200");
    assert_condition(call.cf, "normal");
}

/* Step 3. */
TEST(an_unauthorised_upgrade_is_refused)
{
    struct call call = timed_call();
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_EMERGENCY_ALERT);
    reinvite(call.cf, call.engine1, RAISE_WITH_ALERT);
    assert_decision(call.cf, "reject", "10.1.1.4.7");
    assert_indicators(sent(call.cf, "403"), "emergency=false alert=false");
    assert_number(state_of(call.cf).alerts, 0);
}

/* Step 5. */
TEST(the_emergency_priority_needs_an_emergency)
{
    struct call calls[] = {timed_call(), in_emergency(RAISE)};
    for (size_t i = 0; i < LENGTH(calls); i++) {
        receive(calls[i].cf, WITHIN(calls[i].engine2, "INVITE", .sdp = SDP(40000),
                                    .headers = PRIORITY(EMERGENCY_PRIORITY)));
        assert_sends(calls[i].cf, i ? "200" : "403");
    }
}

/* Step 6, 6.3.3.1.6, 6.3.3.1.12. */
TEST(an_upgrade_tells_everyone_and_starts_tng2)
{
    struct call call = timed_call();
    receive(call.cf, WITHIN(call.engine1, "INVITE", .sdp = SDP(40000), .info = RAISE_WITH_ALERT,
                            WITH_LOCATION));
    assert_decision(call.cf, "reinvite", "10.1.1.4.7");
    assert_sends(call.cf, "INVITE INVITE MESSAGE 200");
    assert_number(timer_action(call.cf, "+TNG2")->duration_ms, 120000);
    assert_null(running_timer(call.cf, "TNG3"));
    assert_header(sent(call.cf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_header(sent(call.cf, "200"), "Warning", NULL);
    for (size_t i = 0; i < 3; i++) {
        const struct sip *told = call.cf->sends[i];
        assert_indicators(told, "emergency=true alert=true");
        assert_info(told, "mcptt-calling-user-id", ENGINE1);
        assert_info(told, "mc-org", "Fire & Rescue");
        assert_text(part(told, LOCATION_PART), LOCATION);
    }
    assert_condition(call.cf, "emergency");
}

TEST(an_upgrade_without_an_offer_gets_one_in_the_200)
{
    struct call call = timed_call();
    receive(call.cf, WITHIN(call.engine1, "INVITE", .info = RAISE));
    assert_text(part(sent(call.cf, "200"), "sdp"), next_version_of(call.engine1));
    assert_condition(call.cf, "emergency");
}

TEST(a_further_emergency_goes_by_message_and_leaves_tng2_alone)
{
    struct call call = in_emergency(RAISE);
    uint64_t tng2 = running_timer(call.cf, "TNG2")->id;
    reinvite(call.cf, call.engine2, RAISE);
    assert_sends(call.cf, "MESSAGE MESSAGE MESSAGE 200");
    assert_info(sent_to(call.cf, "MESSAGE", ENGINE1), "mcptt-calling-user-id", ENGINE2);
    assert_number(running_timer(call.cf, "TNG2")->id, tng2);
    reinvite(call.cf, call.engine2, RAISE);
    assert_sends(call.cf, "200");
    reinvite(call.cf, call.engine2, RAISE_WITH_ALERT);
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=true alert=true");
}

TEST(an_emergency_ends_an_imminent_peril)
{
    struct call call = in_emergency("imminentperil-ind=true");
    reinvite(call.cf, call.engine2, RAISE);
    for (size_t i = 0; i < 2; i++)
        assert_indicators(call.cf->sends[i], "emergency=true alert=false imminentperil=false");
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=true imminentperil=false");
    settle(call.cf);
    reinvite(call.cf, call.engine1, "imminentperil-ind=false");
    assert_sends(call.cf, "200");
    assert_condition(call.cf, "emergency");
    reinvite(call.cf, call.dispatch, "emergency-ind=false imminentperil-ind=false");
    assert_condition(call.cf, "normal");
}

TEST(a_refused_alert_gets_warning_149_and_an_info_after_the_ack)
{
    struct call call = timed_call();
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_EMERGENCY_ALERT);
    reinvite(call.cf, call.engine1, RAISE_WITH_ALERT);
    assert_sends(call.cf, "INVITE INVITE MESSAGE 200");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
    assert_header_has(settle(call.cf), "Warning", "\"149 ");
    assert_decision(call.cf, "accept", "6.3.3.1.18");
    const struct sip *told = sent_on(call.cf, "INFO", call.engine1);
    assert_header(told, "Info-Package", "g.3gpp.mcptt-info");
    assert_indicators(told, "emergency=true alert=false");
    receive(call.cf, RESPONSE(told, 469)); /* so a re-INVITE says it */
    assert_indicators(sent_on(call.cf, "INVITE", call.engine1), "emergency=true alert=false");
}

TEST(the_caller_of_a_new_call_gets_that_info_too)
{
    struct party *cf = fireground();
    forbid(cf, ENGINE1, MCPTT_ALLOW_EMERGENCY_ALERT);
    receive(cf, CALL(ENGINE1, .info = RAISE_WITH_ALERT));
    assert_indicators(sent(cf, "INVITE"), "emergency=true alert=false");
    answer(cf, sent(cf, "INVITE"));
    assert_header_has(settle(cf), "Warning", "\"149 ");
    receive(cf, RESPONSE(sent(cf, "INFO"), 200));
    assert_sends(cf, "");
}

/* Step 7. */
TEST(an_unauthorised_cancellation_is_told_what_stands)
{
    struct call call = in_emergency(RAISE_WITH_ALERT);
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_EMERGENCY);
    reinvite(call.cf, call.engine1, CANCEL);
    assert_indicators(sent(call.cf, "403"), "emergency=true");
    reinvite(call.cf, call.engine1, CANCEL " alert-ind=false");
    assert_indicators(sent(call.cf, "403"), "emergency=true alert=true");
    assert_condition(call.cf, "emergency");
}

/* Step 8. */
TEST(a_cancellation_tells_everyone_and_starts_tng3_afresh)
{
    struct call call = in_emergency(RAISE_WITH_ALERT);
    reinvite(call.cf, call.dispatch, CANCEL);
    assert_step(call.cf, "10.1.1.4.7", "8");
    assert_sends(call.cf, "INVITE INVITE MESSAGE 200");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false");
    assert_header(sent(call.cf, "INVITE"), "Resource-Priority", NORMAL_PRIORITY);
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=false");
    assert_null(running_timer(call.cf, "TNG2"));
    assert_number(timer_action(call.cf, "+TNG3")->duration_ms, 600000);
    assert_number(state_of(call.cf).alerts, 1);
    settle(call.cf);

    reinvite(call.cf, call.engine1, CANCEL " alert-ind=false"); /* the alert is still to end */
    assert_sends(call.cf, "MESSAGE MESSAGE MESSAGE 200");
    assert_indicators(sent(call.cf, "MESSAGE"), "alert=false");
}

TEST(a_cancellation_may_end_another_users_alert)
{
    struct call call = in_emergency(RAISE_WITH_ALERT);
    reinvite(call.cf, call.dispatch, CANCEL " alert-ind=false originated-by=" ENGINE1);
    for (size_t i = 0; i < 3; i++) {
        assert_indicators(call.cf->sends[i], "emergency=false alert=false");
        assert_info(call.cf->sends[i], "originated-by", ENGINE1);
    }
    assert_number(state_of(call.cf).alerts, 0);
}

TEST(a_refused_end_of_the_alert_is_told_by_info)
{
    struct call call = in_emergency(RAISE_WITH_ALERT);
    forbid(call.cf, ENGINE1, MCPTT_ALLOW_CANCEL_ALERT);
    reinvite(call.cf, call.engine1, CANCEL " alert-ind=false");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=false");
    assert_header_has(settle(call.cf), "Warning", "\"149 ");
    assert_indicators(sent(call.cf, "INFO"), "alert=true");
    assert_number(state_of(call.cf).alerts, 1);
}

TEST(tng2_ends_the_emergency_but_not_the_call_or_the_alert)
{
    struct call call = in_emergency(RAISE_WITH_ALERT);
    expire(call.cf, "TNG2");
    assert_decision(call.cf, "reinvite", "6.3.3.1.16");
    assert_sends(call.cf, "INVITE INVITE INVITE MESSAGE");
    for (size_t i = 0; i < 4; i++)
        assert_indicators(call.cf->sends[i], "emergency=false");
    assert_timers(call.cf, "+TNG3");
    assert_number(state_of(call.cf).alerts, 1);
}

static struct party *after_an_emergency_call(const char *values)
{
    struct call call = in_emergency(values);
    EVENT(call.cf, MCPTT_EVENT_MEDIA_LOST);
    confirm_release(call.cf);
    return call.cf;
}

TEST(an_emergency_outlives_its_call_until_tng2)
{
    struct party *cf = after_an_emergency_call(RAISE);
    assert_condition(cf, "emergency");
    affiliate(cf, LADDER1, true);
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "emergency=true");
    expire(cf, "TNG2");
    assert_decision(cf, "originate", "6.3.3.1.16");
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE MESSAGE");
    deliver_messages(cf);
    assert_nothing_left(cf);
}

TEST(a_later_emergency_call_carries_its_own_callers_alert_and_location)
{
    struct party *cf = after_an_emergency_call(RAISE_WITH_ALERT);
    const char *elsewhere = replaced(LOCATION, "third", "ninth");
    receive(cf, CALL(ENGINE2, .info = RAISE_WITH_ALERT, .part_type = "application/" LOCATION_PART,
                     .part = elsewhere));
    const struct sip *invite = sent_to(cf, "INVITE", DISPATCH);
    assert_info(invite, "mcptt-calling-user-id", ENGINE2);
    assert_text(part(invite, LOCATION_PART), elsewhere);
    assert_lacks(invite->wire, "third");
}

/* 6.3.3.1.13: the user's profile alone would pass over what the group forbids. */
TEST(a_reinvite_in_a_group_call_has_no_permissions_if_the_host_gives_no_group)
{
    struct call call = call_on(fireground());
    call.cf->user.mcptt_id = ENGINE1;
    call.cf->context.user = &call.cf->user;
    call.cf->context.group = NULL;
    reinvite(call.cf, call.engine1, "emergency-ind=true");
    assert_rejected(call.cf, 403, 0);
    assert_reason(call.cf, "emergency-not-allowed");
    assert_condition(call.cf, "normal");
}
