/* The life of a pre-established session (clause 8). */
#include "participating/flows.h"

static const char *set_up(struct fields fields)
{
    return invite_from_client(PRE_ESTABLISHED, fields);
}

/* 8.2.2. */
TEST(a_session_gets_a_uri_media_and_sharing_keys)
{
    struct party *pf = participating();
    pf->config.options = MCPTT_OPTION_RESOURCE_SHARING;
    receive(pf, set_up(FIELDS()));
    assert_decision(pf, "accept", "8.2.2");
    assert_media(pf, "reserve start");
    const struct sip *ok = sent(pf, "200");
    assert_header_has(ok, "Contact", "@mcptt.example.org;gr>" FEATURE_TAGS ";isfocus");
    assert_header(ok, "P-Asserted-Identity", "<" PRE_ESTABLISHED ">");
    assert_header(ok, "Session-Expires", "1800;refresher=uac");
    assert_header(ok, "Supported", "tdialog, norefersub");
    assert_header_has(ok, "Resource-Share",
                      "media-sharing;origin=session-initiator;"
                      "rules=\"speech1::UL-DL,floor1::UL-DL\";timestamp=");
    assert_sdp(ok, "m=audio 20000 RTP/AVP 97");
    assert_sdp(ok, "m=application 20002 udp MCPTT");
    assert_count(pf, PRE_ESTABLISHED, 1);
}

TEST(sharing_rules_follow_the_streams_and_their_direction)
{
    struct party *pf = participating();
    pf->config.options = MCPTT_OPTION_RESOURCE_SHARING | MCPTT_OPTION_BARE_SHARE_ORIGIN;
    const char *sdp = replaced(CLIENT_SDP, "m=app", "a=recvonly\nm=video 9 RTP/AVP 31\nm=app");
    assert_header_has(PRE_ESTABLISH(pf, .sdp = sdp), "Resource-Share",
                      "media-sharing;session-initiator;rules=\"speech1::DL,,floor1::UL-DL\"");
    assert_header_has(PRE_ESTABLISH(pf, .sdp = replaced(sdp, "recvonly", "sendonly")),
                      "Resource-Share", "::UL,,");
}

TEST(a_session_is_refused_for_its_user_its_media_or_the_load)
{
    struct party *pf = participating();
    receive(pf, set_up(FIELDS(.from = DISPATCH_PUBLIC)));
    assert_rejected(pf, 403, 100);
    assert_header_has(sent(pf, "403"), "Warning", "due to user authorisation");
    receive(pf, set_up(FIELDS(.sdp = PCMU_SDP)));
    assert_rejected(pf, 488, 0);
    pf->context.overloaded = true;
    receive(pf, set_up(FIELDS()));
    assert_rejected(pf, 500, 0);
    pf->config.options = MCPTT_OPTION_NO_PRE_ESTABLISHED;
    receive(pf, set_up(FIELDS()));
    assert_rejected(pf, 403, 100);
    assert_header_has(sent(pf, "403"), "Warning", "pre-established session not supported");
    assert_nothing_left(pf);
}

TEST(a_session_needs_a_media_address)
{
    struct party *pf = participating();
    pf->context.media_address = NULL;
    assert_contains(argument_error(pf, set_up(FIELDS()), (mcptt_event){0}), "media_address");
}

TEST(a_session_needs_no_further_hop)
{
    struct party *pf = participating();
    receive(pf, replaced(set_up(FIELDS()), "Max-Forwards: 70", "Max-Forwards: 0"));
    assert_sends(pf, "200");
}

TEST(without_the_option_no_sharing_keys_are_given)
{
    assert_header(PRE_ESTABLISH(participating()), "Resource-Share", NULL);
}

/* 8.3. */
TEST(an_idle_session_is_modified_by_reinvite_or_update)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, WITHIN(session, "INVITE", .sdp = SDP(41000)));
    assert_decision(pf, "accept", "8.3.2.1");
    assert_number(media_action(pf, "update")->remote_speech_port, 41000);
    assert_sdp(sent(pf, "200"), "m=audio 20000 RTP/AVP 97");
    receive(pf, ack_of(sent(pf, "200")));
    receive(pf, WITHIN(session, "UPDATE", .sdp = SDP(42000)));
    assert_number(media_action(pf, "update")->remote_speech_port, 42000);
    receive(pf, WITHIN(session, "UPDATE", .sdp = SDP(42000)));
    assert_sends(pf, "200");
    assert_media(pf, "");
}

TEST(a_refused_modification_leaves_the_media_as_it_was)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, WITHIN(session, "INVITE", .sdp = PCMU_SDP));
    assert_rejected(pf, 488, 0);
    assert_idle(pf);
    assert_number(media_action(pf, "connect")->remote_speech_port, 40000);
}

TEST(an_idle_session_has_no_call_to_pass_a_request_to)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, WITHIN(session, "INVITE", .sdp = CLIENT_SDP, .info = "emergency-ind=true"));
    assert_rejected(pf, 403, 0);
    receive(pf, WITHIN(session, "INFO"));
    assert_reason(pf, "pre-established-idle");
}

/* 8.4. */
TEST(the_client_releases_an_idle_session)
{
    struct party *pf = participating();
    receive(pf, WITHIN(PRE_ESTABLISH(pf), "BYE"));
    assert_decision(pf, "accept", "8.4.2.1");
    assert_media(pf, "release");
    assert_nothing_left(pf);
}

TEST(releasing_a_session_releases_its_call)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    receive(pf, WITHIN(call.client, "BYE"));
    assert_decision(pf, "forward", "8.4.2.1");
    assert_same_dialog(sent(pf, "BYE"), call.focus);
    answer_byes(pf);
    assert_nothing_left(pf);
}

TEST(releasing_a_session_refuses_the_call_that_rings_in_it)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, WITHIN(session, "BYE"));
    assert_sends(pf, "200 480");
    assert_nothing_left(pf);
}

/* 6.3.2.2.8.2. */
TEST(the_session_outlives_its_call)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, GROUP_CALL);
    receive(pf, WITHIN(call.focus, "BYE"));
    assert_decision(pf, "accept", "6.3.2.2.8.2");
    assert_sends(pf, "200");
    assert_media(pf, "disconnect release");
    assert_text(media_action(pf, "disconnect")->session_identity,
                header_uri(call.focus, "Contact"));
    assert_idle(pf);
}

/* TS 24.380 clause 9. */
TEST(a_refused_connect_ends_the_call_alone)
{
    struct party *pf = participating();
    struct call call = call_in_pre_established(pf, PRIVATE_CALL);
    EVENT(pf, MCPTT_EVENT_MEDIA_DISCONNECT, .leg = call.client->leg);
    assert_sends(pf, "BYE");
    assert_same_dialog(sent(pf, "BYE"), call.focus);
    EVENT(pf, MCPTT_EVENT_MEDIA_DISCONNECT, .leg = call.client->leg);
    assert_verdict(pf, "ignore");
    assert_idle(pf);
}

TEST(a_session_that_expires_takes_its_call_along)
{
    struct party *pf = participating();
    call_in_pre_established(pf, PRIVATE_CALL);
    expire(pf, "session-expiry");
    assert_sends(pf, "BYE BYE");
    answer_byes(pf);
    assert_nothing_left(pf);
}
