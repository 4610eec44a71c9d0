/* 10.1.1.4.1.1, 10.1.1.4.2 and 6.3.3.3: a prearranged call until its caller is answered. */
#include "controlling/call.h"

#define UNCONFIRMED .headers = "P-Answer-State: Unconfirmed"

static const struct sip *ladder1;

static struct call ringing(struct party *cf)
{
    return ringing_on(cf, CALL(DISPATCH), &ladder1);
}

/* LADDER1 is a required member. */
static struct call awaiting_ladder1(uint64_t policy)
{
    struct party *cf = FIREGROUND_WITH(.policy = policy, .acknowledge_timeout_s = 7);
    flag_member(cf, LADDER1, MCPTT_MEMBER_REQUIRED);
    return ringing(cf);
}

/* 10.1.1.4.2, 6.3.8.1. */
TEST(a_prearranged_call_runs_from_invite_to_release)
{
    struct call call = call_on(fireground());
    assert_number(state_of(call.cf).participants, 3);
    assert_text(state_of(call.cf).session_identity, call.identity);
    receive(call.cf, WITHIN(call.dispatch, "BYE"));
    assert_reason(call.cf, "left");
    assert_sends(call.cf, "200");
    assert_media(call.cf, "release");
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    assert_sends(call.cf, "200 BYE");
    receive(call.cf, RESPONSE(sent_on(call.cf, "BYE", call.engine2), 200));
    assert_nothing_left(call.cf);
}

/* 10.1.1.4.1.1, 6.3.3.1.2. */
TEST(each_affiliated_member_is_invited)
{
    struct party *cf = fireground();
    affiliate(cf, LADDER1, false);
    receive(cf, CALL(DISPATCH, .from = DISPATCH_PUBLIC, .headers = "Answer-Mode: Auto",
                     .info = "session-type=prearranged emergency-ind=false mcptt-access-token=t "
                             "mcptt-client-id=" CLIENT_ID " later-feature=kept"));
    assert_decision(cf, "accept", "10.1.1.4.2");
    assert_sends(cf, "INVITE INVITE");
    assert_media(cf, "reserve reserve reserve");
    const struct sip *invite = sent_to(cf, "INVITE", ENGINE2);
    assert_text(invite->uri, TERMINATING);
    assert_text(header_uri(invite, "P-Asserted-Identity"), CONTROLLING);
    assert_text(header_uri(invite, "Referred-By"), DISPATCH_PUBLIC);
    assert_header_has(invite, "Contact", FEATURE_TAGS ";isfocus");
    assert_header_has(invite, "Accept-Contact", "+g.3gpp.mcptt;require;explicit");
    assert_header_has(invite, "Accept-Contact", ICSI_TAG ";require;explicit");
    assert_header(invite, "P-Asserted-Service", ICSI);
    assert_header_has(invite, "Supported", "timer");
    assert_header(invite, "Session-Expires", "1800");
    assert_header(invite, "Answer-Mode", "Auto");
    assert_header(invite, "Max-Forwards", "69");
    assert_header(invite, "Resource-Priority", NULL);
    assert_info(invite, "session-type", "prearranged");
    assert_info(invite, "mcptt-calling-user-id", DISPATCH);
    assert_info(invite, "mcptt-calling-group-id", FIREGROUND);
    assert_info(invite, "later-feature", "kept");
    assert_info(invite, "mcptt-access-token", NULL);
    assert_info(invite, "mcptt-client-id", NULL);
    assert_indicators(invite, "");
    assert_sdp(invite, "c=IN IP4 " OWN_ADDRESS);
    assert_sdp(invite, "m=audio 20008 RTP/AVP 97");
}

TEST(a_member_is_invited_at_their_own_function_and_a_private_caller_is_not_named)
{
    struct party *cf = fireground();
    set_member(cf, (mcptt_member){.mcptt_id = ENGINE1,
                                  .terminating = "sip:county@partner.example.org",
                                  .flags = MCPTT_MEMBER_AFFILIATED});
    receive(cf, CALL(DISPATCH, .headers = "Privacy: id"));
    const struct sip *invite = sent_to(cf, "INVITE", ENGINE1);
    assert_text(invite->uri, "sip:county@partner.example.org");
    assert_header(invite, "Referred-By", NULL);
}

/* 6.3.3.2.3.2. */
TEST(the_first_answer_answers_the_caller)
{
    struct call call =
        ringing_on(fireground(), CALL(DISPATCH, .headers = "Supported: timer"), &ladder1);
    assert_sends(call.cf, "");
    receive(call.cf,
            RESPONSE(call.engine1, 200, .sdp = SDP(40000), .headers = "Warning: 399 a \"hello\""));
    assert_reason(call.cf, "established");
    assert_sends(call.cf, "ACK 200");
    assert_media(call.cf, "start start");
    assert_text(media_nth(call.cf, "start", 0)->user, ENGINE1);
    assert_text(media_nth(call.cf, "start", 1)->group, FIREGROUND);
    assert_number(media_nth(call.cf, "start", 1)->remote_speech_port, 30000);
    const struct sip *ok = sent(call.cf, "200");
    assert_text(header_uri(ok, "Contact"), call.identity);
    assert_header_has(ok, "Contact", ";isfocus");
    assert_text(header_uri(ok, "P-Asserted-Identity"), CONTROLLING);
    assert_header(ok, "Require", "timer");
    assert_header_has(ok, "Session-Expires", "refresher=uac");
    assert_header(ok, "Warning", "399 a \"hello\"");
    assert_sdp(ok, "m=audio 20000 RTP/AVP 97");
}

TEST(the_caller_waits_for_the_minimum_number_to_start)
{
    struct call call = ringing(FIREGROUND_WITH(.min_to_start = 2));
    answer(call.cf, call.engine1);
    assert_sends(call.cf, "ACK");
    answer(call.cf, call.engine2);
    assert_sends(call.cf, "ACK 200");
}

TEST(a_member_who_has_answered_and_left_still_counts_for_the_minimum)
{
    struct call call = ringing(FIREGROUND_WITH(.min_to_start = 2));
    answer(call.cf, call.engine1);
    receive(call.cf, WITHIN(call.engine1, "BYE"));
    answer(call.cf, call.engine2);
    assert_sends(call.cf, "ACK 200");
}

TEST(a_call_that_cannot_reach_its_minimum_is_abandoned)
{
    struct call call = ringing(FIREGROUND_WITH(.min_to_start = 2));
    answer(call.cf, call.engine1);
    receive(call.cf, RESPONSE(call.engine2, 486));
    receive(call.cf, RESPONSE(ladder1, 486));
    assert_rejected(call.cf, 480, 112);
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(an_unconfirmed_answer_starts_the_call_only_with_media_buffering)
{
    struct call call = ringing(fireground());
    receive(call.cf, RESPONSE(call.engine1, 183,
                              .headers = "P-Answer-State: Unconfirmed\nRequire: 100rel\nRSeq: 1"));
    assert_sends(call.cf, "PRACK");
    call.cf->config.options = MCPTT_OPTION_MEDIA_BUFFERING;
    receive(call.cf, RESPONSE(call.engine2, 183));
    assert_sends(call.cf, "");
    receive(call.cf, RESPONSE(call.engine2, 183, UNCONFIRMED));
    assert_header(settle(call.cf), "P-Answer-State", "Unconfirmed");

    receive(call.cf, RESPONSE(call.engine1, 480));
    receive(call.cf, RESPONSE(call.engine2, 480));
    assert_sends(call.cf, "");
    receive(call.cf, RESPONSE(ladder1, 480));
    assert_sends(call.cf, "BYE");
    confirm_release(call.cf);
    assert_nothing_left(call.cf);
}

TEST(no_kind_of_failure_of_one_member_stops_the_others)
{
    struct call call = ringing(fireground());
    time_out(call.cf, ladder1);
    assert_sends(call.cf, "CANCEL");               /* it has rung */
    receive(call.cf, RESPONSE(call.engine2, 200)); /* without an SDP answer */
    assert_sends(call.cf, "ACK BYE");
    answer(call.cf, call.engine1);
    assert_sends(call.cf, "ACK 200");
    assert_number(state_of(call.cf).participants, 2);
}

TEST(when_all_refuse_the_caller_gets_the_best_failure)
{
    static const unsigned cases[][4] = {{486, 480, 403, 486},
                                        {404, 603, 600, 603},
                                        {503, 486, 486, 500},
                                        {404, 486, 486, 404},
                                        {302, 401, 408, 480}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct call call = ringing(fireground());
        receive(call.cf, RESPONSE(call.engine1, cases[i][0]));
        receive(call.cf, RESPONSE(call.engine2, cases[i][1]));
        receive(call.cf, RESPONSE(ladder1, cases[i][2]));
        assert_rejected(call.cf, cases[i][3], 0);
        assert_nothing_left(call.cf);
    }
}

TEST(the_warning_of_that_failure_goes_with_it)
{
    struct call call = ringing(fireground());
    receive(call.cf, RESPONSE(call.engine1, 480, .headers = "Warning: 399 a \"110 declined\""));
    receive(call.cf, RESPONSE(call.engine2, 486));
    receive(call.cf, RESPONSE(ladder1, 486));
    assert_rejected(call.cf, 480, 110);
}

TEST(a_cancel_withdraws_every_invitation)
{
    const char *invite = CALL(DISPATCH);
    struct call call = ringing_on(fireground(), invite, &ladder1);
    receive(call.cf, cancel_of(invite));
    assert_reason(call.cf, "cancelled");
    assert_sends(call.cf, "200 487 CANCEL CANCEL CANCEL");
    receive(call.cf, RESPONSE(call.engine1, 487));
    answer(call.cf, call.engine2); /* it has crossed the CANCEL */
    assert_sends(call.cf, "ACK BYE");
    confirm_release(call.cf);
    expire(call.cf, call.cf->timers->name); /* LADDER1 stays silent */
    assert_nothing_left(call.cf);
}

TEST(a_members_own_invite_takes_the_place_of_their_invitation)
{
    struct call call = awaiting_ladder1(0);
    receive(call.cf, CALL(LADDER1));
    assert_sends(call.cf, "CANCEL 200 200");
    assert_text(running_timer(call.cf, "TNG1") ? "runs" : NULL, NULL);
    assert_number(state_of(call.cf).participants, 2);
}

TEST(a_caller_who_calls_again_joins_the_session_that_exists)
{
    struct call call = awaiting_ladder1(0);
    const char *again = CALL(DISPATCH);
    receive(call.cf, again);
    assert_sends(call.cf, "480 200"); /* the 480 is the first INVITE's */
    assert_contains(header(sent_on(call.cf, "200", parsed(again)), "Warning"), "123");
}

/* 6.3.3.3. */
TEST(the_caller_waits_for_required_members_while_tng1_runs)
{
    struct call call = awaiting_ladder1(0);
    assert_number(running_timer(call.cf, "TNG1")->due_ms - call.cf->context.now_ms, 7000);
    call.cf->config.options = MCPTT_OPTION_MEDIA_BUFFERING;
    receive(call.cf, RESPONSE(call.engine1, 183, UNCONFIRMED));
    assert_sends(call.cf, "");
    answer(call.cf, call.engine1);
    assert_sends(call.cf, "ACK");
    answer(call.cf, ladder1);
    assert_header(sent(call.cf, "200"), "Warning", NULL);
    assert_null(running_timer(call.cf, "TNG1"));
}

TEST(after_tng1_the_call_proceeds_with_warning_111)
{
    struct call call = awaiting_ladder1(0);
    answer(call.cf, call.engine1);
    expire(call.cf, "TNG1");
    assert_decision(call.cf, "accept", "6.3.3.3");
    assert_header_has(sent(call.cf, "200"), "Warning", "\"111 ");
    answer(call.cf, ladder1);
    assert_number(state_of(call.cf).participants, 3);
}

TEST(after_tng1_the_minimum_number_is_still_awaited)
{
    struct call call = awaiting_ladder1(0);
    expire(call.cf, "TNG1");
    assert_sends(call.cf, "");
    answer(call.cf, call.engine1);
    assert_header_has(sent(call.cf, "200"), "Warning", "\"111 ");
}

TEST(after_tng1_the_call_is_abandoned_by_policy)
{
    struct call call = awaiting_ladder1(MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED);
    answer(call.cf, call.engine1);
    expire(call.cf, "TNG1");
    assert_rejected(call.cf, 480, 112);
    assert_sends(call.cf, "480 CANCEL BYE CANCEL");
    confirm_release(call.cf);
    receive(call.cf, RESPONSE(call.engine2, 487));
    receive(call.cf, RESPONSE(ladder1, 487));
    assert_nothing_left(call.cf);
}

TEST(a_required_members_refusal_after_tng1_leaves_the_caller_waiting)
{
    struct call call = awaiting_ladder1(MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED);
    expire(call.cf, "TNG1");
    receive(call.cf, RESPONSE(ladder1, 486));
    assert_sends(call.cf, "");
    answer(call.cf, call.engine1);
    assert_rejected(call.cf, 480, 112);
}

TEST(a_required_members_refusal_is_passed_on_by_policy)
{
    struct call call = awaiting_ladder1(MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED);
    receive(call.cf, RESPONSE(ladder1, 486));
    assert_rejected(call.cf, 486, 112);
    assert_sends(call.cf, "486 CANCEL CANCEL");
    assert_contains(header(sent(call.cf, "486"), "Warning"), "required group member not");
    assert_null(running_timer(call.cf, "TNG1"));
}

TEST(the_participant_limit_cuts_the_list_and_required_members_come_first)
{
    struct party *cf = FIREGROUND_WITH(.max_participants = 2);
    flag_member(cf, LADDER1, MCPTT_MEMBER_REQUIRED);
    receive(cf, CALL(DISPATCH));
    assert_sends(cf, "INVITE");
    assert_number(timer_action(cf, "+TNG1")->duration_ms, 30000);
    answer(cf, sent_to(cf, "INVITE", LADDER1));
    assert_header_has(sent(cf, "200"), "Warning", "\"122 ");
}

TEST(members_cut_from_an_emergency_call_get_a_message)
{
    struct party *cf = FIREGROUND_WITH(.max_participants = 2);
    receive(cf, CALL(DISPATCH, .info = "emergency-ind=true"));
    assert_sends(cf, "INVITE MESSAGE MESSAGE");
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "emergency=true");
}

TEST(a_call_with_room_for_the_caller_alone_is_refused)
{
    struct party *cf = fireground();
    cf->context.port_count = 4;
    receive(cf, CALL(DISPATCH));
    assert_rejected(cf, 480, 112);
    assert_nothing_left(cf);
}
