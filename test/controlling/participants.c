/* A running prearranged call: joining (10.1.1.4.2), rejoining (10.1.1.4.5.1), late entry
 * (10.1.1.4.6), floor control values (6.3.3.2.1), broadcast, and release (6.3.8.1). */
#include "controlling/call.h"

#define REJOIN(call, user) group_request("INVITE", (call).identity, user, FIELDS())
#define ASKS_FOR_FLOOR replaced(SDP(30000), "mc_priority=5", "mc_priority=5;mc_implicit_request")

TEST(a_member_who_calls_joins_with_warning_123)
{
    struct call call = call_on(fireground());
    receive(call.cf, CALL(LADDER1, .sdp = ASKS_FOR_FLOOR));
    assert_decision(call.cf, "accept", "10.1.1.4.2");
    assert_sends(call.cf, "200");
    assert_media(call.cf, "reserve start");
    assert_header_has(sent(call.cf, "200"), "Warning", "\"123 ");
    assert_sdp(sent(call.cf, "200"), "a=fmtp:MCPTT mc_queueing;mc_priority=5");
    assert_number(state_of(call.cf).participants, 4);
}

TEST(a_member_rejoins_by_the_session_identity)
{
    struct call call = call_on(fireground());
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    receive(call.cf, REJOIN(call, ENGINE1));
    assert_decision(call.cf, "accept", "10.1.1.4.5.1");
    assert_header(sent(call.cf, "200"), "Warning", NULL);
    assert_text(header_uri(sent(call.cf, "200"), "Contact"), call.identity);
}

TEST(rejoining_ends_the_users_old_dialog_even_in_a_full_call)
{
    struct party *cf = FIREGROUND_WITH(.max_participants = 4);
    struct call call = call_on(cf);
    join(cf, CALL(LADDER1));
    receive(cf, REJOIN(call, ENGINE1));
    assert_sends(cf, "BYE 200");
    assert_number(sent(cf, "BYE")->leg, call.engine1->leg);
    assert_number(state_of(cf).participants, 4);
}

TEST(a_rejoin_is_checked)
{
    struct call call = call_on(fireground());
    forbid(call.cf, LADDER1, MCPTT_ALLOW_JOIN);
    receive(call.cf, REJOIN(call, LADDER1));
    assert_rejected(call.cf, 403, 121);
    forbid(call.cf, LADDER1, 0);
    affiliate(call.cf, LADDER1, false);
    receive(call.cf, REJOIN(call, LADDER1));
    assert_rejected(call.cf, 403, 120);

    EVENT(call.cf, MCPTT_EVENT_MEDIA_LOST);
    receive(call.cf, REJOIN(call, ENGINE1));
    assert_rejected(call.cf, 404, 0);
    receive(call.cf, CALL(DISPATCH)); /* a later call has another identity */
    receive(call.cf, REJOIN(call, ENGINE1));
    assert_rejected(call.cf, 404, 0);
}

TEST(a_full_call_makes_room_for_an_emergency_but_not_for_an_ordinary_call)
{
    struct party *cf = FIREGROUND_WITH(.max_participants = 3);
    forbid(cf, ENGINE1, CANCELLING);
    forbid(cf, ENGINE2, CANCELLING);
    forbid(cf, LADDER1, CANCELLING);
    receive(cf, CALL(DISPATCH));
    const struct sip *engine2 = sent_to(cf, "INVITE", ENGINE2);
    answer(cf, sent_to(cf, "INVITE", ENGINE1));
    settle(cf);
    receive(cf, RESPONSE(engine2, 180));
    receive(cf, CALL(LADDER1));
    assert_rejected(cf, 486, 122);
    receive(cf, CALL(LADDER1, .info = "emergency-ind=true"));
    assert_sends(cf, "CANCEL INVITE INVITE MESSAGE 200");
    assert_number(sent(cf, "CANCEL")->leg, engine2->leg);
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE2), "emergency=true");
    settle(cf);

    receive(cf, CALL(ENGINE2, .info = "emergency-ind=true"));
    assert_reason(cf, "joined"); /* in the place of ENGINE1 */
    assert_number(state_of(cf).participants, 3);
    receive(cf, CALL(ENGINE1, .info = "emergency-ind=true"));
    assert_rejected(cf, 486, 122); /* one who may cancel, and users in an emergency, stay */
}

TEST(a_member_who_affiliates_is_invited)
{
    struct call call = call_on(fireground());
    affiliate(call.cf, ENGINE1, true);
    assert_sends(call.cf, "");
    affiliate(call.cf, LADDER1, true);
    assert_decision(call.cf, "originate", "10.1.1.4.6");
    const struct sip *invite = sent_to(call.cf, "INVITE", LADDER1);
    assert_info(invite, "mcptt-calling-user-id", DISPATCH);
    assert_info(invite, "session-type", "prearranged");
    answer(call.cf, invite);
    assert_number(state_of(call.cf).participants, 4);
}

TEST(late_entry_has_the_emergencys_priority_and_a_message_says_who_raised_it)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.engine1, "emergency-ind=true");
    affiliate(call.cf, LADDER1, true);
    assert_indicators(sent(call.cf, "INVITE"), "");
    assert_info(sent(call.cf, "INVITE"), "mcptt-calling-user-id", DISPATCH);
    assert_header(sent(call.cf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_indicators(sent(call.cf, "MESSAGE"), "emergency=true");
    assert_info(sent(call.cf, "MESSAGE"), "mcptt-calling-user-id", ENGINE1);
}

TEST(late_entry_has_the_indicator_of_an_initiator_who_is_in_an_emergency)
{
    struct call call = call_on(fireground());
    reinvite(call.cf, call.dispatch, "emergency-ind=true");
    affiliate(call.cf, LADDER1, true);
    assert_sends(call.cf, "INVITE");
    assert_indicators(sent(call.cf, "INVITE"), "emergency=true alert=false");
}

TEST(a_member_who_deaffiliates_or_is_removed_leaves_the_call)
{
    struct call call = call_on(fireground());
    affiliate(call.cf, ENGINE1, false);
    assert_decision(call.cf, "originate", "6.3.8.1");
    assert_sends(call.cf, "BYE");
    confirm_release(call.cf);
    assert_number(mcptt_group_remove_member(call.cf->group, ENGINE2, NULL), MCPTT_OK);
    EVENT(call.cf, MCPTT_EVENT_AFFILIATION, .user = ENGINE2);
    assert_sends(call.cf, "BYE BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(too_few_affiliated_members_end_any_call_but_an_emergency)
{
    struct call call = call_on(FIREGROUND_WITH(.min_affiliated = 4));
    affiliate(call.cf, LADDER1, false);
    assert_sends(call.cf, "BYE BYE BYE");
    call = call_on(FIREGROUND_WITH(.min_affiliated = 4));
    reinvite(call.cf, call.engine1, "emergency-ind=true");
    affiliate(call.cf, LADDER1, false);
    assert_sends(call.cf, "");
}

TEST(the_call_ends_with_its_initiator_by_policy)
{
    struct call call = call_on(FIREGROUND_WITH(.policy = MCPTT_GROUP_END_WITH_INITIATOR));
    receive(call.cf, WITHIN(call.dispatch, "BYE"));
    assert_sends(call.cf, "200 BYE BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(tng3_ends_the_call)
{
    struct call call = call_on(FIREGROUND_WITH(.max_duration_s = 60));
    uint64_t start = call.cf->context.now_ms;
    expire(call.cf, "TNG3");
    assert_number(call.cf->context.now_ms - start, 60000);
    assert_decision(call.cf, "originate", "6.3.8.1");
    assert_sends(call.cf, "BYE BYE BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(lost_media_ends_one_leg_and_silence_the_call)
{
    struct call call = call_on(fireground());
    EVENT(call.cf, MCPTT_EVENT_MEDIA_LOST, .leg = call.engine1->leg);
    assert_sends(call.cf, "BYE");
    confirm_release(call.cf);
    EVENT(call.cf, MCPTT_EVENT_MEDIA_LOST);
    assert_sends(call.cf, "BYE BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(a_call_can_be_left_after_its_group_is_deleted)
{
    struct call call = call_on(fireground());
    call.cf->context.group = NULL;
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    receive(call.cf, WITHIN(call.engine2, "BYE"));
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(other_requests_in_the_call_are_refused)
{
    struct call call = call_on(fireground());
    receive(call.cf, WITHIN(call.engine1, "INFO", .headers = "Info-Package: dtmf"));
    assert_rejected(call.cf, 469, 0);
    receive(call.cf, WITHIN(call.engine1, "REFER", .headers = "Refer-To: <" LADDER1 ">"));
    assert_rejected(call.cf, 403, 100);
}

TEST(the_callers_request_for_the_floor_is_answered_and_not_passed_on)
{
    const struct sip *ladder1 = NULL;
    struct call call = ringing_on(fireground(), CALL(DISPATCH, .sdp = ASKS_FOR_FLOOR), &ladder1);
    assert_lacks(part(ladder1, "sdp"), "mc_implicit_request");
    answer(call.cf, ladder1);
    assert_contains(part(sent(call.cf, "200"), "sdp"), "mc_implicit_request");
}

TEST(no_offer_gets_a_member_more_than_their_floor_priority)
{
    struct party *cf = fireground();
    set_member(cf, (mcptt_member){
                       .mcptt_id = ENGINE1, .flags = MCPTT_MEMBER_AFFILIATED, .floor_priority = 7});
    flag_member(cf, ENGINE2, MCPTT_MEMBER_RECEIVE_ONLY);
    struct call call = call_on(cf);
    assert_sdp(call.engine1, "a=fmtp:MCPTT mc_queueing;mc_priority=7");
    assert_sdp(call.engine2, "a=fmtp:MCPTT mc_queueing");
    const char *greedy = replaced(SDP(40000), "mc_priority=5", "mc_priority=200");
    const char *methods[] = {"UPDATE", "INVITE"};
    for (size_t i = 0; i < LENGTH(methods); i++) {
        receive(cf, WITHIN(call.engine1, methods[i], .sdp = greedy));
        assert_sdp(sent(cf, "200"), "a=fmtp:MCPTT mc_queueing;mc_priority=7");
        receive(cf, WITHIN(call.engine1, methods[i], .sdp = SDP(40000)));
        assert_sdp(sent(cf, "200"), "a=fmtp:MCPTT mc_queueing;mc_priority=5");
        receive(cf, WITHIN(call.engine2, methods[i], .sdp = greedy));
        assert_sdp(sent(cf, "200"), "a=fmtp:MCPTT mc_queueing");
    }
}

TEST(an_update_moves_the_media_or_gets_488)
{
    struct call call = call_on(fireground());
    receive(call.cf, WITHIN(call.engine1, "UPDATE", .sdp = SDP(41000)));
    assert_number(media_action(call.cf, "update")->remote_speech_port, 41000);
    receive(call.cf, WITHIN(call.engine1, "UPDATE", .sdp = replaced(SDP(41000), "AMR-WB", "X")));
    assert_rejected(call.cf, 488, 0);
}

TEST(in_a_broadcast_call_the_members_only_listen)
{
    const struct sip *ladder1 = NULL;
    struct party *cf = fireground();
    struct call call = ringing_on(cf, CALL(DISPATCH, .info = "broadcast-ind=true"), &ladder1);
    assert_info(call.engine1, "broadcast-ind", "true");
    assert_true(state_of(cf).broadcast);
    answer(cf, call.engine1);
    assert_true(media_nth(cf, "start", 0)->receive_only);
    assert_false(media_nth(cf, "start", 1)->receive_only);
    call.dispatch = settle(cf);
    receive(cf, RESPONSE(ladder1, 486));
    assert_info(join(cf, CALL(LADDER1)), "broadcast-ind", "true");
    receive(cf, subscription(call.identity, ENGINE1, NULL));
    assert_rejected(cf, 480, 105); /* 10.1.3.4.1 */
    receive(cf, WITHIN(call.dispatch, "BYE"));
    assert_sends(cf, "200 BYE CANCEL BYE");
}
