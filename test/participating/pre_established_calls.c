/* Calls that run within a pre-established session: 6.3.2.2.5.1, .5.3, .6.1 and .6.3. */
#include "participating/flows.h"

#define PAYLOAD_99 replaced(replaced(FOCUS_SDP, "AVP 97", "AVP 99"), "map:97", "map:99")
#define OCTET_ALIGNED(sdp) replaced(sdp, "m=app", "a=fmtp:97 octet-align=1\nm=app")

/* 6.3.2.2.5.3 steps 2 to 7. */
TEST(an_automatic_call_is_answered_from_the_session)
{
    struct party *pf = participating();
    const struct sip *session =
        PRE_ESTABLISH(pf, .headers = "P-Asserted-Identity: <tel:+15550100>");
    receive(pf, FROM_FOCUS(.info = GROUP_CALL, .sdp = PAYLOAD_99));
    assert_step(pf, "6.3.2.2.5.1", "1");
    assert_decision(pf, "accept", "6.3.2.2.5.3");
    assert_sends(pf, "200");
    const struct sip *ok = sent(pf, "200");
    assert_sdp(ok, "m=audio 20004 RTP/AVP 99");                                        /* 3 */
    assert_header(ok, "P-Answer-State", "Unconfirmed");                                /* 4 */
    assert_header(ok, "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">, <tel:+15550100>"); /* 5 */
    assert_header(ok, "Privacy", NULL);

    assert_media(pf, "reserve start connect"); /* 7 */
    const mcptt_action *action = find_action(HERE, pf, MCPTT_ACTION_MEDIA, "connect", 0);
    assert_number(action->leg, session->leg);
    assert_number(action->media->peer_leg, ok->leg);
    assert_text(action->media->session_identity, header_uri(ok, "Contact"));
    assert_text(action->media->group, FIREGROUND);
    assert_text(action->media->user, DISPATCH);
    assert_number(action->media->call_type, MCPTT_CALL_PREARRANGED);
    assert_true(action->media->unconfirmed);
}

/* The note of 6.3.2.2.5.3. */
TEST(a_client_connected_in_its_session_does_not_learn_of_a_broadcast)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " broadcast-ind=true"));
    assert_sends(pf, "200");
    assert_false(media_action(pf, "connect")->receive_only);
    assert_lacks(describe(pf->decision), "broadcast");
}

TEST(privacy_of_either_side_holds_in_the_session)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf, .headers = "Privacy: id");
    receive(pf, FROM_FOCUS(.headers = "Privacy: id"));
    assert_header(sent(pf, "200"), "Privacy", "id");
    assert_text(media_action(pf, "connect")->user, "sip:anonymous@anonymous.invalid");
    hang_up(pf, sent(pf, "200"));
    assert_header(pass_on(pf, FROM_FOCUS(.headers = MANUAL)), "Privacy", "id");
}

TEST(a_reinvite_that_offers_a_call_has_privacy_only_if_a_side_asks_for_it)
{
    for (int asks = 0; asks <= 1; asks++) {
        struct party *pf = participating();
        PRE_ESTABLISH(pf);
        const char *headers = asks ? text("Privacy: id\n%s", MANUAL) : MANUAL;
        assert_header(pass_on(pf, FROM_FOCUS(.headers = headers)), "Privacy", asks ? "id" : NULL);
    }
}

/* 6.3.2.2.5.1 and 6.3.2.2.6.1, conditions ii and iii. */
TEST(other_media_than_the_sessions_makes_a_call_on_demand)
{
    const char *offers[] = {OCTET_ALIGNED(FOCUS_SDP), replaced(FOCUS_SDP, "RTP/AVP", "RTP/SAVP"),
                            PCMU_SDP, sdp_speech_only(30000)};
    struct party *pf = participating();
    pf->config.codecs = "AMR-WB,PCMU";
    PRE_ESTABLISH(pf);
    for (size_t i = 0; i < LENGTH(offers); i++) {
        receive(pf, FROM_FOCUS(.sdp = offers[i]));
        assert_decision(pf, "forward", "6.3.2.2.5.2");
        receive(pf, FROM_FOCUS(.sdp = offers[i], .headers = MANUAL));
        assert_decision(pf, "forward", "6.3.2.2.6.2");
    }
    receive(pf, FROM_FOCUS(.sdp = replaced(FOCUS_SDP, "=5", "=9;mc_implicit_request")));
    assert_decision(pf, "accept", "6.3.2.2.5.3");
    assert_lacks(part(sent(pf, "200"), "sdp"), "mc_implicit_request");
}

/* Condition i. */
TEST(the_newest_idle_session_is_taken_first)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf, .sdp = SDP(41000));
    PRE_ESTABLISH(pf, .sdp = SDP(42000));
    assert_idle(pf);
    assert_number(media_action(pf, "connect")->remote_speech_port, 42000);
    assert_idle(pf);
    assert_number(media_action(pf, "connect")->remote_speech_port, 41000);
    receive(pf, FROM_FOCUS());
    assert_decision(pf, "forward", "6.3.2.2.5.2");
}

TEST(a_call_with_an_indicator_that_cannot_be_read_leaves_the_idle_session_alone)
{
    const char *const values[] = {"emergency-ind=ENCRYPTED", "emergency-ind=perhaps",
                                  "imminentperil-ind=perhaps"};
    for (size_t i = 0; i < LENGTH(values); i++) {
        struct party *pf = participating();
        pf->opaque_info = true;
        PRE_ESTABLISH(pf);
        receive(pf, FROM_FOCUS(.info = text(GROUP_CALL " %s", values[i])));
        assert_decision(pf, "forward", "6.3.2.2.5.2");
        assert_header(sent(pf, "INVITE"), "Replaces", NULL);
        assert_contains(part(sent(pf, "INVITE"), INFO_PART), i ? "perhaps" : "Encrypted");
        receive(pf, FROM_FOCUS(.info = GROUP_CALL " emergency-ind=false imminentperil-ind=false"));
        assert_decision(pf, "accept", "6.3.2.2.5.3");
    }
}

/* 6.3.2.2.6.3 steps 2 to 5. */
TEST(a_manual_call_is_offered_by_reinvite)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL, .sdp = PAYLOAD_99));
    assert_step(pf, "6.3.2.2.6.1", "1");
    assert_decision(pf, "reinvite", "6.3.2.2.6.3");
    assert_sends(pf, "INVITE");
    assert_same_dialog(reinvite, session);
    assert_text(tag(reinvite, "To"), "peer");
    assert_text(reinvite->uri, PEER_URI);
    assert_text(header_uri(reinvite, "Contact"), header_uri(session, "Contact"));
    assert_header(reinvite, "Answer-Mode", NULL);             /* note 1 */
    assert_info(reinvite, "mcptt-calling-user-id", DISPATCH); /* 3 */
    assert_sdp(reinvite, "m=audio 20000 RTP/AVP 97"); /* 4, under the session's payload number */
}

/* 6.3.2.2.6.3, the steps for the 180, the 183 and the 200. */
TEST(the_responses_to_the_reinvite_go_on)
{
    const char *identity = "P-Asserted-Identity: <" ENGINE1_PUBLIC ">\n";
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, RESPONSE(reinvite, 180, .headers = identity));
    assert_decision(pf, "forward", "6.3.2.2.6.3");
    assert_header(sent(pf, "180"), "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
    receive(pf,
            RESPONSE(reinvite, 183, .headers = text("%sP-Answer-State: Unconfirmed", identity)));
    assert_header(sent(pf, "183"), "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
    assert_header(sent(pf, "183"), "P-Answer-State", "Unconfirmed");

    receive(pf, RESPONSE(reinvite, 200, .headers = identity, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK 200");
    assert_header(sent(pf, "200"), "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
    assert_sdp(sent(pf, "200"), "m=audio 20004 RTP/AVP 97");
    assert_media(pf, "start connect");
    assert_false(media_action(pf, "connect")->unconfirmed);
}

/* 6.3.2.2.6.3, step 1 for the 200. */
TEST(a_changed_codec_is_reported_before_the_connect)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const char *fewer_modes = replaced(CLIENT_SDP, "i=speech", "i=speech\na=fmtp:97 mode-set=0,1");
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS(.headers = MANUAL)), 200, .sdp = fewer_modes));
    assert_media(pf, "update start connect");
    assert_true(media_action(pf, "update")->codec_changed);
    assert_text(media_action(pf, "update")->codec_parameters, "mode-set=0,1");
    assert_sdp(sent(pf, "200"), "a=fmtp:97 mode-set=0,1");
}

TEST(a_200_without_sdp_is_answered_in_the_callers_payload_numbers)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS(.headers = MANUAL, .sdp = PAYLOAD_99)), 200));
    assert_sdp(sent(pf, "200"), "m=audio 20004 RTP/AVP 99");
}

TEST(a_declined_call_leaves_the_session_idle)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS(.headers = MANUAL)), 480));
    assert_sends(pf, "480");
    assert_idle(pf);
}

/* RFC 3261 9.1: a CANCEL has the Request-URI of its INVITE. */
TEST(a_cancelled_call_keeps_the_session_until_its_reinvite_ends)
{
    struct party *pf = participating();
    pf->config.options = MCPTT_OPTION_LITERAL_ADDRESSING;
    PRE_ESTABLISH(pf);
    const char *invite = FROM_FOCUS(.headers = MANUAL);
    const struct sip *reinvite = pass_on(pf, invite);
    assert_text(reinvite->uri, ENGINE1);
    receive(pf, RESPONSE(reinvite, 180));
    receive(pf, cancel_of(invite));
    assert_sends(pf, "200 487 CANCEL");
    assert_text(sent(pf, "CANCEL")->uri, ENGINE1);
    receive(pf, FROM_FOCUS());
    assert_decision(pf, "forward", "6.3.2.2.5.2");
    receive(pf, RESPONSE(reinvite, 487));
    assert_idle(pf);
}

TEST(a_user_who_answers_a_cancelled_call_is_disconnected)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const char *invite = FROM_FOCUS(.headers = MANUAL);
    const struct sip *reinvite = pass_on(pf, invite);
    receive(pf, cancel_of(invite));
    receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_media(pf, "disconnect");
    assert_idle(pf);
}

TEST(a_client_that_has_lost_the_session_is_invited_on_demand)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    const struct sip *invite = pass_on(pf, RESPONSE(reinvite, 481));
    assert_sends(pf, "INVITE");
    assert_text(tag(invite, "To"), NULL);
    assert_header(invite, "Answer-Mode", "Manual");
    assert_count(pf, PRE_ESTABLISHED, 0);
    hang_up(pf, client_answers(pf, invite));
    assert_nothing_left(pf);
}

/* RFC 3261 14.1. */
TEST(a_call_that_crosses_the_clients_refresh_is_invited_on_demand)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    const struct sip *reinvite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    receive(pf, WITHIN(session, "INVITE", .sdp = CLIENT_SDP));
    assert_rejected(pf, 491, 0);
    const struct sip *invite = pass_on(pf, RESPONSE(reinvite, 491));
    assert_header(invite, "Answer-Mode", "Manual");
    assert_sdp(invite, "m=audio 20008 RTP/AVP 97");
    hang_up(pf, client_answers(pf, invite));
    assert_idle(pf);
}

TEST(without_ports_for_another_leg_that_call_fails)
{
    struct party *pf = participating();
    pf->context.port_count = 8;
    PRE_ESTABLISH(pf);
    receive(pf, RESPONSE(pass_on(pf, FROM_FOCUS(.headers = MANUAL)), 491));
    assert_sends(pf, "480");
    assert_idle(pf);
}

TEST(a_session_with_an_offer_under_way_is_not_rung_in)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf, .headers = "Session-Expires: 600;refresher=uas");
    expire(pf, "session-refresh");
    receive(pf, FROM_FOCUS(.headers = MANUAL));
    assert_decision(pf, "forward", "6.3.2.2.6.2");
    receive(pf, FROM_FOCUS(.headers = "Priv-Answer-Mode: Manual"));
    assert_decision(pf, "replace", "6.3.2.2.6.3");
}

TEST(a_silent_client_loses_the_session_and_is_invited_on_demand)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    time_out(pf, pass_on(pf, FROM_FOCUS(.headers = MANUAL)));
    assert_sends(pf, "BYE INVITE");
    assert_count(pf, PRE_ESTABLISHED, 0);
    assert_text(sent(pf, "INVITE")->uri, ENGINE1_PUBLIC);
    assert_header(sent(pf, "INVITE"), "Answer-Mode", "Manual");
    time_out(pf, sent(pf, "INVITE"));
    assert_sends(pf, "408");
    assert_nothing_left(pf);
}

/* RFC 3261 12.2.1.2: either status would make the client end its session with the call. */
TEST(a_408_or_481_from_the_focus_reaches_a_session_as_480)
{
    static const char *const methods[] = {"INVITE", "INFO"};
    static const int statuses[] = {408, 481};
    for (size_t m = 0; m < LENGTH(methods); m++) {
        for (size_t s = 0; s < LENGTH(statuses); s++) {
            struct party *pf = participating();
            struct call call = call_in_pre_established(pf, GROUP_CALL);
            receive(pf, WITHIN(call.client, methods[m], .sdp = m ? NULL : CLIENT_SDP,
                               .info = "emergency-ind=true"));
            receive(pf, RESPONSE(sent(pf, methods[m]), statuses[s]));
            assert_same_dialog(sent(pf, "480"), call.client);
            assert_count(pf, PRE_ESTABLISHED, 1);

            pf = participating();
            call = terminating_call(pf, GROUP_CALL);
            receive(pf, WITHIN(call.client, methods[m], .sdp = m ? NULL : CLIENT_SDP,
                               .info = "emergency-ind=true"));
            receive(pf, RESPONSE(sent(pf, methods[m]), statuses[s]));
            assert_same_dialog(sent(pf, text("%d", statuses[s])), call.client);
        }
    }
}
