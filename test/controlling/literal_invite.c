/* 10.1.1.4.1.1, 10.1.1.4.2, 10.1.1.4.5.1 and the clauses of 6.3 that they use, against a peer that
 * follows the text. */
#include "controlling/literal.h"

static const struct sip *ladder1;

static const char *two_codecs(void)
{
    return replaced(SDP(30000), "97\ni=speech",
                    "8 97 98\na=rtpmap:8 PCMA/8000\na=rtpmap:98 EVS/16000\na=label:1\n"
                    "a=ssrc:4711 cname:radio\na=rtcp-mux\na=sendonly");
}

TEST(clause_6_3_3_1_1_the_offer_keeps_the_speech_attributes_and_the_acceptable_codecs)
{
    struct party *cf = fireground();
    cf->config.codecs = "AMR-WB,EVS";
    struct call call = ringing_on(cf, PREARRANGED(DISPATCH, .sdp = two_codecs()), &ladder1);
    assert_sdp(call.engine1, "m=audio 20004 RTP/AVP 97 98");
    assert_sdp(call.engine1, "a=rtpmap:98 EVS/16000");
    assert_sdp(call.engine1, "a=label:1");
    assert_sdp(call.engine1, "a=ssrc:4711 cname:radio");
    assert_sdp(call.engine1, "a=rtcp-mux");
    assert_lacks(part(call.engine1, "sdp"), "PCMA");
    assert_lacks(part(call.engine1, "sdp"), "sendonly");

    answer(cf, call.engine1);
    receive(cf, RESPONSE(ladder1, 486));
    affiliate(cf, LADDER1, true); /* step 2: a user who is added gets the codec in use */
    assert_contains(part(sent(cf, "INVITE"), "sdp"), "RTP/AVP 97\r");
    assert_sdp(sent(cf, "INVITE"), "a=label:1");
}

TEST(clause_6_3_3_1_9_step_2_a_reinvite_offers_only_the_codec_that_the_member_has_chosen)
{
    struct party *cf = fireground();
    cf->config.codecs = "AMR-WB,EVS";
    struct call call = ringing_on(cf, PREARRANGED(DISPATCH, .sdp = two_codecs()), &ladder1);
    answer(cf, call.engine1);
    call.dispatch = settle(cf);
    receive(cf, REINVITE(call.dispatch, RAISES_EMERGENCY));
    assert_sdp(sent_on(cf, "INVITE", call.engine1), "m=audio 20004 RTP/AVP 97");
    assert_sdp(sent_on(cf, "INVITE", call.engine1), "a=fmtp:MCPTT mc_queueing;mc_priority=5");
    assert_sdp(sent_on(cf, "INVITE", call.engine1), "a=label:1");
}

TEST(clause_6_3_3_2_1_step_2c_an_implicit_floor_request_is_answered_with_its_ssrc)
{
    const char *asking = replaced(replaced(SDP(30000), "i=speech", "a=ssrc:4711 cname:radio"),
                                  "mc_priority=5", "mc_priority=5;mc_implicit_request");
    struct call call = ringing_on(fireground(), PREARRANGED(DISPATCH, .sdp = asking), &ladder1);
    answer(call.cf, call.engine1);
    assert_contains(part(settle(call.cf), "sdp"), "mc_ssrc=4711");
    receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
    assert_lacks(part(sent(call.cf, "INVITE"), "sdp"), "mc_ssrc");
    receive(call.cf, PREARRANGED(LADDER1, .sdp = asking));
    assert_lacks(part(sent(call.cf, "200"), "sdp"), "mc_ssrc");
}

TEST(clause_6_3_3_1_2_step_10_answer_mode_is_not_copied_beside_priv_answer_mode)
{
    struct party *cf = fireground();
    receive(cf, PREARRANGED(DISPATCH, .headers = "Priv-Answer-Mode: Auto\nAnswer-Mode: Manual"));
    assert_header(sent(cf, "INVITE"), "Priv-Answer-Mode", "Auto");
    assert_header(sent(cf, "INVITE"), "Answer-Mode", NULL);
}

TEST(clause_6_3_3_1_2_step_5_a_servers_identity_is_not_passed_on_as_the_referrer)
{
    struct party *cf = fireground();
    receive(cf, PREARRANGED(DISPATCH));
    assert_header(sent(cf, "INVITE"), "Referred-By", NULL);
    assert_text(header_uri(sent(cf, "INVITE"), "P-Asserted-Identity"), CONTROLLING);
    cf = fireground();
    cf->config.options = MCPTT_OPTION_ASSERT_OWN_IDENTITY;
    receive(cf, CALL(DISPATCH, .from = DISPATCH_PUBLIC));
    assert_header(sent(cf, "INVITE"), "Referred-By", NULL);
}

TEST(clause_6_3_3_1_2_a_location_goes_to_the_members_only_with_a_call_for_help)
{
    struct party *cf = fireground();
    receive(cf, PREARRANGED(DISPATCH, WITH_LOCATION));
    assert_text(part(sent(cf, "INVITE"), LOCATION_PART), NULL);
    cf = fireground();
    receive(cf, PREARRANGED(DISPATCH, RAISES_PERIL, WITH_LOCATION));
    assert_text(part(sent(cf, "INVITE"), LOCATION_PART), LOCATION);
}

TEST(clause_6_3_3_1_14_the_sender_of_a_refused_emergency_is_notified_of_their_alert)
{
    struct party *cf = FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_ALERT);
    receive(cf, PREARRANGED(ENGINE1, RAISES_ALERT_TOO));
    assert_step(cf, "10.1.1.4.2", "10");
    assert_sends(cf, "403 MESSAGE MESSAGE MESSAGE MESSAGE");
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "alert=true");
    assert_info(sent_to(cf, "MESSAGE", ENGINE1), "mcptt-calling-user-id", ENGINE1);
    assert_info(sent_to(cf, "MESSAGE", ENGINE1), "alert-ind-rcvd", NULL);
}

TEST(clause_10_1_1_4_2_step_14g_i_the_sender_of_a_refused_call_is_notified_of_their_emergency)
{
    struct party *cf = FIREGROUND_WITH(.min_affiliated = 5);
    receive(cf, PREARRANGED(ENGINE1, RAISES_EMERGENCY));
    assert_rejected(cf, 480, 112);
    assert_indicators(sent_to(cf, "MESSAGE", ENGINE1), "emergency=true");
    assert_indicators(sent_to(cf, "MESSAGE", DISPATCH), "emergency=true");
}

TEST(clause_6_3_3_2_3_2_steps_7_to_10_the_200_has_every_warning_and_option_tag)
{
    struct call call = ringing_on(fireground(), PREARRANGED(DISPATCH), &ladder1);
    receive(call.cf, RESPONSE(call.engine2, 183, .headers = "Warning: 399 a \"149 pending\""));
    receive(call.cf, RESPONSE(ladder1, 480, .headers = "Warning: 399 a \"110 declined\""));
    receive(call.cf, RESPONSE(call.engine2, 480, .headers = "Warning: 399 a \"110 declined\""));
    answer(call.cf, call.engine1);
    assert_header(sent(call.cf, "200"), "Warning", "399 a \"110 declined\"");
    assert_header_has(sent(call.cf, "200"), "Supported", "norefersub, tdialog, explicitsub, nosub");
}

TEST(clause_6_3_3_2_4_step_4a_the_body_of_a_bye_that_ends_the_call_is_copied)
{
    struct call call = call_on(fireground());
    receive(call.cf, WITHIN(call.dispatch, "BYE"));
    receive(call.cf, WITHIN(call.engine1, "BYE", .info = "later-feature=kept"));
    assert_info(sent(call.cf, "BYE"), "later-feature", "kept");
}

static struct call awaiting_ladder1(uint64_t policy, const char *invite)
{
    struct party *cf = FIREGROUND_WITH(.policy = policy);
    flag_member(cf, LADDER1, MCPTT_MEMBER_REQUIRED);
    struct call call = ringing_on(cf, invite, &ladder1);
    answer(cf, call.engine1);
    return call;
}

TEST(clause_6_3_3_3_tng1_runs_on_after_a_required_members_failure_until_all_have_responded)
{
    for (int expires = 0; expires <= 1; expires++) {
        struct call call = awaiting_ladder1(0, PREARRANGED(DISPATCH));
        receive(call.cf, RESPONSE(ladder1, 486));
        assert_sends(call.cf, "");
        if (expires)
            expire(call.cf, "TNG1");
        else
            answer(call.cf, call.engine2);
        assert_header_has(sent(call.cf, "200"), "Warning", "\"111 ");
        assert_null(running_timer(call.cf, "TNG1"));
    }
}

TEST(clause_6_3_3_3_tng1_runs_on_in_an_emergency_call_too)
{
    struct call call = awaiting_ladder1(0, PREARRANGED(DISPATCH, RAISES_EMERGENCY));
    receive(call.cf, RESPONSE(ladder1, 486));
    assert_sends(call.cf, "MESSAGE");
    answer(call.cf, call.engine2);
    assert_header_has(sent(call.cf, "200"), "Warning", "\"111 ");
}

TEST(clause_6_3_3_3_the_caller_waits_for_every_response_although_too_few_can_answer)
{
    struct call call =
        ringing_on(FIREGROUND_WITH(.min_to_start = 4), PREARRANGED(DISPATCH), &ladder1);
    answer(call.cf, call.engine1);
    answer(call.cf, call.engine2);
    assert_sends(call.cf, "ACK");
    answer(call.cf, ladder1);
    assert_rejected(call.cf, 480, 112);
}

TEST(clause_6_4_a_user_who_joins_with_an_emergency_makes_no_implicit_floor_request)
{
    struct call call = call_on(fireground());
    receive(call.cf,
            PREARRANGED(LADDER1, RAISES_EMERGENCY,
                        .sdp = replaced(SDP(30000), "mc_queueing", "mc_implicit_request")));
    assert_lacks(part(sent(call.cf, "200"), "sdp"), "mc_implicit_request");
}

TEST(clause_10_1_1_4_2_step_12a_an_indication_may_have_either_value)
{
    struct party *cf = fireground();
    receive(cf, PREARRANGED(DISPATCH, .info = "emergency-ind=false",
                            .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_header(sent(cf, "INVITE"), "Resource-Priority", NULL);
    assert_condition(cf, "normal");
}

TEST(clause_10_1_1_4_5_1_a_rejoin_is_not_refused_for_the_group_or_its_resource_priority)
{
    struct call call = call_on(fireground());
    call.cf->context.group = FIREGROUND_WITH(.policy = MCPTT_GROUP_DISABLED)->group;
    join(call.cf, group_request("INVITE", call.identity, LADDER1,
                                FIELDS(.headers = PRIORITY(EMERGENCY_PRIORITY))));
    assert_header(sent(call.cf, "INVITE"), "Resource-Priority", NORMAL_PRIORITY);
}

TEST(clause_6_3_3_3_the_response_of_a_required_member_is_forwarded)
{
    struct call call =
        awaiting_ladder1(MCPTT_GROUP_ABANDON_WITHOUT_REQUIRED, PREARRANGED(DISPATCH));
    receive(call.cf, RESPONSE(ladder1, 404));
    assert_rejected(call.cf, 404, 112);
}

TEST(clause_6_3_5_2_step_6_a_regrouped_group_takes_no_call)
{
    struct party *cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_REGROUPED | MCPTT_GROUP_DISABLED);
    receive(cf, PREARRANGED(ENGINE1));
    assert_rejected(cf, 403, 148);
    cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_REGROUPED, .type = MCPTT_CALL_CHAT);
    receive(cf, CHAT(ENGINE1));
    assert_rejected(cf, 403, 148);
    assert_nothing_left(cf);
}

TEST(clause_10_1_1_4_1_1_step_6_an_ordinary_call_into_an_emergency_has_only_its_priority)
{
    struct party *cf = after_unanswered(PREARRANGED(ENGINE1, RAISES_ALERT_TOO));
    receive(cf, PREARRANGED(DISPATCH));
    assert_sends(cf, "INVITE INVITE INVITE");
    const struct sip *invite = sent_to(cf, "INVITE", ENGINE1);
    assert_info(invite, "mcptt-calling-user-id", DISPATCH);
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_indicators(invite, "");
    assert_text(part(invite, LOCATION_PART), NULL);
}

TEST(clause_10_1_1_4_1_1_step_6_a_member_who_does_not_know_of_the_emergency_gets_its_message)
{
    struct party *cf = after_unanswered(PREARRANGED(ENGINE1, RAISES_EMERGENCY));
    affiliate(cf, LADDER1, true);
    receive(cf, RESPONSE(sent(cf, "MESSAGE"), 480));
    receive(cf, PREARRANGED(DISPATCH));
    assert_sends(cf, "INVITE INVITE INVITE MESSAGE");
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "emergency=true");
    assert_info(sent_to(cf, "MESSAGE", LADDER1), "mcptt-calling-user-id", ENGINE1);
}

TEST(clause_10_1_1_4_1_1_step_6b_ii_an_earlier_alert_is_not_restated)
{
    struct party *cf = fireground();
    receive(cf, literal_message(ENGINE1, "alert-ind=true"));
    receive(cf, PREARRANGED(ENGINE1, RAISES_EMERGENCY));
    assert_indicators(sent(cf, "INVITE"), "emergency=true alert=false");
    assert_number(state_of(cf).alerts, 1);
}

TEST(clause_10_1_1_4_1_1_step_6c_an_emergency_call_ends_an_imminent_peril)
{
    struct party *cf = after_unanswered(PREARRANGED(ENGINE1, RAISES_PERIL));
    receive(cf, PREARRANGED(ENGINE2, RAISES_EMERGENCY));
    assert_indicators(sent(cf, "INVITE"), "emergency=true alert=false imminentperil=false");
}

TEST(clause_10_1_1_4_1_1_step_7_an_ordinary_call_into_an_imminent_peril_names_its_caller)
{
    struct party *cf = after_unanswered(PREARRANGED(ENGINE1, RAISES_PERIL));
    receive(cf, PREARRANGED(DISPATCH));
    assert_info(sent(cf, "INVITE"), "mcptt-calling-user-id", DISPATCH);
    assert_indicators(sent(cf, "INVITE"), "imminentperil=true");
}

TEST(clause_10_1_1_4_2_steps_4_and_5_come_in_their_order)
{
    struct party *cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_PRECONFIGURED_ONLY);
    receive(cf, PREARRANGED(STRANGER, .info = "emergency-ind=true imminentperil-ind=true"));
    assert_rejected(cf, 403, 150);
    receive(cf, PREARRANGED(STRANGER));
    assert_rejected(cf, 403, 116);
    receive(cf, PREARRANGED(ENGINE1));
    assert_rejected(cf, 403, 167);
}

TEST(clause_10_1_1_4_2_step_12b_the_priority_of_an_imminent_peril_is_refused_in_an_emergency)
{
    struct party *cf = after_unanswered(PREARRANGED(ENGINE1, RAISES_EMERGENCY));
    receive(cf, PREARRANGED(DISPATCH, .headers = PRIORITY(PERIL_PRIORITY)));
    assert_rejected(cf, 403, 0);
    assert_step(cf, "10.1.1.4.2", "12");
}

TEST(clause_10_1_1_4_2_step_12_one_value_may_serve_both_priorities)
{
    struct party *cf = after_unanswered(PREARRANGED(ENGINE1, RAISES_EMERGENCY));
    cf->config.imminent_peril_priority = EMERGENCY_PRIORITY;
    receive(cf, PREARRANGED(DISPATCH, .headers = PRIORITY(EMERGENCY_PRIORITY)));
    assert_reason(cf, "call-started");
}

TEST(clause_10_1_1_4_2_steps_15f_iv_and_15g_iii_each_join_with_an_indicator_is_notified)
{
    for (int is_peril = 0; is_peril <= 1; is_peril++) {
        struct call call = call_on(fireground());
        struct fields fields = is_peril ? FIELDS(RAISES_PERIL) : FIELDS(RAISES_EMERGENCY);
        receive(call.cf, literal_invite("prearranged", LADDER1, fields));
        receive(call.cf, WITHIN(settle(call.cf), "BYE"));
        receive(call.cf, literal_invite("prearranged", LADDER1, fields));
        assert_step(call.cf, "10.1.1.4.2", is_peril ? "15g iii" : "15f iv");
        assert_sends(call.cf, "MESSAGE MESSAGE MESSAGE 200");
        assert_indicators(sent(call.cf, "MESSAGE"),
                          is_peril ? "imminentperil=true" : "emergency=true");
    }
}

TEST(clause_10_1_1_4_5_1_step_6_comes_before_the_check_of_affiliation)
{
    struct call call = call_on(fireground());
    receive(call.cf, group_request("INVITE", call.identity, STRANGER, FIELDS()));
    assert_rejected(call.cf, 403, 121);
    assert_step(call.cf, "10.1.1.4.5.1", "6");
}

TEST(clause_10_1_1_4_6_late_entry_has_the_callers_answer_mode_and_body)
{
    struct party *cf = fireground();
    affiliate(cf, LADDER1, false);
    receive(cf, PREARRANGED(DISPATCH, .headers = "Answer-Mode: Auto;require",
                            .info = "later-feature=kept functional-alias-URI=" STATION));
    affiliate(cf, LADDER1, true);
    assert_header(sent(cf, "INVITE"), "Answer-Mode", "Auto;require");
    assert_info(sent(cf, "INVITE"), "later-feature", "kept");
    assert_info(sent(cf, "INVITE"), "functional-alias-URI", STATION);
}

TEST(clause_10_1_1_4_2_the_200_after_an_unconfirmed_183_warns_of_a_group_beyond_the_limit)
{
    struct party *cf = FIREGROUND_WITH(.max_participants = 3);
    cf->config.options = MCPTT_OPTION_MEDIA_BUFFERING;
    affiliate(cf, LADDER1, false);
    receive(cf, PREARRANGED(DISPATCH));
    receive(cf, RESPONSE(sent(cf, "INVITE"), 183, .headers = "P-Answer-State: Unconfirmed"));
    assert_header_has(sent(cf, "200"), "Warning", "\"122 ");
}

TEST(a_member_whose_participating_function_has_only_sent_a_183_is_notified_when_the_call_ends)
{
    struct party *cf = fireground();
    const char *invite = PREARRANGED(DISPATCH, RAISES_EMERGENCY);
    receive(cf, invite);
    receive(cf, RESPONSE(sent_to(cf, "INVITE", LADDER1), 183));
    receive(cf, cancel_of(invite));
    assert_indicators(sent_to(cf, "MESSAGE", LADDER1), "emergency=true");
}

TEST(clause_6_3_3_1_17_an_alert_without_an_emergency_reaches_the_members)
{
    struct party *cf = fireground();
    receive(cf, PREARRANGED(ENGINE1, .info = "emergency-ind=false alert-ind=true", WITH_LOCATION));
    assert_sends(cf, "MESSAGE MESSAGE MESSAGE INVITE INVITE INVITE");
    assert_indicators(sent(cf, "INVITE"), "alert=true");
    assert_indicators(sent(cf, "MESSAGE"), "alert=true");
    assert_text(part(sent(cf, "MESSAGE"), LOCATION_PART), LOCATION);
    assert_condition(cf, "normal");
}

TEST(clause_10_1_1_4_2_step_15k_an_unauthorised_alert_without_an_emergency_gets_149)
{
    struct call call = call_on(FIREGROUND_WITH(.allow = MCPTT_ALLOW_EMERGENCY_CALL));
    assert_header_has(join(call.cf, PREARRANGED(LADDER1, .info = "alert-ind=true")), "Warning",
                      "\"149 ");
    assert_indicators(sent(call.cf, "INFO"), "alert=false");
    assert_number(state_of(call.cf).alerts, 0);
}

TEST(clause_6_3_3_1_2_step_11_no_indicator_reaches_the_members_as_an_extension)
{
    const char *const names[] = {"adhoc-emergency-ind", "emergency-ind-rcvd", "emergency-ind",
                                 "alert-ind"};
    for (size_t i = 0; i < LENGTH(names); i++) {
        struct party *cf = fireground();
        const char *body = info_document("session-type=prearranged mcptt-request-uri=" FIREGROUND
                                         " mcptt-calling-user-id=" DISPATCH " later-feature=kept");
        body = replaced(body, "</anyExt>", text("<%s>true</%s></anyExt>", names[i], names[i]));
        receive(cf, REQUEST("INVITE", CONTROLLING, .headers = ACCEPT_CONTACT, .sdp = SDP(30000),
                            .info = body));
        assert_lacks(sent(cf, "INVITE")->wire, names[i]);
    }
}

TEST(clause_6_3_8_1_conditions_3_and_4_apply_again_when_the_emergency_has_ended)
{
    for (int by_initiator = 0; by_initiator <= 1; by_initiator++) {
        struct call call =
            call_on(by_initiator ? FIREGROUND_WITH(.policy = MCPTT_GROUP_END_WITH_INITIATOR)
                                 : FIREGROUND_WITH(.min_affiliated = 4));
        receive(call.cf, REINVITE(call.engine1, RAISES_EMERGENCY));
        settle(call.cf);
        affiliate(call.cf, DISPATCH, false);
        assert_number(state_of(call.cf).participants, 2);
        receive(call.cf, REINVITE(call.engine1, CANCELS("emergency-ind=false")));
        assert_number(state_of(call.cf).participants, 0);
        assert_indicators(sent_on(call.cf, "INVITE", call.engine2), "emergency=false");
    }
}
