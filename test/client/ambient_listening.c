/* 11.1.6.2. */
#include "client/flows.h"

#define OFFERED "session-type=ambient-listening mcptt-calling-user-id=" DISPATCH
#define MAY_RELEASE "Feature-Caps: *;+g.3gpp.mcptt.ambient-listening-call-release"
#define LISTEN(client, with)                                                                       \
    COMMAND(client, MCPTT_COMMAND_CALL, .call_type = MCPTT_CALL_AMBIENT_LISTENING,                 \
            .target = DISPATCH, .flags = (with))

TEST(a_user_who_is_listened_to_notices_nothing)
{
    struct party *client = client_new();
    client->user.answer_mode = MCPTT_ANSWER_MANUAL;
    receive(client, invitation(OFFERED " ambient-listening-type=remote-init emergency-ind=true",
                               "Resource-Priority: " NORMAL_PRIORITY));
    const struct sip *ok = sent(client, "200");
    assert_indications(client, "");
    assert_false(media_action(client, "start")->receive_only);
    receive(client, ack_of(ok));
    tell(client, ok, "emergency-ind=true");
    assert_indications(client, "");
    assert_false(state_of(client, DISPATCH).in_call);
    assert_text(states(client, DISPATCH), "");
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_reason(client, "no-call");
    COMMAND(client, MCPTT_COMMAND_HANGUP, .target = DISPATCH);
    assert_reason(client, "no-call");
    receive(client, WITHIN(ok, "BYE"));
    assert_indications(client, "");
    assert_media(client, "release");
    assert_nothing_left(client);
}

TEST(being_listened_to_is_in_the_way_of_no_call)
{
    struct party *client = client_new();
    client->context.port_count = 4;
    be_called(client, OFFERED);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE);
    assert_sends(client, "BYE INVITE");
    assert_indications(client, "");
}

TEST(a_listener_is_shown_the_call_and_ends_it_if_the_focus_lets_them)
{
    struct party *client = client_new();
    LISTEN(client, 0);
    assert_indications(client, "not-authorised");
    LISTEN(with_further_calls(client), 0);
    const struct sip *invite = grant(client, NULL);
    assert_info(invite, "ambient-listening-type", "remote-init");
    assert_header(invite, "Priv-Answer-Mode", "Auto");
    assert_sdp(invite, "a=recvonly");
    assert_indications(client, "call-established");
    assert_true(media_action(client, "start")->receive_only);
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_reason(client, "release-not-allowed");

    client = client_new();
    receive(client, invitation(OFFERED " ambient-listening-type=local-init", MAY_RELEASE));
    assert_indications(client, "incoming-call call-established");
    receive(client, ack_of(sent(client, "200")));
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_sends(client, "BYE");
}

TEST(a_user_who_has_another_listen_is_shown_neither_success_nor_failure)
{
    struct party *client = with_further_calls(client_new());
    LISTEN(client, MCPTT_WITH_LOCAL_LISTENING);
    assert_sdp(sent(client, "INVITE"), "a=sendonly");
    deny(client, 480);
    assert_indications(client, "");
    assert_nothing_left(client);
    LISTEN(client, MCPTT_WITH_LOCAL_LISTENING);
    grant(client, MAY_RELEASE);
    assert_indications(client, "");
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_sends(client, "BYE");
    assert_indications(client, "");
}

TEST(a_listener_never_sends_whatever_is_offered)
{
    struct party *client = client_new();
    receive(client, invitation(OFFERED " ambient-listening-type=local-init", MAY_RELEASE));
    assert_number(media_action(client, "start")->direction, MCPTT_DIRECTION_RECVONLY);
}

TEST(clause_11_1_6_2_2_listening_by_refer_and_its_two_ends)
{
    for (int by_user = 0; by_user <= 1; by_user++) {
        struct party *client = with_further_calls(client_new());
        const struct sip *session = pre_establish(client);
        LISTEN(client, 0);
        assert_decision(client, "originate", "11.1.6.2.2.1");
        const struct sip *refer = sent(client, "REFER");
        assert_text(uri_header(listed_uri(refer), "Priv-Answer-Mode"), "Auto");
        CONNECT(client, );
        assert_indications(client, "call-established");
        receive(client, RESPONSE(refer, 200, .headers = MAY_RELEASE));
        if (by_user)
            COMMAND(client, MCPTT_COMMAND_HANGUP);
        else
            receive(client, WITHIN(session, "INFO", .info = "release-reason=private-call-expiry"));
        assert_sends(client, by_user ? "REFER" : "200");
        assert_indications(client, "call-ended");
    }
}

TEST(clause_11_1_6_2_2_2_listening_replaces_an_idle_session_unnoticed)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    receive(client, invitation(OFFERED " ambient-listening-type=remote-init",
                               text("Replaces: %s;to-tag=%s;from-tag=peer\n",
                                    header(session, "Call-ID"), tag(session, "From"))));
    assert_sends(client, "200 BYE");
    assert_indications(client, "");
}

TEST(clause_11_1_6_2_1_2_step_6_a_null_alert_shows_no_progress)
{
    struct party *client = client_new();
    receive(client, invitation(OFFERED " ambient-listening-type=local-init",
                               "Alert-Info: <file:///dev/null>"));
    assert_indications(client, "call-established");
}
