/* 401 and 407 (RFC 3261 22). */
#include "client/flows.h"

#define CHALLENGE "Digest realm=\"ims\", nonce=\"n1\", qop=\"auth\""
#define BY_PROXY .headers = "Proxy-Authenticate: " CHALLENGE
#define BY_SERVER .headers = "WWW-Authenticate: " CHALLENGE

static mcptt_credentials *give_credentials(struct party *client)
{
    mcptt_credentials *credentials = zeroed(sizeof *credentials);
    *credentials = (mcptt_credentials){sizeof *credentials, "engine1", {"secret", 6}};
    client->context.credentials = credentials;
    return credentials;
}

static struct party *known_client(void)
{
    struct party *client = client_new();
    give_credentials(client);
    return client;
}

/* Challenges the request that was just sent, and checks the one that follows. */
static const struct sip *challenge(struct party *client, const char *method)
{
    const struct sip *first = sent(client, method);
    receive(client, RESPONSE(first, 407, BY_PROXY));
    assert_sends(client, method);
    assert_indications(client, "");
    const struct sip *again = sent(client, method);
    assert_header_has(again, "Proxy-Authorization", text("uri=\"%s\"", first->uri));
    assert_number(again->cseq, first->cseq + 1);
    const char *kept[] = {"From", "To", "Call-ID", "Route", "Resource-Priority", "RAck"};
    for (size_t i = 0; i < LENGTH(kept); i++)
        assert_header(again, kept[i], header(first, kept[i]));
    assert_text(again->send->body.data, first->send->body.data);
    return again;
}

TEST(an_emergency_call_passes_a_challenge_in_each_of_its_requests)
{
    struct party *client = known_client();
    PRESS(client, EMERGENCY);
    const struct sip *invite = challenge(client, "INVITE");
    assert_decision(client, "originate", "RFC 3261 22.3");
    receive(client, RESPONSE(invite, 183, .headers = "Require: 100rel\nRSeq: 1"));
    challenge(client, "PRACK");
    confirm(client, "PRACK");
    receive(client, RESPONSE(invite, 200, .sdp = SDP(30000), .contact = FOCUS));
    assert_header(sent(client, "ACK"), "Proxy-Authorization",
                  header(invite, "Proxy-Authorization"));
    assert_number(sent(client, "ACK")->cseq, invite->cseq);
    assert_states(client, "MEG2 MEGC3 MES");
    PRESS(client, CANCEL_EMERGENCY);
    challenge(client, "INVITE");
    grant(client, NULL);
    assert_indications(client, "emergency-cancelled");
    PRESS(client, HANGUP);
    challenge(client, "BYE");
    confirm(client, "BYE");
    assert_at_rest(client);
}

TEST(so_do_an_alert_a_refer_a_subscription_and_a_refresh)
{
    struct party *client = known_client();
    PRESS(client, ALERT);
    challenge(client, "MESSAGE");
    confirm(client, "MESSAGE");
    assert_count(client, TRANSACTIONS, 0);

    client = known_client();
    pre_establish(client);
    PRESS(client, CALL);
    challenge(client, "REFER");

    client = known_client();
    PRESS(client, CALL);
    grant(client, "Allow: UPDATE");
    PRESS(client, SUBSCRIBE);
    challenge(client, "SUBSCRIBE");
    expire(client, "session-refresh");
    challenge(client, "UPDATE");
    confirm(client, "UPDATE");
    assert_non_null(running_timer(client, "session-refresh"));
}

TEST(a_proxy_and_a_server_each_get_their_credentials)
{
    struct party *client = known_client();
    PRESS(client, CALL);
    receive(client, RESPONSE(challenge(client, "INVITE"), 401, BY_SERVER));
    assert_header_has(sent(client, "INVITE"), "Authorization", "username=\"engine1\"");
    assert_header_has(sent(client, "INVITE"), "Proxy-Authorization", "username=\"engine1\"");
}

TEST(rejected_credentials_end_the_call_unless_the_nonce_was_stale)
{
    struct party *client = known_client();
    PRESS(client, CALL);
    receive(client, RESPONSE(challenge(client, "INVITE"), 407, BY_PROXY));
    assert_number(indicated(client, "request-failed")->status, 407);
    assert_nothing_left(client);

    PRESS(client, CALL);
    for (int i = 0; i < 4; i++)
        receive(client, RESPONSE(sent(client, "INVITE"), 407, BY_PROXY ", stale=true"));
    assert_lacks(header(sent(client, "INVITE"), "Proxy-Authorization"), ", Digest");
    receive(client, RESPONSE(sent(client, "INVITE"), 407, BY_PROXY ", stale=true"));
    assert_nothing_left(client);
}

TEST(a_repeated_challenge_changes_nothing)
{
    struct party *client = known_client();
    PRESS(client, ALERT);
    const struct sip *first = sent(client, "MESSAGE");
    challenge(client, "MESSAGE");
    receive(client, RESPONSE(first, 407, BY_PROXY));
    assert_verdict(client, "ignore");
    assert_count(client, TRANSACTIONS, 1);
}

TEST(a_call_that_was_given_up_is_not_placed_again)
{
    struct party *client = known_client();
    PRESS(client, CALL);
    const struct sip *invite = sent(client, "INVITE");
    PRESS(client, HANGUP);
    receive(client, RESPONSE(invite, 407, BY_PROXY));
    assert_sends(client, "");
    assert_nothing_left(client);
}

TEST(the_host_may_limit_the_realm_or_give_the_whole_value)
{
    struct party *client = client_new();
    mcptt_credentials *credentials = give_credentials(client);
    credentials->realm = "home";
    PRESS(client, CALL);
    receive(client, RESPONSE(sent(client, "INVITE"), 407, BY_PROXY));
    assert_sends(client, "");

    *credentials = (mcptt_credentials){sizeof *credentials, .value = "Digest response=\"mine\""};
    PRESS(client, CALL);
    receive(client, RESPONSE(sent(client, "INVITE"), 401, BY_SERVER ", algorithm=SHA-256"));
    assert_header(sent(client, "INVITE"), "Authorization", "Digest response=\"mine\"");

    credentials->value = "a\r\nVia: b";
    assert_contains(argument_error(client, REQUEST("OPTIONS", ENGINE1), (mcptt_event){0}),
                    "credentials.value");
}

TEST(nor_is_what_a_later_command_has_superseded)
{
    struct party *client = known_client();
    PRESS(client, CANCEL_EMERGENCY);
    const struct sip *cancellation = sent(client, "MESSAGE");
    PRESS(client, EMERGENCY);
    grant(client, NULL);
    receive(client, RESPONSE(cancellation, 407, BY_PROXY));
    assert_sends(client, "");
    assert_states(client, "MEG2 MEGC3 MES");

    client = known_client();
    PRESS(client, ALERT);
    const struct sip *alert = sent(client, "MESSAGE");
    PRESS(client, CANCEL_ALERT);
    receive(client, RESPONSE(alert, 407, BY_PROXY));
    assert_sends(client, "");

    client = known_client();
    pre_establish(client);
    PRESS(client, CALL);
    const struct sip *refer = sent(client, "REFER");
    PRESS(client, HANGUP);
    receive(client, RESPONSE(refer, 407, BY_PROXY));
    assert_sends(client, "");
}
