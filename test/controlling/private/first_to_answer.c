/* 11.1.1.4.2, for a first-to-answer call. */
#include "controlling/call.h"

#define FROM_DISPATCH "session-type=first-to-answer mcptt-calling-user-id=" DISPATCH
#define FIRST(...)                                                                                 \
    REQUEST("INVITE", CONTROLLING, .from = DISPATCH_PUBLIC, .sdp = SDP(30000), __VA_ARGS__)
#define COMMANDER "sip:commander@mcptt.example.org"

static struct party *focus(void)
{
    return with_further_calls(party_new(MCPTT_ROLE_CONTROLLING, DISPATCH));
}

static struct call ringing(const char *invite)
{
    struct party *cf = focus();
    receive(cf, invite);
    return (struct call){cf, .engine1 = sent_to(cf, "INVITE", ENGINE1),
                         sent_to(cf, "INVITE", ENGINE2)};
}

static struct call both_ring(void)
{
    return ringing(FIRST(.info = FROM_DISPATCH, .list = ENGINE1 "|" ENGINE2));
}

TEST(each_listed_user_is_invited_once_to_answer_by_hand)
{
    struct call call =
        ringing(FIRST(.info = FROM_DISPATCH, .list = ENGINE1 "|" DISPATCH "|" ENGINE2 "|" ENGINE1,
                      .headers = "Priv-Answer-Mode: Auto\nAnswer-Mode: Auto"));
    assert_decision(call.cf, "forward", "11.1.1.4.2");
    assert_sends(call.cf, "INVITE INVITE");
    assert_header(call.engine1, "Priv-Answer-Mode", "Manual");
    assert_header(call.engine1, "Answer-Mode", NULL);
    assert_info(call.engine1, "session-type", "first-to-answer");
    assert_lacks(call.engine1->wire, ENGINE2);
}

TEST(the_first_180_becomes_a_183_and_the_first_200_wins)
{
    struct call call = both_ring();
    receive(call.cf, RESPONSE(call.engine1, 180));
    assert_sends(call.cf, "183");
    receive(call.cf, RESPONSE(call.engine2, 180));
    assert_sends(call.cf, "");
    answer(call.cf, call.engine2);
    assert_sends(call.cf, "ACK 200 CANCEL");
    assert_info(sent(call.cf, "200"), "mcptt-called-party-id", ENGINE2);
    const struct sip *cancel = sent(call.cf, "CANCEL");
    settle(call.cf);
    receive(call.cf, RESPONSE(cancel, 200));
    receive(call.cf, RESPONSE(call.engine1, 487));
    assert_number(state_of(call.cf).participants, 2);
    receive(call.cf, WITHIN(call.engine2, "BYE"));
    assert_sends(call.cf, "200 BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(of_two_who_answer_at_once_one_is_not_selected)
{
    struct call call = both_ring();
    answer(call.cf, call.engine1);
    settle(call.cf);
    answer(call.cf, call.engine2);
    assert_sends(call.cf, "ACK BYE");
    assert_info(sent(call.cf, "BYE"), "release-reason", "not selected for call");
    assert_media(call.cf, "");
    assert_number(state_of(call.cf).participants, 2);
}

TEST(the_caller_waits_while_anyone_rings_and_gets_the_last_failure)
{
    struct call call = both_ring();
    receive(call.cf, RESPONSE(call.engine1, 486));
    assert_sends(call.cf, "");
    receive(call.cf, RESPONSE(call.engine2, 404));
    assert_sends(call.cf, "404");
    assert_nothing_left(call.cf);
}

TEST(a_callee_who_bars_the_caller_does_not_speak_for_the_others)
{
    struct call call = both_ring();
    receive(call.cf, RESPONSE(call.engine1, 403));
    receive(call.cf, RESPONSE(call.engine2, 480));
    assert_sends(call.cf, "480");
    call = both_ring();
    receive(call.cf, RESPONSE(call.engine1, 403));
    receive(call.cf, RESPONSE(call.engine2, 403));
    assert_sends(call.cf, "403");
}

TEST(a_cancel_reaches_all_who_ring)
{
    const char *invite = FIRST(.info = FROM_DISPATCH, .list = ENGINE1 "|" ENGINE2);
    struct call call = ringing(invite);
    receive(call.cf, RESPONSE(call.engine1, 180));
    receive(call.cf, RESPONSE(call.engine2, 180));
    receive(call.cf, cancel_of(invite));
    assert_sends(call.cf, "200 487 CANCEL CANCEL");
}

TEST(a_functional_alias_stands_for_its_holders)
{
    struct party *cf = focus();
    const char *values = FROM_DISPATCH " call-to-functional-alias-ind=true";
    set_group(cf, (mcptt_group_config){.id = COMMANDER, .policy = MCPTT_GROUP_FUNCTIONAL_ALIAS});
    receive(cf, FIRST(.info = values, .list = COMMANDER));
    assert_rejected(cf, 403, 145);
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE2, .flags = MCPTT_MEMBER_AFFILIATED});
    cf->context.matching_users = (const char *const[]){ENGINE1, DISPATCH, NULL};
    receive(cf, FIRST(.info = values, .list = COMMANDER));
    assert_sends(cf, "INVITE INVITE");
    assert_info(sent_to(cf, "INVITE", ENGINE2), "called-functional-alias-URI", COMMANDER);
}

TEST(a_first_to_answer_call_needs_a_list_and_its_emergency_a_permission)
{
    struct party *cf = focus();
    receive(cf, FIRST(.info = FROM_DISPATCH));
    assert_rejected(cf, 403, 145);
    cf->user.allow &= ~(uint64_t)(MCPTT_ALLOW_EMERGENCY_CALL);
    receive(cf, FIRST(.info = FROM_DISPATCH " emergency-ind=true", .list = ENGINE1));
    assert_reason(cf, "emergency-not-allowed");
    assert_nothing_left(cf);
}

TEST(a_transferred_or_forwarded_call_is_refused_by_name)
{
    struct party *cf = focus();
    receive(
        cf,
        FIRST(.info = "session-type=private call-transfer-ind=true mcptt-calling-user-id=" DISPATCH,
              .list = ENGINE1));
    assert_rejected(cf, 403, 100);
    receive(cf, FIRST(.info = FROM_DISPATCH " call-forwarding-ind=true", .list = ENGINE1));
    assert_rejected(cf, 403, 100);
}
