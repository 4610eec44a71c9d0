/* An upgrade or a cancellation while the other party is busy, slow or gone. */
#include "controlling/private/peer.h"

/* DISPATCH's re-INVITE has crossed one of ENGINE1's, and the focus waits to try again. */
static struct call crossed(struct fields first_call, struct fields change)
{
    struct call call = private_call_with(first_call);
    send_change(&call, DISPATCH, change);
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 491));
    assert_sends(call.cf, "491");
    return call;
}

/* DISPATCH has tried again before the focus may, and waits. */
static struct call repeated(struct fields first_call, struct fields change)
{
    struct call call = crossed(first_call, change);
    send_change(&call, DISPATCH, change);
    assert_sends(call.cf, "");
    return call;
}

TEST(an_upgrade_that_gets_491_is_sent_again_even_if_its_sender_gives_up)
{
    struct call call = crossed(FIELDS(), FIELDS(RAISING_WITH_ALERT));
    CHANGE(call, ENGINE1, .cseq = 0);
    assert_sends(call.cf, "200");
    settle(call.cf);
    expire(call.cf, "retry");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=true");
    assert_text(part(sent(call.cf, "INVITE"), LOCATION_PART), LOCATION);
}

TEST(a_cancellation_that_gets_491_has_no_effect)
{
    struct call call = crossed(FIELDS(RAISING), FIELDS(CANCELLING_WITH("")));
    expire(call.cf, "retry");
    assert_sends(call.cf, "");
    assert_condition(call.cf, "emergency");
}

TEST(two_upgrades_that_cross_both_reach_the_other_party)
{
    struct call call = repeated(FIELDS(), FIELDS(RAISING));
    CHANGE(call, ENGINE1, RAISING);
    assert_sends(call.cf, "491 INVITE");
    answer(call.cf, sent_on(call.cf, "INVITE", call.dispatch));
    receive(call.cf, ack_of(sent_on(call.cf, "200", call.engine1)));
    expire(call.cf, "retry");
    assert_info(sent_on(call.cf, "INVITE", call.engine1), "mcptt-calling-user-id", DISPATCH);
}

TEST(a_cancellation_waits_until_its_sender_has_heard_of_a_new_upgrade)
{
    struct call call = crossed(FIELDS(RAISING), FIELDS(RAISING_WITH_ALERT));
    CHANGE(call, ENGINE1, CANCELLING_WITH(""));
    assert_rejected(call.cf, 491, 0);
    assert_condition(call.cf, "emergency");
}

TEST(an_upgrade_overrules_the_cancellation_that_it_crosses)
{
    struct call call = repeated(FIELDS(RAISING), FIELDS(CANCELLING_WITH("")));
    CHANGE(call, ENGINE1, RAISING);
    assert_sends(call.cf, "403 INVITE");
    assert_indicators(sent(call.cf, "403"), "emergency=true");
    complete_change(call.cf);
    expire(call.cf, "retry");
    assert_sends(call.cf, "");
    assert_condition(call.cf, "emergency");
}

TEST(of_two_cancellations_that_cross_the_later_one_goes_on)
{
    struct call call = repeated(FIELDS(RAISING), FIELDS(CANCELLING_WITH("")));
    CHANGE(call, ENGINE1, CANCELLING_WITH(""));
    assert_sends(call.cf, "491 INVITE");
    complete_change(call.cf);
    assert_condition(call.cf, "normal");
}

/* DISPATCH has had an unconfirmed answer, and ENGINE1 has not answered yet. */
static struct call unconfirmed(void)
{
    struct call call = {.cf = private_focus()};
    call.cf->config.options = MCPTT_OPTION_MEDIA_BUFFERING;
    PLACE_PRIVATE(call.cf, DISPATCH, ENGINE1);
    call.engine1 = sent(call.cf, "INVITE");
    receive(call.cf, RESPONSE(call.engine1, 183, .headers = "P-Answer-State: Unconfirmed"));
    call.dispatch = settle(call.cf);
    return call;
}

TEST(a_callee_who_still_rings_hears_of_an_upgrade_after_answering)
{
    struct call call = unconfirmed();
    CHANGE(call, DISPATCH, RAISING);
    assert_sends(call.cf, "");
    answer(call.cf, call.engine1);
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
    assert_header(complete_change(call.cf), "Call-ID", header(call.dispatch, "Call-ID"));
}

TEST(a_sender_gets_500_after_30_seconds_and_the_upgrade_is_then_tried_three_times)
{
    struct call call = PRIVATE_CALL_WITH();
    CHANGE(call, DISPATCH, RAISING);
    const struct sip *reinvite = sent(call.cf, "INVITE");
    assert_number(timer_action(call.cf, "+other-party")->duration_ms, 30000);
    expire(call.cf, "other-party");
    assert_sends(call.cf, "500");
    assert_condition(call.cf, "emergency");
    for (int retries = 0; retries < 2; retries++) {
        receive(call.cf, RESPONSE(reinvite, 500));
        expire(call.cf, "retry");
        reinvite = sent(call.cf, "INVITE");
    }
    receive(call.cf, RESPONSE(reinvite, 500));
    assert_sends(call.cf, "");
    assert_null(running_timer(call.cf, "retry"));
}

TEST(a_callee_who_rings_for_long_hears_of_at_most_eight_upgrades_and_of_no_failed_cancellation)
{
    struct call call = unconfirmed();
    for (int i = 0; i < 24; i++) {
        send_change(&call, DISPATCH, i % 2 ? FIELDS(RAISING) : FIELDS(CANCELLING_WITH("")));
        expire(call.cf, "other-party");
        assert_sends(call.cf, "500");
    }
    answer(call.cf, call.engine1);
    for (int i = 0; i < 8; i++) {
        assert_info(sent(call.cf, "INVITE"), "emergency-ind", "true");
        answer(call.cf, sent(call.cf, "INVITE"));
    }
    assert_sends(call.cf, "ACK");
    assert_condition(call.cf, "emergency");
}

TEST(an_upgrade_that_its_sender_withdraws_still_reaches_the_other_party)
{
    struct call call = PRIVATE_CALL_WITH();
    const char *upgrade = CHANGE(call, DISPATCH, RAISING);
    const struct sip *reinvite = sent(call.cf, "INVITE");
    receive(call.cf, cancel_of(upgrade));
    assert_sends(call.cf, "200 487");
    answer(call.cf, reinvite);
    assert_sends(call.cf, "ACK");
    assert_condition(call.cf, "emergency");
}

TEST(a_party_who_is_gone_ends_the_call_but_not_the_emergency)
{
    struct call call = PRIVATE_CALL_WITH();
    CHANGE(call, DISPATCH, RAISING);
    receive(call.cf, RESPONSE(sent(call.cf, "INVITE"), 481));
    assert_sends(call.cf, "481 BYE");
    confirm_release(call.cf);
    assert_condition(call.cf, "emergency");
    assert_count(call.cf, RECORDS, 2); /* the pair's state and its timer */
}

TEST(a_bye_ends_the_wait_for_the_other_party)
{
    struct call call = PRIVATE_CALL_WITH(RAISING);
    CHANGE(call, DISPATCH, CANCELLING_WITH(""));
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_sends(call.cf, "200 487 BYE");
    assert_null(running_timer(call.cf, "other-party"));
    assert_condition(call.cf, "emergency");
}

TEST(a_party_who_has_accepted_a_withdrawn_cancellation_hears_that_the_emergency_goes_on)
{
    struct call call = PRIVATE_CALL_WITH(RAISING);
    const char *cancellation = CHANGE(call, DISPATCH, CANCELLING_WITH(""));
    const struct sip *reinvite = sent(call.cf, "INVITE");
    receive(call.cf, cancel_of(cancellation));
    answer(call.cf, reinvite);
    assert_indicators(sent_on(call.cf, "INVITE", call.engine1), "emergency=true");
    assert_condition(call.cf, "emergency");
}

TEST(a_cancellation_that_is_accepted_too_late_has_failed_for_both_parties)
{
    struct call call = PRIVATE_CALL_WITH(RAISING);
    CHANGE(call, DISPATCH, CANCELLING_WITH(""));
    const struct sip *reinvite = sent(call.cf, "INVITE");
    expire(call.cf, "other-party");
    assert_sends(call.cf, "500");
    answer(call.cf, reinvite);
    assert_indicators(sent_on(call.cf, "INVITE", call.engine1), "emergency=true");
    assert_condition(call.cf, "emergency");
}
