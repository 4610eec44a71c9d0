/* Calls by REFER in a pre-established session: 10.1.1.3.1.2, 11.1.1.3.1.2, 10.1.1.3.5.2. */
#include "participating/flows.h"

static void connect_call(struct party *pf, const struct sip *invite)
{
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_sends(pf, "ACK");
    assert_media(pf, "start connect");
}

/* 10.1.1.3.1.2, with 6.3.2.1.4. */
TEST(a_refer_is_accepted_first_and_becomes_an_invite)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    const char *uri = with_body(FIREGROUND, "session-type=prearranged emergency-ind=true "
                                            "mcptt-calling-user-id=" DISPATCH);
    const char *request =
        refer_with(session, uri, FIELDS(.headers = "Resource-Priority: mcpttp.15", WITH_LOCATION));
    const struct sip *invite = pass_on(pf, request);
    assert_decision(pf, "forward", "10.1.1.3.1.2");
    assert_sends(pf, "200 INVITE");
    assert_header(sent(pf, "200"), "Refer-Sub", "false");
    assert_text(invite->uri, CONTROLLING);
    assert_info(invite, "mcptt-request-uri", FIREGROUND);
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    assert_info(invite, "emergency-ind", "true");
    assert_header(invite, "Resource-Priority", "mcpttp.15");
    assert_header_has(invite, "Accept-Contact", ICSI_TAG);
    assert_text(part(invite, LOCATION_PART), LOCATION);
    assert_sdp(invite, "m=audio 20004 RTP/AVP 97");
    receive(pf, request);
    assert_reason(pf, "retransmission");

    receive(pf, RESPONSE(invite, 180));
    assert_sends(pf, "");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP,
                         .headers = "Warning: 399 cf \"123 exists\"\nP-Answer-State: Unconfirmed"));
    assert_decision(pf, "accept", "10.1.1.3.1.2");
    const mcptt_media *connect = media_action(pf, "connect");
    assert_text(connect->warning_text, "123 exists");
    assert_text(connect->group, FIREGROUND);
    assert_text(connect->user, NULL);
    assert_true(connect->unconfirmed);
}

/* 11.1.1.3.1.2. */
TEST(a_refer_names_its_callee_in_a_resource_list)
{
    struct party *pf = participating();
    const char *entry = text("%s&amp;Answer-Mode=Manual&amp;Resource-Priority=mcpttp.4",
                             with_body(DISPATCH, "session-type=private"));
    const struct sip *invite =
        pass_on(pf, refer_with(PRE_ESTABLISH(pf), "cid:list@example.org",
                               FIELDS(.list = entry, .headers = "Require: multiple-refer")));
    assert_decision(pf, "forward", "11.1.1.3.1.2");
    assert_text(xpath(part(invite, "resource-lists+xml"), "//entry/@uri"), DISPATCH);
    assert_header(invite, "Answer-Mode", "Manual");
    assert_header(invite, "Resource-Priority", "mcpttp.4");
    connect_call(pf, invite);
}

static const struct sip *invite_for_offer(const char *sdp)
{
    struct party *pf = participating();
    const char *body =
        text("--b\r\nContent-Type: application/sdp\r\n\r\n%s\r\n--b\r\nContent-Type: "
             "application/" INFO_PART "\r\n\r\n%s\r\n--b--",
             sdp, info_document(JOIN_CHAT));
    return pass_on(
        pf, refer_with(PRE_ESTABLISH(pf), text(STATION "?body=%s", escaped(body)), FIELDS()));
}

/* 6.3.2.1.1.2. */
TEST(an_offer_in_the_refer_decides_the_floor_control)
{
    assert_sdp(invite_for_offer(replaced(CLIENT_SDP, "=5", "=7;mc_implicit_request")),
               "a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request");
    assert_text(sdp_line(invite_for_offer(sdp_speech_only(40000)), "m=application"), NULL);
    assert_text(sdp_line(invite_for_offer(replaced(CLIENT_SDP, "=5", "=5;mc_no_floor_ctrl")),
                         "m=application"),
                NULL);
}

TEST(a_failure_reaches_the_client_through_the_media_plane)
{
    struct party *pf = participating();
    receive(pf, RESPONSE(pass_on(pf, refer(PRE_ESTABLISH(pf), FIREGROUND, CALL_GROUP)), 403,
                         .headers = "Warning: 399 cf \"120 not affiliated\""));
    assert_sends(pf, "");
    assert_text(media_action(pf, "disconnect")->warning_text, "120 not affiliated");
    assert_idle(pf);
}

TEST(a_refer_has_the_checks_of_an_invite)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, refer_with(session, with_body(FIREGROUND, CALL_GROUP),
                           FIELDS(.from = DISPATCH_PUBLIC)));
    assert_rejected(pf, 404, 141);
    receive(pf, refer_with(session, "cid:list@example.org", FIELDS()));
    assert_rejected(pf, 403, 145);
    pf->user.allow = 0;
    receive(pf, refer(session, FIREGROUND, CALL_GROUP));
    assert_rejected(pf, 403, 109);
    receive(pf, refer(session, STATION, JOIN_CHAT));
    assert_rejected(pf, 403, 108);
    receive(pf, refer(session, DISPATCH, "session-type=private"));
    assert_rejected(pf, 403, 107);
    pf->context.overloaded = true;
    receive(pf, refer(session, FIREGROUND, CALL_GROUP));
    assert_rejected(pf, 500, 0);
}

TEST(a_session_in_use_takes_no_second_call)
{
    struct party *pf = participating();
    receive(pf, refer(call_in_pre_established(pf, PRIVATE_CALL).client, FIREGROUND, CALL_GROUP));
    assert_rejected(pf, 486, 0);
}

/* RFC 4538. */
TEST(target_dialog_picks_the_session)
{
    struct party *pf = participating();
    const struct sip *first = PRE_ESTABLISH(pf);
    const struct sip *second = PRE_ESTABLISH(pf, .sdp = SDP(42000));
    const char *uri = with_body(FIREGROUND, CALL_GROUP);
    const char *target = text("Target-Dialog: %s;local-tag=peer;remote-tag=%s",
                              header(second, "Call-ID"), tag(second, "To"));
    receive(pf, refer_with(first, uri, FIELDS(.headers = replaced(target, "=peer", "=guess"))));
    assert_rejected(pf, 481, 0);
    receive(pf, REQUEST("REFER", ORIGINATING, .headers = text("Refer-To: <%s>", uri)));
    assert_rejected(pf, 404, 0);
    connect_call(pf, pass_on(pf, refer_with(first, uri, FIELDS(.headers = target))));
    assert_number(media_action(pf, "connect")->remote_speech_port, 42000);
}

TEST(a_refer_within_the_session_needs_no_asserted_identity)
{
    struct party *pf = participating();
    const char *refer_to = text("Refer-To: <%s>", with_body(FIREGROUND, CALL_GROUP));
    receive(pf, WITHIN(terminating_call(pf, PRIVATE_CALL).client, "REFER", .headers = refer_to));
    assert_rejected(pf, 403, 100);
    const struct sip *invite = pass_on(pf, WITHIN(PRE_ESTABLISH(pf), "REFER", .headers = refer_to));
    assert_header(invite, "P-Asserted-Identity", "<" ENGINE1_PUBLIC ">");
}

/* 10.1.1.3.5.2. */
TEST(a_user_leaves_and_rejoins_by_refer)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    connect_call(pf, pass_on(pf, refer(session, FIREGROUND, CALL_GROUP)));
    const char *identity = media_action(pf, "connect")->session_identity;
    receive(pf, refer_with(session, FOCUS_URI ";method=BYE", FIELDS()));
    assert_rejected(pf, 404, 0);
    receive(pf, refer_with(session, text("%s;method=BYE", identity), FIELDS()));
    assert_sends(pf, "200 BYE");
    answer_byes(pf);

    receive(pf, refer(session, replaced(identity, "@", "x@"), "session-type=prearranged"));
    assert_rejected(pf, 404, 0);
    const struct sip *invite = pass_on(pf, refer(session, identity, "session-type=prearranged"));
    assert_decision(pf, "forward", "10.1.1.3.5.2");
    assert_text(invite->uri, FOCUS_URI);
    assert_info(invite, "mcptt-request-uri", FIREGROUND);
    connect_call(pf, invite);
    assert_text(media_action(pf, "connect")->session_identity, identity);
}

TEST(a_callee_can_leave_before_the_connect_names_the_call)
{
    struct party *pf = participating();
    const struct sip *session = PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    const struct sip *focus = sent(pf, "200");
    receive(pf, WITHIN(focus, "ACK", .cseq = focus->cseq));
    receive(pf,
            refer_with(session, text("%s;method=BYE", header_uri(session, "Contact")), FIELDS()));
    assert_sends(pf, "200 BYE");
    assert_media(pf, "disconnect release");
}

/* The client may have taken the re-INVITE for the Connect of a call that is gone. */
TEST(a_reinvite_accepted_after_its_call_has_ended_brings_another_disconnect)
{
    struct party *pf = participating();
    PRE_ESTABLISH(pf);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    const struct sip *focus = sent(pf, "200");
    receive(pf, WITHIN(focus, "ACK", .cseq = focus->cseq));
    const struct sip *reinvite =
        pass_on(pf, WITHIN(focus, "INVITE", .info = "emergency-ind=true", .sdp = FOCUS_SDP));
    receive(pf, WITHIN(focus, "BYE"));
    receive(pf, RESPONSE(reinvite, 200, .sdp = CLIENT_SDP));
    assert_media(pf, "disconnect");
}

/* 8.4. */
TEST(an_unanswered_call_is_cancelled_by_refer_or_by_the_sessions_end)
{
    for (int by_refer = 0; by_refer <= 1; by_refer++) {
        struct party *pf = participating();
        const struct sip *session = PRE_ESTABLISH(pf);
        const struct sip *invite = pass_on(pf, refer(session, FIREGROUND, CALL_GROUP));
        const char *leave = text("%s?method=BYE", header_uri(session, "Contact"));
        receive(pf, RESPONSE(invite, 100));
        receive(pf, by_refer ? refer_with(session, leave, FIELDS()) : WITHIN(session, "BYE"));
        assert_sends(pf, "200 CANCEL");
        receive(pf, RESPONSE(invite, 487));
        assert_count(pf, DIALOGS, by_refer);
    }
}

/* 6.3.3.1.8, as the participating function sees it. */
TEST(an_early_update_for_a_referred_call_is_answered_here)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, refer(PRE_ESTABLISH(pf), STATION, JOIN_CHAT));
    receive(pf, RESPONSE(invite, 183, .sdp = FOCUS_SDP, .headers = "Require: 100rel\nRSeq: 1"));
    assert_sends(pf, "PRACK");
    receive(pf, WITHIN(invite, "UPDATE", .sdp = SDP(31000)));
    assert_sdp(sent(pf, "200"), "m=audio 20004 RTP/AVP 97");
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS));
    assert_media(pf, "start connect");
    assert_number(media_action(pf, "start")->remote_speech_port, 31000);
}
