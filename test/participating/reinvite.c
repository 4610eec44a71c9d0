/* re-INVITEs: to the client (10.1.2.3.1.3, 6.3.2.2.10) and from it (10.1.2.3.1.2). */
#include "participating/flows.h"

#define URGENT "Resource-Priority: " EMERGENCY_PRIORITY "\n"
#define UPGRADE(dialog, offer)                                                                     \
    WITHIN(dialog, "INVITE", .sdp = (offer), .headers = URGENT, WITH_LOCATION,                     \
           .info = "emergency-ind=true alert-ind=true mcptt-calling-user-id=" DISPATCH)

/* 10.1.2.3.1.3 steps 1 to 5, with the steps of 6.3.2.2.10 as numbered. */
TEST(a_reinvite_reaches_the_client_with_its_bodies_and_priority)
{
    static const char *const kinds[][2] = {
        {CHAT_CALL, "10.1.2.3.1.3"}, {GROUP_CALL, "10.1.1.3.6"}, {PRIVATE_CALL, "11.1.1.3.3"}};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        struct party *pf = participating();
        struct call call = terminating_call(pf, kinds[i][0]);
        const struct sip *reinvite = pass_on(pf, UPGRADE(call.focus, SDP(31000)));
        assert_decision(pf, "reinvite", kinds[i][1]);
        assert_header(reinvite, "Contact", header(call.client, "Contact")); /* 1 */
        assert_header(reinvite, "Session-Expires", "1800");                 /* 2 */
        assert_header(reinvite, "Supported", "tdialog, timer");             /* 3, 4 */
        assert_same_dialog(reinvite, call.client);                          /* 6 */
        assert_info(reinvite, "emergency-ind", "true");                     /* 7 */
        assert_info(reinvite, "mcptt-calling-user-id", DISPATCH);
        assert_text(part(reinvite, LOCATION_PART), LOCATION);
        assert_header(reinvite, "Resource-Priority", EMERGENCY_PRIORITY); /* 8 */
        assert_text(reinvite->uri, PEER_URI);
        assert_sdp(reinvite, "m=audio 20004 RTP/AVP 97");

        receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
        assert_decision(pf, "forward", kinds[i][1]);
        assert_sends(pf, "ACK 200");
        assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
        assert_media(pf, "update update");
        assert_number(media_nth(pf, "update", 1)->remote_speech_port, 31000);
        assert_number(media_action(pf, "update")->priority, MCPTT_PRIORITY_EMERGENCY);
    }
}

/* 10.1.2.3.1.3 step 3 and 6.3.2.2.10 step 1, as worded. */
TEST(literal_addressing_keeps_the_focus_contact)
{
    struct party *pf = participating();
    pf->config.options = MCPTT_OPTION_LITERAL_ADDRESSING;
    struct call call = terminating_call(pf, CHAT_CALL);
    const struct sip *reinvite =
        pass_on(pf, WITHIN(call.focus, "INVITE", .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_text(reinvite->uri, ENGINE1_PUBLIC);
    assert_header(reinvite, "Contact", FOCUS);
    assert_header(reinvite, "Resource-Priority", NULL);
}

static mcptt_priority priority_after(struct party *pf, struct call call, const char *info)
{
    const struct sip *reinvite =
        pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .info = info));
    receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    return media_action(pf, "update")->priority;
}

TEST(the_media_plane_follows_the_calls_priority)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    assert_number(priority_after(pf, call, "imminentperil-ind=true"),
                  MCPTT_PRIORITY_IMMINENT_PERIL);
    assert_number(priority_after(pf, call, "imminentperil-ind=false"), MCPTT_PRIORITY_NORMAL);
    assert_number(priority_after(pf, call, "emergency-ind=true"), MCPTT_PRIORITY_EMERGENCY);
    assert_number(priority_after(pf, call, "imminentperil-ind=false"), MCPTT_PRIORITY_EMERGENCY);
    assert_number(priority_after(pf, call, "emergency-ind=false"), MCPTT_PRIORITY_NORMAL);
}

TEST(an_overload_does_not_keep_a_reinvite_from_the_client)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, CHAT_CALL);
    pf->context.overloaded = true;
    receive(pf, UPGRADE(call.focus, FOCUS_SDP));
    assert_sends(pf, "INVITE");
}

TEST(a_reinvite_reaches_a_client_in_its_pre_established_session)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, CHAT_CALL);
    const char *sdp = replaced(replaced(FOCUS_SDP, "AVP 97", "AVP 99"), "map:97", "map:99");
    const struct sip *reinvite = pass_on(pf, UPGRADE(call.focus, sdp));
    assert_same_dialog(reinvite, call.client);
    assert_text(header_uri(reinvite, "Contact"), header_uri(call.client, "Contact"));
    assert_info(reinvite, "emergency-ind", "true");
    assert_header(reinvite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_sdp(reinvite, "m=audio 20000 RTP/AVP 97");
    assert_sdp(client_answers(pf, reinvite), "m=audio 20004 RTP/AVP 99");
}

/* 6.3.2.2.10 steps 7 and 8. */
TEST(in_a_pre_established_session_only_a_bare_offer_of_a_prearranged_call_ends_here)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, GROUP_CALL);
    receive(pf, WITHIN(call.focus, "INVITE", .sdp = SDP(31000)));
    assert_sends(pf, "200");
    assert_number(media_action(pf, "update")->remote_speech_port, 31000);
    const struct sip *reinvite =
        pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, .headers = URGENT));
    assert_header(reinvite, "Resource-Priority", EMERGENCY_PRIORITY);
    client_answers(pf, reinvite);
    reinvite = pass_on(pf, WITHIN(call.focus, "INVITE", .sdp = FOCUS_SDP, WITH_LOCATION));
    assert_text(part(reinvite, LOCATION_PART), LOCATION);
}

/* 10.1.2.3.1.2 steps 1 and 2, and note 1. */
TEST(a_clients_reinvite_is_refused_for_load_or_media)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, JOIN_CHAT);
    receive(pf, UPGRADE(call.client, PCMU_SDP));
    assert_rejected(pf, 488, 0);
    pf->context.overloaded = true;
    receive(pf, UPGRADE(call.client, CLIENT_SDP));
    assert_rejected(pf, 500, 0);
    assert_decision(pf, "reject", "10.1.2.3.1.2");
    assert_header(sent(pf, "500"), "Retry-After", "5");
    pf->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    receive(pf, UPGRADE(call.client, CLIENT_SDP));
    assert_sends(pf, "INVITE");
}

/* 10.1.2.3.1.2 steps 3, 4, 6 and 7, and those for a 2xx. */
TEST(a_clients_reinvite_goes_on_in_the_served_users_name)
{
    static const char *const kinds[][2] = {{JOIN_CHAT, "10.1.2.3.1.2"},
                                           {CALL_GROUP, "10.1.1.3.1.3"}};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        struct party *pf = participating();
        struct call call = originating_call(pf, kinds[i][0]);
        const struct sip *reinvite = pass_on(pf, UPGRADE(call.client, SDP(41000)));
        assert_decision(pf, "reinvite", kinds[i][1]);
        assert_text(reinvite->uri, FOCUS_URI);
        assert_info(reinvite, "mcptt-calling-user-id", ENGINE1);
        assert_header(reinvite, "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
        assert_header(reinvite, "Resource-Priority", EMERGENCY_PRIORITY);
        assert_text(part(reinvite, LOCATION_PART), LOCATION);
        assert_sdp(reinvite, "m=audio 20004 RTP/AVP 97");

        const char *warnings = "399 cf \"149 pending\", 399 cf \"111 proceeded\"";
        receive(pf, RESPONSE(reinvite, 202, .sdp = FOCUS_SDP,
                             .headers = text("Warning: %s", warnings)));
        assert_header(sent(pf, "200"), "Warning", warnings);
        assert_header(sent(pf, "200"), "Supported", "tdialog, norefersub");
        assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
        assert_number(media_nth(pf, "update", 1)->remote_speech_port, 41000);
    }
}

/* 10.1.2.3.1.2 step 5, and step 3 for a 2xx. */
TEST(from_a_pre_established_session_the_sdp_is_what_was_negotiated)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, CHAT_CALL);
    const char *offer = replaced(replaced(CLIENT_SDP, "=5", "=5;mc_implicit_request"),
                                 "97\ni=speech", "98 97\na=rtpmap:98 EVS/16000");
    const struct sip *reinvite = pass_on(pf, UPGRADE(call.client, offer));
    assert_same_dialog(reinvite, call.focus);
    assert_sdp(reinvite, "m=audio 20004 RTP/AVP 97");
    assert_sdp(reinvite, "a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request");
    receive(pf,
            RESPONSE(reinvite, 200, .sdp = replaced(FOCUS_SDP, "=5", "=3;mc_implicit_request")));
    assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
    assert_sdp(sent(pf, "200"), "a=fmtp:MCPTT mc_queueing;mc_priority=3;mc_implicit_request");
}

/* 10.1.2.3.1.2, steps 1 to 4 for a 403. */
TEST(a_403_goes_on_with_its_body_and_warning_and_the_call_stays)
{
    struct party *pf = participating();
    struct call call = originating_call(pf, JOIN_CHAT);
    receive(pf, RESPONSE(pass_on(pf, UPGRADE(call.client, CLIENT_SDP)), 403,
                         .info = "emergency-ind=false", .headers = "Warning: 399 cf \"150 no\""));
    assert_decision(pf, "forward", "10.1.2.3.1.2");
    assert_sends(pf, "403");
    assert_info(sent(pf, "403"), "emergency-ind", "false");
    assert_header(sent(pf, "403"), "Warning", "399 cf \"150 no\"");
    assert_media(pf, "");
    assert_number(priority_after(pf, call, "alert-ind=false"), MCPTT_PRIORITY_NORMAL);
}

/* RFC 3261 14.2. */
TEST(a_reinvite_without_an_offer_gets_one_and_the_ack_answers)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    const struct sip *reinvite = pass_on(pf, WITHIN(call.focus, "INVITE"));
    assert_text(part(reinvite, "sdp"), next_version_of(call.client));
    receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    const struct sip *ok = sent(pf, "200");
    assert_text(part(ok, "sdp"), part(call.focus, "sdp"));
    receive(pf, WITHIN(ok, "ACK", .cseq = ok->cseq, .sdp = SDP(31000)));
    assert_number(media_action(pf, "update")->remote_speech_port, 31000);
}

TEST(an_emergency_that_is_accepted_without_an_answer_keeps_the_agreed_media)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    receive(pf, RESPONSE(pass_on(pf, UPGRADE(call.focus, FOCUS_SDP)), 200));
    assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
}

TEST(a_reinvite_waits_for_the_answer_that_the_other_side_owes)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    receive(pf, RESPONSE(pass_on(pf, WITHIN(call.client, "INVITE")), 200, .sdp = FOCUS_SDP));
    const struct sip *offer = sent(pf, "200");
    receive(pf, UPGRADE(call.focus, FOCUS_SDP));
    assert_rejected(pf, 491, 0);
    receive(pf, WITHIN(offer, "ACK", .cseq = offer->cseq, .sdp = CLIENT_SDP));
    assert_info(pass_on(pf, UPGRADE(call.focus, FOCUS_SDP)), "emergency-ind", "true");
}

TEST(crossing_reinvites_get_491_and_can_be_tried_again)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    const struct sip *reinvite = pass_on(pf, UPGRADE(call.focus, FOCUS_SDP));
    receive(pf, UPGRADE(call.client, CLIENT_SDP));
    assert_rejected(pf, 491, 0);
    receive(pf, UPGRADE(call.focus, FOCUS_SDP));
    assert_rejected(pf, 500, 0);
    assert_non_null(header(sent(pf, "500"), "Retry-After"));
    receive(pf, RESPONSE(reinvite, 491));
    assert_sends(pf, "491");
    focus_answers(pf, pass_on(pf, UPGRADE(call.client, CLIENT_SDP)));
    hang_up(pf, call.client);
    assert_at_rest(pf);
}

TEST(a_cancelled_reinvite_is_cancelled_on_the_other_leg)
{
    for (int status = 200; status <= 487; status += 287) {
        struct party *pf = participating();
        struct call call = terminating_call(pf, PRIVATE_CALL);
        const char *request = UPGRADE(call.focus, FOCUS_SDP);
        const struct sip *reinvite = pass_on(pf, request);
        receive(pf, RESPONSE(reinvite, 180));
        assert_sends(pf, "180");
        receive(pf, cancel_of(request));
        assert_sends(pf, "200 487 CANCEL");
        receive(pf, RESPONSE(reinvite, status, .sdp = CLIENT_SDP));
        assert_sends(pf, status == 200 ? "ACK" : "");
        hang_up(pf, call.focus);
        assert_nothing_left(pf);
    }
}

/* RFC 3261 12.2.1.2. */
TEST(a_reinvite_that_finds_no_dialog_or_no_peer_ends_the_call)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    receive(pf, RESPONSE(pass_on(pf, UPGRADE(call.focus, FOCUS_SDP)), 481));
    assert_sends(pf, "481 BYE");
    answer_byes(pf);
    call = terminating_call(pf, PRIVATE_CALL);
    time_out(pf, pass_on(pf, UPGRADE(call.focus, FOCUS_SDP)));
    assert_sends(pf, "408 BYE BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(a_call_that_ends_under_a_reinvite_leaves_its_session_usable)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, GROUP_CALL);
    const struct sip *reinvite = pass_on(pf, UPGRADE(call.focus, FOCUS_SDP));
    receive(pf, WITHIN(call.focus, "BYE"));
    assert_sends(pf, "200 487");
    receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_idle(pf);

    struct call next = {sent(pf, "200"), call.client};
    receive(pf, ack_of(next.focus));
    receive(pf, UPGRADE(next.client, CLIENT_SDP));
    receive(pf, WITHIN(next.focus, "BYE"));
    assert_sends(pf, "200 487");
    assert_idle(pf);
}
