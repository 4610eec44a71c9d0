/* G.9: the emergency state of two users outlasts their call. */
#include "controlling/private/peer.h"

#define KEY MCPTT_PAIR_KEY_PREFIX DISPATCH " " ENGINE1

/* The session of an emergency call from DISPATCH to ENGINE1 that has ended. */
static struct party *after_emergency(void)
{
    struct call call = PRIVATE_CALL_WITH(RAISING_WITH_ALERT);
    hang_up(call.cf, call.engine1);
    return call.cf;
}

TEST(the_state_stays_under_the_pairs_key_for_three_weeks)
{
    struct party *cf = after_emergency();
    assert_text(cf->keys->name, KEY);
    assert_null(cf->keys->next);
    assert_text(state_of(cf).pair, DISPATCH " " ENGINE1 " emergency " DISPATCH);
    assert_number(running_timer(cf, "private-emergency")->due_ms - cf->context.now_ms,
                  21 * 86400000);
    expire(cf, "private-emergency");
    assert_sends(cf, "");
    assert_nothing_left(cf);
}

TEST(clause_11_1_1_4_2_step_8b_lets_a_call_back_with_the_emergency_priority_through)
{
    struct party *cf = focus_after(after_emergency());
    PLACE_PRIVATE(cf, ENGINE1, DISPATCH, WITH_EMERGENCY_PRIORITY);
    assert_header(sent(cf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_indicators(sent(cf, "INVITE"), "");
    assert_text(state_of(cf).pair, DISPATCH " " ENGINE1 " emergency " DISPATCH);
}

TEST(clause_11_1_1_4_1_step_7b_gives_an_ordinary_call_of_the_pair_the_emergency_priority)
{
    struct party *cf = focus_after(after_emergency());
    cf->user.allow &= ~(uint64_t)MCPTT_ALLOW_EMERGENCY_CALL;
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1);
    assert_header(sent(cf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
    answer(cf, sent(cf, "INVITE"));
    assert_number(media_action(cf, "start")->priority, MCPTT_PRIORITY_EMERGENCY);
}

TEST(clause_11_1_1_4_2_step_9_caches_an_emergency_that_the_callee_does_not_answer)
{
    struct party *missed = private_focus();
    PLACE_PRIVATE(missed, DISPATCH, ENGINE1, RAISING);
    receive(missed, RESPONSE(sent(missed, "INVITE"), 480));
    struct party *cf = focus_after(missed);
    PLACE_PRIVATE(cf, ENGINE1, DISPATCH, WITH_EMERGENCY_PRIORITY);
    assert_verdict(cf, "forward");
}

TEST(the_state_does_not_hold_for_a_call_with_a_third_user)
{
    struct party *cf = focus_after(after_emergency());
    PLACE_PRIVATE(cf, DISPATCH, ENGINE2, WITH_EMERGENCY_PRIORITY);
    assert_rejected(cf, 403, 0);
    PLACE_PRIVATE(cf, DISPATCH, ENGINE1 ".example");
    assert_header(sent(cf, "INVITE"), "Resource-Priority", NULL);
}

TEST(a_later_call_can_cancel_the_emergency_and_the_alert)
{
    struct call call = {.cf = focus_after(after_emergency())};
    PLACE_PRIVATE(call.cf, DISPATCH, ENGINE1);
    call.engine1 = sent(call.cf, "INVITE");
    call.dispatch = complete_change(call.cf);
    call.cf->context.pairs = NULL;
    CHANGE(call, ENGINE1, CANCELLING_WITH("alert-ind=false originated-by=" DISPATCH));
    complete_change(call.cf);

    struct party *third = focus_after(call.cf);
    PLACE_PRIVATE(third, DISPATCH, ENGINE1, WITH_EMERGENCY_PRIORITY);
    assert_rejected(third, 403, 0);
    hang_up(call.cf, call.dispatch);
    assert_nothing_left(call.cf);
}

TEST(a_session_forgets_the_state_when_another_binds_its_key)
{
    struct party *cf = after_emergency();
    EVENT(cf, MCPTT_EVENT_IDENTITY_LOST, .target = MCPTT_PAIR_KEY_PREFIX DISPATCH " " ENGINE2);
    assert_verdict(cf, "ignore");
    EVENT(cf, MCPTT_EVENT_IDENTITY_LOST, .target = KEY);
    assert_nothing_left(cf);
}

TEST(a_call_that_has_lost_the_key_keeps_its_priority_and_can_still_cancel)
{
    struct call call = PRIVATE_CALL_WITH(RAISING);
    EVENT(call.cf, MCPTT_EVENT_IDENTITY_LOST, .target = KEY);
    assert_sends(call.cf, "");
    assert_condition(call.cf, "emergency");
    CHANGE(call, DISPATCH, CANCELLING_WITH(""));
    answer(call.cf, sent(call.cf, "INVITE"));
    assert_number(call.cf->decision->bind_count, 1);
    assert_text(call.cf->decision->bind[0], KEY);
    assert_text(state_of(call.cf).pair, DISPATCH " " ENGINE1 " normal");
}

TEST(the_session_that_keeps_the_state_can_take_the_pairs_next_call)
{
    struct party *cf = after_emergency();
    PLACE_PRIVATE(cf, ENGINE1, DISPATCH, WITH_EMERGENCY_PRIORITY);
    assert_verdict(cf, "forward");
    assert_null(running_timer(cf, "private-emergency"));
}

TEST(a_first_to_answer_call_has_the_emergency_priority_only_with_the_pairs_user)
{
    static const char *const winners[] = {ENGINE1, ENGINE2};
    for (size_t i = 0; i < LENGTH(winners); i++) {
        struct party *cf = focus_after(after_emergency());
        PLACE_FIRST_TO_ANSWER(cf, ENGINE1 "|" ENGINE2, WITH_EMERGENCY_PRIORITY);
        assert_header(sent_to(cf, "INVITE", ENGINE1), "Resource-Priority", EMERGENCY_PRIORITY);
        assert_header(sent_to(cf, "INVITE", ENGINE2), "Resource-Priority", NULL);
        answer(cf, sent_to(cf, "INVITE", winners[i]));
        assert_condition(cf, i == 0 ? "emergency" : "normal");
    }
}

TEST(a_first_to_answer_emergency_keeps_the_earlier_alert_of_the_callee_who_answers)
{
    struct call first = PRIVATE_CALL_WITH();
    CHANGE(first, ENGINE1, RAISING_WITH_ALERT);
    complete_change(first.cf);
    struct party *cf = focus_after(first.cf);
    PLACE_FIRST_TO_ANSWER(cf, ENGINE1 "|" ENGINE2, RAISING);
    answer(cf, sent_to(cf, "INVITE", ENGINE1));
    assert_text(state_of(cf).pair, DISPATCH " " ENGINE1 " emergency " ENGINE1);
}
