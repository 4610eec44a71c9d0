/* The client's pre-established session, and the calls that come and go in it. */
#include "client/flows.h"

static const char *replaces(const struct sip *session)
{
    return text("Replaces: %s;to-tag=%s;from-tag=peer\n", header(session, "Call-ID"),
                tag(session, "From"));
}

static const struct sip *call_by_refer(struct party *client)
{
    PRESS(client, CALL);
    const struct sip *refer = sent(client, "REFER");
    confirm(client, "REFER");
    CONNECT(client, .target = FIREGROUND);
    return refer;
}

/* 8.2.1, 8.3, 8.4. */
TEST(a_session_is_set_up_modified_and_released)
{
    struct party *client = client_new();
    const struct sip *invite = pre_establish(client);
    assert_text(invite->uri, PRE_ESTABLISHED);
    assert_header_has(invite, "Accept-Contact", ICSI_TAG);
    assert_header(invite, "P-Preferred-Service", ICSI);
    assert_header_has(invite, "Supported", "timer");
    assert_decision(client, "accept", "8.2.1");
    assert_indications(client, "pre-established");
    assert_media(client, "start");
    receive(client, WITHIN(invite, "UPDATE", .sdp = SDP(31000)));
    assert_decision(client, "accept", "8.3.1.2");
    assert_media(client, "update");
    call_by_refer(client);
    COMMAND(client, MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED);
    assert_decision(client, "originate", "8.4.1.1");
    assert_indications(client, "call-ended pre-established-ended");
    confirm(client, "BYE");
    assert_at_rest(client);
}

TEST(a_refused_session_leaves_nothing)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_PRE_ESTABLISH);
    deny(client, 403);
    assert_number(indicated(client, "request-failed")->status, 403);
    CONNECT(client, .user = DISPATCH);
    assert_verdict(client, "ignore");
    assert_nothing_left(client);
}

/* 10.1.1.2.2.1, 6.2.4.2. */
TEST(a_call_is_started_and_left_by_refer)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    const struct sip *refer = call_by_refer(client);
    assert_text(refer->uri, PEER_URI);
    assert_header_has(refer, "Target-Dialog", header(session, "Call-ID"));
    assert_header(refer, "Refer-Sub", "false");
    assert_header(refer, "Supported", "norefersub");
    assert_header(refer, "Require", "multiple-refer");
    assert_contains(refer->wire, text("Content-ID: <%s>", header_uri(refer, "Refer-To") + 4));
    assert_contains(listed_uri(refer), FIREGROUND "?");
    assert_text(xpath(uri_header(listed_uri(refer), "body"), "//session-type"), "prearranged");
    assert_indications(client, "call-established may-subscribe");
    CONNECT(client, .target = FIREGROUND);
    assert_indications(client, "");

    PRESS(client, HANGUP);
    assert_header(sent(client, "REFER"), "Refer-To", "<" FOCUS_URI ";method=BYE>");
    confirm(client, "REFER");
    PRESS(client, REJOIN);
    assert_contains(header_uri(sent(client, "REFER"), "Refer-To"), FOCUS_URI "?");
    EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT, .session_identity = FOCUS_URI);
    assert_indications(client, ""); /* it is that of the call that was left */
    CONNECT(client, .target = FIREGROUND, .leg = session->leg);
    EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT, .session_identity = PEER_URI);
    assert_indications(client, "");
    EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT, .session_identity = FOCUS_URI);
    assert_indications(client, "call-ended");
    assert_count(client, PRE_ESTABLISHED, 1);
}

/* 11.1.1.2.2.1. */
TEST(by_option_refer_to_itself_describes_the_call)
{
    struct party *client = client_new();
    client->config.options = MCPTT_OPTION_INLINE_REFER;
    pre_establish(client);
    COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,
            .flags = MCPTT_WITH_MANUAL_ANSWER | MCPTT_WITH_FULL_DUPLEX);
    assert_decision(client, "originate", "11.1.1.2.2.1");
    const char *uri = header_uri(sent(client, "REFER"), "Refer-To");
    assert_header(sent(client, "REFER"), "Require", NULL);
    assert_contains(uri, DISPATCH "?");
    assert_text(uri_header(uri, "Answer-Mode"), "Manual");
    assert_contains(uri_header(uri, "body"), "mc_no_floor_ctrl");
    CONNECT(client, .call_type = MCPTT_CALL_PRIVATE);
    assert_true(state_of(client, DISPATCH).in_call);
}

/* 10.1.2.2.2.1, 6.2.8.1.13. */
TEST(an_emergency_by_refer_is_granted_by_the_connect_and_cancelled_by_reinvite)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, EMERGENCY, .call_type = MCPTT_CALL_CHAT,
          .flags = MCPTT_WITH_ALERT | MCPTT_WITH_FLOOR_REQUEST);
    assert_decision(client, "originate", "10.1.2.2.2.1");
    assert_header(sent(client, "REFER"), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_contains(uri_header(listed_uri(sent(client, "REFER")), "body"), "mc_implicit_request");
    CONNECT(client, .target = FIREGROUND, .warning_text = "149 SIP INFO request pending");
    assert_states(client, "MEG2 MEGC3 MEA2 MES");
    inform(client, session, "emergency-ind=true alert-ind=false");
    PRESS(client, CANCEL_EMERGENCY);
    assert_header(grant(client, NULL), "Call-ID", header(session, "Call-ID"));
    assert_states(client, "");
    tell(client, session, CHAT_CALL " imminentperil-ind=true");
    assert_states(client, "MIG2");
}

TEST(a_call_by_refer_fails_by_refusal_disconnect_silence_or_the_end_of_the_session)
{
    for (int way = 0; way < 4; way++) {
        struct party *client = client_new();
        const struct sip *session = pre_establish(client);
        PRESS(client, CALL);
        receive(client, RESPONSE(sent(client, "REFER"), way ? 200 : 403));
        if (way == 1)
            EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT, .warning_text = "120 not affiliated");
        else if (way == 2)
            expire(client, "confirmation");
        else if (way == 3)
            receive(client, WITHIN(session, "BYE"));
        assert_number(indicated(client, "call-ended")->warning, way == 1 ? 120 : 0);
        assert_sends(client, way == 2 ? "REFER" : way == 3 ? "200" : "");
        assert_states(client, "");
        assert_null(running_timer(client, "confirmation"));
    }
}

TEST(a_call_gets_its_own_dialog_if_the_session_is_in_use_or_gone)
{
    struct party *client = client_new();
    pre_establish(client);
    PRESS(client, CALL);
    receive(client, RESPONSE(sent(client, "REFER"), 486));
    assert_sends(client, "INVITE");
    deny(client, 480);
    client->context.port_count = 4; /* the session holds them all */
    PRESS(client, EMERGENCY);
    receive(client, RESPONSE(sent(client, "REFER"), 481));
    assert_info(grant(client, NULL), "emergency-ind", "true");
    assert_count(client, PRE_ESTABLISHED, 0);
}

TEST(a_refer_that_loses_the_race_for_the_session_becomes_an_invite)
{
    struct party *client = client_new();
    pre_establish(client);
    PRESS(client, EMERGENCY);
    const struct sip *refer = sent(client, "REFER");
    CONNECT(client, .user = DISPATCH);
    assert_info(grant(client, NULL), "emergency-ind", "true");
    receive(client, RESPONSE(refer, 486));
    assert_sends(client, "");
    assert_true(state_of(client, DISPATCH).in_call);
    assert_states(client, "MEG2 MEGC3 MES");
}

TEST(the_connect_of_a_call_that_was_given_up_is_left_but_that_of_another_is_taken)
{
    for (int other = 0; other < 2; other++) {
        struct party *client = client_new();
        pre_establish(client);
        PRESS(client, CALL);
        PRESS(client, HANGUP);
        assert_header(sent(client, "REFER"), "Refer-To", "<" PEER_URI ";method=BYE>");
        CONNECT(client, .target = FIREGROUND, .user = other ? DISPATCH : NULL);
        assert_sends(client, other ? "" : "REFER");
        assert_number(state_of(client, FIREGROUND).in_call, other);
    }
}

/* The note to 6.3.2.2.5.3: no mcptt-info comes this way. */
TEST(a_call_that_comes_by_connect_is_not_known_to_be_a_broadcast)
{
    struct party *client = client_new();
    pre_establish(client);
    CONNECT(client, .target = FIREGROUND, .user = DISPATCH, .call_type = MCPTT_CALL_PREARRANGED);
    assert_indications(client, "incoming-call call-established may-subscribe");
    assert_text(indicated(client, "incoming-call")->user, DISPATCH);
    assert_false(indicated(client, "incoming-call")->broadcast);
    PRESS(client, SUBSCRIBE);
    receive(client, RESPONSE(sent(client, "SUBSCRIBE"), 480,
                             .headers = "Warning: 399 a.org \"105 broadcast\""));
    assert_number(indicated(client, "request-failed")->warning, 105);
}

/* 6.3.2.2.6.3 notes 1 and 4. */
TEST(a_reinvite_that_brings_a_call_is_manual_and_the_connect_gives_its_identity)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    receive(client, reinvite(session, GROUP_CALL));
    assert_decision(client, "alert", "10.1.1.2.1.2");
    assert_sends(client, "183");
    PRESS(client, ANSWER);
    receive(client, ack_of(sent(client, "200")));
    CONNECT(client, .target = FIREGROUND, .user = DISPATCH);
    assert_indications(client, "");
    assert_text(state_of(client, FIREGROUND).session_identity, FOCUS_URI);
    receive(client, reinvite(session, PRIVATE_CALL)); /* the Disconnect was lost */
    assert_indications(client, "call-ended incoming-call");
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    CONNECT(client, .user = DISPATCH);
    assert_header_has(sent(client, "REFER"), "Refer-To", FOCUS_URI);
}

TEST(a_call_that_rings_in_the_session_always_gets_its_final_response)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    receive(client, reinvite(session, PRIVATE_CALL));
    COMMAND(client, MCPTT_COMMAND_DECLINE);
    assert_rejected(client, 480, 110);
    const char *second = reinvite(session, PRIVATE_CALL);
    receive(client, second);
    receive(client, cancel_of(second));
    assert_sends(client, "200 487");
    assert_indications(client, "call-ended");
    client->context.overloaded = true;
    receive(client, reinvite(session, PRIVATE_CALL));
    assert_rejected(client, 486, 100);
    client->context.overloaded = false;
    receive(client, reinvite(session, PRIVATE_CALL));
    CONNECT(client, .target = FIREGROUND, .user = LADDER1);
    assert_sends(client, "486");
    assert_count(client, PRE_ESTABLISHED, 1);
}

TEST(a_reinvite_in_the_session_is_about_its_call_unless_it_names_another)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, CALL);
    tell(client, session, NULL);
    CONNECT(client, .target = FIREGROUND);
    tell(client, session, "alert-ind=true");
    assert_true(state_of(client, FIREGROUND).in_call);
    receive(
        client,
        reinvite(session, "session-type=chat emergency-ind=true mcptt-calling-group-id=" STATION));
    assert_indications(client, "emergency call-ended incoming-call call-established may-subscribe");
    assert_text(states(client, STATION), "MEG2");
    assert_states(client, "");
}

TEST(an_emergency_does_not_wait_for_the_connect_that_it_has_overtaken)
{
    struct party *client = client_new();
    tell(client, pre_establish(client), "emergency-ind=true mcptt-calling-group-id=" FIREGROUND);
    assert_states(client, "MEG2");
    assert_true(state_of(client, FIREGROUND).in_call);
    EVENT(client, MCPTT_EVENT_MEDIA_CONNECT, .target = FIREGROUND, .user = DISPATCH,
          .session_identity = "sip:session-9@mcptt.example.org");
    assert_indications(client, "");
    assert_states(client, "MEG2");
    assert_text(state_of(client, FIREGROUND).session_identity, "sip:session-9@mcptt.example.org");
}

TEST(the_late_connect_says_that_the_call_is_a_chat)
{
    struct party *client = client_new();
    tell(client, pre_establish(client), "emergency-ind=true mcptt-calling-group-id=" FIREGROUND);
    CONNECT(client, .target = FIREGROUND, .user = DISPATCH, .call_type = MCPTT_CALL_CHAT);
    EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT);
    assert_number(indicated(client, "call-ended")->call_type, MCPTT_CALL_CHAT);
}

TEST(a_private_emergency_may_overtake_its_connect_too)
{
    struct party *client = client_new();
    tell(client, pre_establish(client), PRIVATE_CALL " emergency-ind=true");
    CONNECT(client, .user = DISPATCH, .call_type = MCPTT_CALL_PRIVATE);
    assert_indications(client, "");
    assert_true(state_of(client, DISPATCH).in_call);
    assert_number(state_of(client, DISPATCH).mepp, 2);
}

TEST(a_reinvite_connects_the_users_own_call_once_its_refer_is_accepted)
{
    const char *emergency = "emergency-ind=true mcptt-calling-group-id=" FIREGROUND;
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, CALL);
    const struct sip *refer = sent(client, "REFER");
    tell(client, session, emergency);
    assert_rejected(client, 491, 0);
    receive(client, RESPONSE(refer, 200));
    tell(client, session, emergency);
    assert_true(state_of(client, FIREGROUND).in_call);
    assert_states(client, "MEG2");
}

TEST(a_reinvite_for_a_call_that_the_user_has_left_is_to_be_sent_again)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    call_by_refer(client);
    PRESS(client, HANGUP);
    tell(client, session, "emergency-ind=true mcptt-calling-group-id=" FIREGROUND);
    assert_rejected(client, 491, 0);
    assert_states(client, "");
}

TEST(the_answer_to_a_reinvite_may_outlast_its_call)
{
    struct party *client = client_new();
    pre_establish(client);
    call_by_refer(client);
    PRESS(client, EMERGENCY);
    const struct sip *upgrade = sent(client, "INVITE");
    EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT);
    assert_indications(client, "request-failed call-ended");
    assert_info(sent(client, "INVITE"), "emergency-ind", "true"); /* in a call of its own */
    receive(client, RESPONSE(upgrade, 200, .sdp = SDP(30000)));
    assert_indications(client, "");
    assert_states(client, "MEG4 MEGC2 MES");
}

/* 6.2.3.1.1, RFC 3891 3. */
TEST(an_invite_with_replaces_takes_the_sessions_ports_and_then_ends_it)
{
    struct party *client = client_new();
    client->context.port_count = 4;
    const struct sip *session = pre_establish(client);
    receive(client, invitation(GROUP_CALL " emergency-ind=true", replaces(session)));
    assert_decision(client, "replace", "10.1.1.2.1.2");
    assert_sends(client, "200 BYE");
    const struct sip *ok = sent(client, "200");
    assert_sdp(ok, "m=audio 20000 RTP/AVP 97");
    assert_header(sent(client, "BYE"), "Call-ID", header(session, "Call-ID"));
    assert_states(client, "MEG2");
    confirm(client, "BYE");
    receive(client, WITHIN(ok, "BYE"));
    assert_at_rest(client);
}

/* RFC 3891 3. */
TEST(nothing_but_the_clients_own_session_can_be_replaced)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    const char *const others[] = {replaces(join(client)),
                                  replaced(replaces(session), "=peer", "=other"),
                                  replaced(replaces(session), "to-tag=", "to-tag=x")};
    for (size_t i = 0; i < LENGTH(others); i++) {
        receive(client, invitation(PRIVATE_CALL, others[i]));
        assert_rejected(client, 481, 0);
    }
}

TEST(a_session_outlives_a_replacement_that_is_declined_or_cancelled)
{
    struct party *client = client_new();
    client->user.answer_mode = MCPTT_ANSWER_MANUAL;
    const struct sip *session = pre_establish(client);
    receive(client, invitation(PRIVATE_CALL, replaces(session)));
    COMMAND(client, MCPTT_COMMAND_DECLINE);
    assert_sends(client, "480");
    const char *second = invitation(PRIVATE_CALL, replaces(session));
    receive(client, second);
    receive(client, cancel_of(second));
    assert_media(client, "");
    receive(client, invitation(PRIVATE_CALL, replaces(session)));
    receive(client, WITHIN(session, "BYE")); /* which does not end the new call */
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    assert_sends(client, "200");
    receive(client, WITHIN(sent(client, "200"), "BYE"));
    assert_nothing_left(client);
}

static const struct sip *leave_by_refer(struct party *client)
{
    call_by_refer(client);
    PRESS(client, HANGUP);
    return sent(client, "REFER");
}

/* 6.2.4.2, 8.4: the server would otherwise keep the user in the call. */
TEST(a_session_is_ended_if_the_refer_that_leaves_its_call_is_lost)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    time_out(client, leave_by_refer(client));
    assert_decision(client, "originate", "8.4.1.1");
    assert_header(sent(client, "BYE"), "Call-ID", header(session, "Call-ID"));
    assert_indications(client, "pre-established-ended");
    confirm(client, "BYE");
    assert_at_rest(client);
}

TEST(a_session_stays_if_the_server_has_let_the_user_leave_or_knows_no_such_call)
{
    static const int statuses[] = {200, 404, 403, 500};
    for (size_t i = 0; i < LENGTH(statuses); i++) {
        struct party *client = client_new();
        pre_establish(client);
        receive(client, RESPONSE(leave_by_refer(client), statuses[i]));
        assert_sends(client, i < 2 ? "" : "BYE");
    }
}

TEST(a_lost_refer_does_not_end_a_session_that_is_free_again_or_has_a_new_call)
{
    for (int new_call = 0; new_call <= 1; new_call++) {
        struct party *client = client_new();
        pre_establish(client);
        const struct sip *refer = leave_by_refer(client);
        if (new_call)
            EVENT(client, MCPTT_EVENT_MEDIA_CONNECT, .target = STATION, .user = DISPATCH,
                  .session_identity = "sip:session-8@focus.example.org");
        else
            EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT);
        time_out(client, refer);
        assert_sends(client, "");
        assert_count(client, PRE_ESTABLISHED, 1);
    }
}
