/* What the client offers, and what it makes of offers and answers. */
#include "client/flows.h"

#define KEY "mikey AQAFgM0X"

static const char *offering(const char *old, const char *replacement)
{
    return REQUEST("INVITE", ENGINE1_PUBLIC, .contact = FOCUS, .info = PRIVATE_CALL,
                   .sdp = replaced(SDP(30000), old, replacement));
}

TEST(an_offer_has_what_a_core_sizes_its_bearer_from)
{
    struct party *client = client_new();
    client->user.floor_priority = 7;
    PRESS(client, CALL);
    const char *lines[] = {"b=AS:41",
                           "b=RS:512",
                           "b=RR:1537",
                           "a=ptime:20",
                           "a=maxptime:240",
                           "a=fmtp:97 mode-change-capability=2;max-red=0",
                           "a=fmtp:MCPTT mc_queueing;mc_priority=7;mc_granted"};
    for (size_t i = 0; i < LENGTH(lines); i++)
        assert_sdp(sent(client, "INVITE"), lines[i]);
}

TEST(requests_have_what_the_conformance_tests_look_for)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,
            .flags = MCPTT_WITH_AUTO_ANSWER | MCPTT_WITH_REQUIRED_MODE);
    const struct sip *invite = sent(client, "INVITE");
    assert_header_has(invite, "Contact", ";audio");
    assert_header_has(invite, "Accept", "application/sdp");
    assert_header(invite, "Answer-Mode", "Auto;require");
    assert_info(invite, "mcptt-called-party-id", DISPATCH);
    assert_header_has(invite, "Content-Type", "boundary=-");

    client = client_new();
    PRESS(client, CALL, .flags = MCPTT_WITH_FORCED_ANSWER);
    assert_header(grant(client, NULL), "Priv-Answer-Mode", "Auto");
    PRESS(client, EMERGENCY);
    assert_header_has(sent(client, "INVITE"), "Accept-Contact", "+g.3gpp.mcptt;require");

    client = client_new();
    assert_header(pre_establish(client), "Accept", "application/sdp");
    PRESS(client, CALL);
    assert_text(header_uri(sent(client, "REFER"), "To"), PRE_ESTABLISHED);

    client = client_new();
    client->user.answer_mode = MCPTT_ANSWER_MANUAL;
    receive(client, invitation(PRIVATE_CALL, "Supported: timer"));
    assert_header(sent(client, "180"), "Require", "timer");
}

TEST(an_answer_without_rtpmap_has_the_codec_of_the_offer)
{
    struct party *client = client_new();
    PRESS(client, CALL);
    receive(client, RESPONSE(sent(client, "INVITE"), 200,
                             .sdp = replaced(SDP(30000), "a=rtpmap:97 AMR-WB/16000/1\n", "")));
    assert_contains(media_action(client, "start")->codec, "AMR-WB/16000");
    assert_number(media_action(client, "start")->payload_type, 97);
}

TEST(an_answer_with_what_was_not_offered_ends_the_call)
{
    const char *changes[][2] = {{"AMR-WB/16000/1", "PCMU/8000"},
                                {"i=speech", "a=fmtp:97 octet-align=1"},
                                {"RTP/AVP", "RTP/SAVP"},
                                {"c=IN IP4 " PEER_ADDRESS, "c=IN IP6 ::1"}};
    for (size_t i = 0; i < LENGTH(changes); i++) {
        struct party *client = client_new();
        PRESS(client, CALL);
        receive(client, RESPONSE(sent(client, "INVITE"), 200,
                                 .sdp = replaced(SDP(30000), changes[i][0], changes[i][1])));
        assert_sends(client, "ACK BYE");
        assert_media(client, "release");
        assert_number(indicated(client, "request-failed")->status, 488);
    }
}

TEST(an_offer_is_answered_in_its_own_address_family)
{
    struct party *client = client_new();
    const char *ipv6 = offering("c=IN IP4 " PEER_ADDRESS, "c=IN IP6 2001:db8::9");
    receive(client, ipv6);
    assert_rejected(client, 488, 0);
    assert_reason(client, "address-family-not-supported");
    client->context.other_media_address = "2001:db8::1";
    receive(client, ipv6);
    assert_sdp(sent(client, "200"), "c=IN IP6 2001:db8::1");
    assert_text(media_action(client, "reserve")->local_address, "2001:db8::1");
    assert_text(media_action(client, "start")->local_address, "2001:db8::1");
}

TEST(srtp_needs_a_key_and_no_other_transport_is_answered)
{
    struct party *client = client_new();
    const char *refused[] = {"RTP/SAVP", "UDP/TLS/RTP/SAVP", "CARRIER/PIGEON"};
    for (size_t i = 0; i < LENGTH(refused); i++) {
        receive(client, offering("RTP/AVP", refused[i]));
        assert_reason(client, "transport-not-acceptable");
    }
    receive(client, offering("RTP/AVP 97\n", "RTP/SAVP 97\na=key-mgmt:" KEY "\n"));
    assert_text(media_action(client, "start")->transport, "RTP/SAVP");
    assert_text(media_action(client, "start")->key_management, KEY);
}

TEST(the_hosts_key_goes_into_an_invite_a_refer_and_an_answer)
{
    struct party *client = client_new();
    mcptt_event call = {.type = MCPTT_EVENT_COMMAND,
                        .command = MCPTT_COMMAND_CALL,
                        .target = DISPATCH,
                        .call_type = MCPTT_CALL_PRIVATE,
                        .key_management = KEY};
    happen(client, call);
    assert_sdp(sent(client, "INVITE"), "a=key-mgmt:" KEY);

    client = client_new();
    pre_establish(client);
    happen(client, call);
    assert_contains(sent(client, "REFER")->wire, "key-mgmt%3Amikey%20AQAFgM0X");
    call.key_management = KEY "\r\na=inactive";
    assert_contains(argument_error(client, NULL, call), "key_management");

    client = client_new();
    client->user.answer_mode = MCPTT_ANSWER_MANUAL;
    receive(client, invitation(PRIVATE_CALL, NULL));
    COMMAND(client, MCPTT_COMMAND_ANSWER, .target = DISPATCH, .key_management = KEY);
    assert_sdp(sent(client, "200"), "a=key-mgmt:" KEY);
}

TEST(a_hold_is_reported_and_a_request_for_an_offer_lifts_it)
{
    struct party *client = client_new();
    const struct sip *dialog = be_called(client, PRIVATE_CALL);
    const char *cases[][2] = {
        {"sendonly", "recvonly"}, {"recvonly", "sendonly"}, {"inactive", "inactive"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        receive(client, WITHIN(dialog, "INVITE",
                               .sdp = replaced(SDP(30000), "i=speech", text("a=%s", cases[i][0]))));
        assert_sdp(sent(client, "200"), text("a=%s", cases[i][1]));
        assert_text(mcptt_direction_name(media_action(client, "update")->direction), cases[i][1]);
        receive(client, ack_of(sent(client, "200")));
    }
    receive(client, WITHIN(dialog, "INVITE"));
    const struct sip *ok = sent(client, "200");
    assert_lacks(part(ok, "sdp"), "inactive");
    receive(client, WITHIN(ok, "ACK", .cseq = ok->cseq, .sdp = SDP(30000)));
    assert_number(media_action(client, "update")->direction, MCPTT_DIRECTION_SENDRECV);
}

TEST(the_media_plane_learns_where_rtcp_goes)
{
    struct party *client = client_new();
    receive(client, offering("i=speech", "a=rtcp:31999 IN IP4 192.0.2.77"));
    assert_number(media_action(client, "start")->remote_rtcp_port, 31999);
    assert_text(media_action(client, "start")->remote_rtcp_address, "192.0.2.77");
    client = client_new();
    receive(client, invitation(PRIVATE_CALL, NULL));
    assert_number(media_action(client, "start")->remote_rtcp_port, 30001);
}

TEST(a_failure_says_when_to_try_again)
{
    struct party *client = client_new();
    PRESS(client, CALL);
    receive(client, RESPONSE(sent(client, "INVITE"), 503, .headers = "Retry-After: 12 (busy)"));
    assert_number(indicated(client, "request-failed")->retry_after_s, 12);
}

TEST(a_call_that_gets_488_is_tried_in_the_other_family)
{
    struct party *client = client_new();
    client->context.other_media_address = "2001:db8::1";
    client->config.codecs = "AMR-WB";
    PRESS(client, EMERGENCY);
    receive(client, RESPONSE(sent(client, "INVITE"), 488));
    assert_sdp(sent(client, "INVITE"), "c=IN IP6 2001:db8::1");
    assert_sdp(sent(client, "INVITE"), "a=rtpmap:97 AMR-WB/16000");
    receive(client, RESPONSE(sent(client, "INVITE"), 488));
    assert_number(indicated(client, "request-failed")->status, 488);
}

TEST(an_emergency_that_outlives_its_call_keeps_its_key)
{
    struct party *client = client_new();
    const struct sip *dialog = be_called(client, PRIVATE_CALL);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .key_management = KEY);
    assert_sdp(sent(client, "INVITE"), "a=key-mgmt:" KEY);
    receive(client, WITHIN(dialog, "BYE"));
    assert_sdp(sent(client, "INVITE"), "a=key-mgmt:" KEY);
}
