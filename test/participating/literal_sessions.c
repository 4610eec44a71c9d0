/* Clause 8, and chat calls in a pre-established session, with peers that send only what the text
 * requires. */
#include "participating/flows.h"

#define URGENT "Resource-Priority: " EMERGENCY_PRIORITY
#define CHAT_EMERGENCY                                                                             \
    TO_ENGINE1 " mcptt-calling-group-id=" STATION " emergency-ind=true alert-ind=false"

static struct party *with_chat_group(void)
{
    struct party *pf = participating();
    set_group(pf, (mcptt_group_config){.id = STATION, .type = MCPTT_CALL_CHAT});
    return pf;
}

TEST(clause_10_1_2_3_1_3_a_chat_call_is_a_plain_invite)
{
    struct party *pf = with_chat_group();
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.info = CHAT_EMERGENCY, .headers = URGENT));
    assert_sends(pf, "INVITE");
    assert_decision(pf, "forward", "10.1.2.3.1.3");
    assert_header(invite, "Answer-Mode", NULL);
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_header(client_answers(pf, invite), "P-Answer-State", NULL);
}

TEST(clause_10_1_2_3_2_2_a_chat_emergency_keeps_the_pre_established_session)
{
    struct party *pf = with_chat_group();
    const struct sip *session = PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.info = CHAT_EMERGENCY, .headers = URGENT));
    assert_decision(pf, "reinvite", "10.1.2.3.2.2");
    assert_same_dialog(reinvite, session);
    assert_header(reinvite, "Replaces", NULL);
    assert_header(reinvite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_info(reinvite, "emergency-ind", "true");
    assert_sdp(reinvite, "m=audio 20000 RTP/AVP 97");
    receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    assert_number(media_action(pf, "connect")->call_type, MCPTT_CALL_CHAT);
    const struct sip *ok = sent(pf, "200");
    receive(pf, ack_of(ok));
    hang_up(pf, ok);
    assert_idle(pf);
}

TEST(a_chat_call_whose_session_is_lost_is_a_plain_invite)
{
    struct party *pf = with_chat_group();
    PRE_ESTABLISH(pf);
    const struct sip *invite = pass_on(
        pf, RESPONSE(pass_on(pf, FROM_FOCUS(.info = CHAT_EMERGENCY, .headers = URGENT)), 481));
    assert_text(tag(invite, "To"), NULL);
    assert_header(invite, "Answer-Mode", NULL);
    assert_info(invite, "emergency-ind", "true");
}

TEST(clause_6_3_2_2_2_2_step_4a_the_answer_stays_within_the_sessions_values)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.sdp = replaced(FOCUS_SDP, "mc_priority=5", "mc_priority=9")));
    assert_sdp(sent(pf, "200"), "a=fmtp:MCPTT mc_queueing;mc_priority=5");
}

TEST(clause_8_3_2_1_an_idle_session_takes_a_new_offer)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, WITHIN(session, "UPDATE", .sdp = PCMU_SDP));
    assert_rejected(pf, 488, 0);
    receive(pf, WITHIN(session, "INVITE", .sdp = SDP(41000), .info = "mcptt-client-id=" CLIENT_ID));
    assert_header(sent(pf, "200"), "Contact", header(session, "Contact"));
    assert_number(media_action(pf, "update")->remote_speech_port, 41000);
}

TEST(clause_8_3_2_2_an_idle_session_is_offered_the_present_address_and_codec)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    pf->context.media_address = "192.0.2.2";
    pf->config.codecs = "EVS/16000";
    COMMAND(pf, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED);
    assert_decision(pf, "reinvite", "8.3.2.2");
    assert_media(pf, "");
    const struct sip *reinvite = sent(pf, "INVITE");
    assert_same_dialog(reinvite, session);
    assert_sdp(reinvite, "c=IN IP4 192.0.2.2");
    assert_sdp(reinvite, "a=rtpmap:98 EVS/16000");
    assert_non_null(sdp_line(reinvite, "m=application"));
    const char *answer =
        replaced(replaced(CLIENT_SDP, "AVP 97", "AVP 98"), "97 AMR-WB/16000/1", "98 EVS/16000");
    receive(pf, RESPONSE(reinvite, 200, .sdp = answer));
    assert_true(media_action(pf, "update")->codec_changed);
    assert_text(media_action(pf, "update")->local_address, "192.0.2.2");
}

TEST(clause_8_3_2_2_a_session_takes_no_call_while_its_offer_is_open)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    COMMAND(pf, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED);
    receive(pf, RESPONSE(sent(pf, "INVITE"), 491));
    expire(pf, "retry");
    const struct sip *reinvite = sent(pf, "INVITE");
    receive(pf, FROM_FOCUS());
    assert_decision(pf, "forward", "6.3.2.2.5.2");
    receive(pf, RESPONSE(reinvite, 488));
    assert_media(pf, "");
    assert_idle(pf);
    COMMAND(pf, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED);
    assert_reason(pf, "no-call");
}

TEST(clause_8_4_2_2_the_call_is_released_before_the_session)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    COMMAND(pf, MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED);
    assert_decision(pf, "originate", "8.4.2.2");
    assert_same_dialog(sent_nth(pf, "BYE", 0), call.focus);
    assert_same_dialog(sent_nth(pf, "BYE", 1), call.client);
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_group_call_uses_a_session_only_if_that_has_the_calls_first_codec)
{
    struct party *pf = participating();
    pf->config.codecs = "EVS/16000,AMR-WB/16000/1";
    PRE_ESTABLISH(pf);
    const char *offer = replaced(FOCUS_SDP, "97\ni=speech", "98 97\na=rtpmap:98 EVS/16000");
    receive(pf, FROM_FOCUS(.info = GROUP_CALL, .sdp = offer));
    assert_decision(pf, "forward", "6.3.2.2.5.2");
    receive(pf, FROM_FOCUS(.sdp = offer));
    assert_decision(pf, "accept", "6.3.2.2.5.3");
}

TEST(clause_11_1_1_3_1_3_step_5_a_reinvite_with_only_sdp_goes_to_the_focus)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    const struct sip *reinvite = pass_on(pf, WITHIN(call.client, "INVITE", .sdp = SDP(41000)));
    assert_same_dialog(reinvite, call.focus);
    assert_info(reinvite, "mcptt-calling-user-id", ENGINE1);
    assert_header_has(focus_answers(pf, reinvite), "Supported", "norefersub");
}

TEST(clause_10_1_2_3_1_4_step_2_a_reinvite_with_only_sdp_goes_to_the_client)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, CHAT_CALL);
    assert_same_dialog(pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = SDP(31000))), call.client);
}

TEST(clause_6_3_2_2_6_3_the_answer_has_the_attributes_of_the_clients_answer)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(reinvite, 200,
                         .sdp = replaced(CLIENT_SDP, "i=speech", "a=inactive\na=ptime:40")));
    assert_sdp(sent(pf, "200"), "a=inactive");
    assert_text(sdp_line(sent(pf, "200"), "a=ptime:"), "a=ptime:40");
}

TEST(clause_10_1_1_3_1_3_the_focuss_answer_goes_on_but_puts_no_session_on_hold)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, GROUP_CALL);
    const struct sip *reinvite = pass_on(pf, WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP));
    receive(pf, RESPONSE(reinvite, 200,
                         .sdp = replaced(FOCUS_SDP, "i=speech", "a=recvonly\na=ptime:40")));
    assert_text(sdp_line(sent(pf, "200"), "a=ptime:"), "a=ptime:40");
    assert_text(sdp_line(sent(pf, "200"), "a=recvonly"), NULL);
}
