/* Calls that the client starts on demand, and how they are kept up and ended. */
#include "client/flows.h"

/* 10.1.1.2.1.1, 6.2.1, 6.2.4. */
TEST(a_prearranged_call_runs_from_the_command_to_the_hang_up)
{
    struct party *client = client_new();
    PRESS(client, CALL, .flags = MCPTT_WITH_FLOOR_REQUEST);
    assert_decision(client, "originate", "10.1.1.2.1.1");
    const struct sip *invite = sent(client, "INVITE");
    assert_text(invite->uri, ORIGINATING);
    assert_header_has(invite, "Contact", FEATURE_TAGS);
    assert_header_has(invite, "Accept-Contact", "*;+g.3gpp.mcptt;require;explicit");
    assert_header_has(invite, "Accept-Contact", ICSI_TAG ";require;explicit");
    assert_header(invite, "P-Preferred-Service", ICSI);
    assert_header_has(invite, "Supported", "timer");
    assert_header(invite, "Resource-Priority", NULL);
    assert_info(invite, "session-type", "prearranged");
    assert_info(invite, "mcptt-request-uri", FIREGROUND);
    assert_info(invite, "mcptt-client-id", CLIENT_ID);
    assert_info(invite, "mcptt-calling-user-id", NULL);
    assert_info(invite, "emergency-ind", NULL);
    assert_sdp(invite, "i=speech");
    assert_contains(sdp_line(invite, "a=fmtp:MCPTT"), "mc_implicit_request");

    grant(client, "P-Answer-State: Unconfirmed");
    assert_sends(client, "ACK");
    assert_indications(client, "call-established may-subscribe");
    assert_true(indicated(client, "call-established")->unconfirmed);
    assert_text(media_action(client, "start")->session_identity, FOCUS_URI);

    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_decision(client, "originate", "6.2.4.1");
    assert_text(sent(client, "BYE")->uri, FOCUS_URI);
    confirm(client, "BYE");
    assert_at_rest(client);
}

/* 10.1.2.2.1.1, and the UPDATE of 6.3.3.1.8. */
TEST(a_chat_group_is_joined_while_the_server_corrects_the_priority)
{
    struct party *client = client_new();
    PRESS(client, CALL, .call_type = MCPTT_CALL_CHAT);
    assert_decision(client, "originate", "10.1.2.2.1.1");
    const struct sip *invite = sent(client, "INVITE");
    assert_info(invite, "session-type", "chat");
    receive(client,
            RESPONSE(invite, 183, .headers = "Require: 100rel\nRSeq: 1", .sdp = SDP(30000)));
    confirm(client, "PRACK");
    receive(client, WITHIN(invite, "UPDATE", .sdp = SDP(30000),
                           .headers = "Resource-Priority: " EMERGENCY_PRIORITY));
    assert_sdp(sent(client, "200"), "i=speech");
    assert_text(indicated(client, "resource-priority")->text, EMERGENCY_PRIORITY);
    receive(client, RESPONSE(invite, 200, .contact = FOCUS));
    assert_media(client, "start");
}

/* 11.1.1.2.1.1. */
TEST(a_private_call_lists_its_callee_and_asks_for_one_mode)
{
    static const struct {
        uint32_t flags;
        const char *mode, *forced;
    } cases[] = {{0},
                 {MCPTT_WITH_AUTO_ANSWER, "Auto"},
                 {MCPTT_WITH_MANUAL_ANSWER, "Manual"},
                 {MCPTT_WITH_FORCED_ANSWER | MCPTT_WITH_MANUAL_ANSWER, NULL, "Auto"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,
                .flags = cases[i].flags);
        assert_decision(client, "originate", "11.1.1.2.1.1");
        const struct sip *invite = sent(client, "INVITE");
        assert_header(invite, "Answer-Mode", cases[i].mode);
        assert_header(invite, "Priv-Answer-Mode", cases[i].forced);
        assert_info(invite, "session-type", "private");
        assert_text(xpath(part(invite, "resource-lists+xml"), "//entry/@uri"), DISPATCH);
        receive(client, RESPONSE(invite, 180));
        assert_text(indicated(client, "ringing")->user, DISPATCH);
    }
}

/* 6.2.1. */
TEST(only_a_private_call_can_do_without_floor_control)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,
            .flags = MCPTT_WITH_FULL_DUPLEX);
    const struct sip *invite = sent(client, "INVITE");
    assert_text(sdp_line(invite, "m=application"), NULL);
    receive(client, RESPONSE(invite, 200, .sdp = sdp_speech_only(30000)));
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .flags = MCPTT_WITH_FLOOR_REQUEST);
    assert_text(sdp_line(sent(client, "INVITE"), "m=application"), NULL);
    PRESS(client, CALL, .flags = MCPTT_WITH_FULL_DUPLEX);
    assert_contains(sdp_line(sent(client, "INVITE"), "m=application"), "MCPTT");
}

TEST(a_refusal_is_shown_with_its_warning)
{
    struct party *client = client_new();
    PRESS(client, CALL);
    receive(client, RESPONSE(sent(client, "INVITE"), 403,
                             .headers = "Warning: 399 a.example.org \"120 not affiliated\""));
    assert_indications(client, "request-failed call-ended");
    assert_number(indicated(client, "request-failed")->status, 403);
    assert_number(indicated(client, "request-failed")->warning, 120);
    assert_nothing_left(client);
}

/* RFC 3261 9.1, 15. */
TEST(a_hang_up_before_the_answer_cancels_and_ends_a_200_that_crosses)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY);
    const struct sip *invite = sent(client, "INVITE");
    receive(client, RESPONSE(invite, 183));
    PRESS(client, HANGUP);
    assert_states(client, "MES");
    confirm(client, "CANCEL");
    receive(client, RESPONSE(invite, 200, .sdp = SDP(30000)));
    assert_sends(client, "ACK BYE");
    confirm(client, "BYE");
    assert_at_rest(client);
}

/* 10.1.1.2.4.1. */
TEST(a_rejoin_goes_to_the_last_identity_until_that_is_unknown)
{
    struct party *client = client_new();
    receive(client, WITHIN(join(client), "BYE"));
    PRESS(client, REJOIN);
    assert_decision(client, "originate", "10.1.1.2.4.1");
    assert_text(sent(client, "INVITE")->uri, FOCUS_URI);
    assert_info(sent(client, "INVITE"), "mcptt-request-uri", FIREGROUND);
    deny(client, 404);
    assert_nothing_left(client);
    PRESS(client, REJOIN);
    assert_reason(client, "no-call");
    COMMAND(client, MCPTT_COMMAND_REJOIN, .target = STATION, .session_identity = PEER_URI);
    assert_text(sent(client, "INVITE")->uri, PEER_URI);
    assert_info(sent(client, "INVITE"), "session-type", "prearranged");
}

/* RFC 4028 7.4, 10. */
TEST(a_session_is_refreshed_and_ends_when_a_refresh_is_not_answered)
{
    struct party *client = client_new();
    join(client);
    expire(client, "session-refresh");
    grant(client, NULL);
    assert_indications(client, "");
    expire(client, "session-refresh");
    time_out(client, sent(client, "INVITE"));
    assert_indications(client, "call-ended");
    confirm(client, "BYE");
    assert_at_rest(client);
}

/* 6.2.8.1.2, 6.2.8.1.12. */
TEST(a_call_to_a_group_has_its_priority_until_a_refusal_says_that_it_is_over)
{
    const char *const cases[][2] = {{"emergency-ind", EMERGENCY_PRIORITY},
                                    {"imminentperil-ind", PERIL_PRIORITY}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        notify_status(client, text("%s=true", cases[i][0]));
        PRESS(client, CALL);
        const struct sip *invite = sent(client, "INVITE");
        assert_header(invite, "Resource-Priority", cases[i][1]);
        assert_info(invite, cases[i][0], NULL);
        receive(client, RESPONSE(invite, 403, .info = text("%s=false", cases[i][0])));
        assert_states(client, "");
        assert_indications(client, i ? "imminent-peril-cancelled" : "emergency-cancelled");
        assert_header(sent(client, "INVITE"), "Resource-Priority", NULL);
        deny(client, 403);
        assert_nothing_left(client);
    }
}

TEST(the_user_talks_in_their_own_broadcast_call_but_not_in_one_they_join)
{
    struct party *client = client_new();
    PRESS(client, CALL, .flags = MCPTT_WITH_BROADCAST);
    assert_info(sent(client, "INVITE"), "broadcast-ind", "true");
    const struct sip *invite = grant(client, NULL);
    assert_false(media_action(client, "start")->receive_only);
    assert_indications(client, "call-established");
    receive(client, WITHIN(invite, "BYE"));
    PRESS(client, CALL);
    receive(client,
            RESPONSE(sent(client, "INVITE"), 200, .sdp = SDP(30000), .info = "broadcast-ind=true"));
    assert_true(media_action(client, "start")->receive_only);
}

TEST(a_preconfigured_group_takes_neither_calls_nor_alerts)
{
    struct party *client = client_new();
    set_group(client, (mcptt_group_config){.id = FIREGROUND,
                                           .type = MCPTT_CALL_PREARRANGED,
                                           .policy = MCPTT_GROUP_PRECONFIGURED_ONLY});
    PRESS(client, EMERGENCY);
    assert_reason(client, "group-preconfigured");
    assert_indications(client, "not-authorised");
    PRESS(client, ALERT);
    assert_reason(client, "alert-on-preconfigured-group");
    assert_indications(client, "not-authorised");
    assert_nothing_left(client);
}

TEST(a_command_that_fits_no_call_is_refused)
{
    struct party *client = client_new();
    const mcptt_command commands[] = {MCPTT_COMMAND_ANSWER, MCPTT_COMMAND_DECLINE,
                                      MCPTT_COMMAND_HANGUP, MCPTT_COMMAND_SUBSCRIBE,
                                      MCPTT_COMMAND_RELEASE_PRE_ESTABLISHED};
    for (size_t i = 0; i < 2 * LENGTH(commands); i++) {
        COMMAND(client, commands[i / 2], .target = i % 2 ? FIREGROUND : NULL);
        assert_reason(client, "no-call");
    }
    join(client);
    PRESS(client, CALL);
    assert_reason(client, "call-exists");
    be_called(client, PRIVATE_CALL);
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_reason(client, "target-needed");
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    assert_reason(client, "no-call");
}

TEST(a_call_without_room_fails_at_once)
{
    struct party *client = client_new();
    client->config.max_dialogs = 1;
    be_called(client, PRIVATE_CALL);
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    assert_reason(client, "client-busy");
    assert_info(sent(client, "MESSAGE"), "alert-ind", "true");
    assert_states(client, "MEA2 MES");
    COMMAND(client, MCPTT_COMMAND_PRE_ESTABLISH);
    assert_reason(client, "dialog-limit");
}

TEST(what_the_host_leaves_out_is_named)
{
    struct party *client = client_new();
    mcptt_event call = {.type = MCPTT_EVENT_COMMAND, .command = MCPTT_COMMAND_CALL};
    assert_contains(argument_error(client, NULL, call), "event.target");
    call.target = STATION;
    assert_contains(argument_error(client, NULL, call), "event.call_type");
    call.target = FIREGROUND;
    client->config.originating = NULL;
    assert_contains(argument_error(client, NULL, call), "config.originating");
    assert_contains(argument_error(client, NULL, (mcptt_event){.type = MCPTT_EVENT_LINKED}),
                    "not an event of the client");
    mcptt_client_state state = {.size = sizeof state};
    mcptt_session *other = party_new(MCPTT_ROLE_PARTICIPATING, ENGINE1)->session;
    assert_number(mcptt_session_client_state(other, NULL, &state, NULL), MCPTT_ERROR_ARGUMENT);
    assert_text(states(client, NULL), "");
}
