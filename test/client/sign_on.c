/* Clauses 7.2 and 9.2.1. */
#include "support/presence.h"

#define TOKEN "secret<token"
#define STATUS(status)                                                                             \
    PIDF(ENGINE1, CLIENT_ID, "<g:affiliation group='" FIREGROUND "' status='" status "'/>", "")

static struct party *with_token(void)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    client->user.client_id = CLIENT_ID;
    client->user.access_token = TOKEN;
    return client;
}

/* Gives the SUBSCRIBE to its affiliations. */
static const struct sip *sign_on(struct party *client)
{
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 200, .headers = FOREVER "SIP-ETag: one"));
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    receive(client, RESPONSE(subscribe, 200, .headers = FOREVER));
    return subscribe;
}

static void notify(struct party *client, const struct sip *subscribe, const char *pidf)
{
    receive(client,
            WITHIN(subscribe, "NOTIFY", .headers = "Event: presence\nSubscription-State: active",
                   WITH_PIDF(pidf)));
}

TEST(a_challenged_sign_on_is_sent_again_with_the_token_that_was_not_saved)
{
    struct party *client = with_token();
    client->context.credentials =
        &(mcptt_credentials){sizeof(mcptt_credentials), "user", {"word", 4}};
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    char saved[4096];
    size_t size = mcptt_session_save(client->session, saved, sizeof saved);
    assert_true(size <= sizeof saved);
    for (size_t i = 0; i + strlen("secret") <= size; i++)
        assert_true(memcmp(saved + i, "secret", strlen("secret")) != 0);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 407,
                             .headers = "Proxy-Authenticate: Digest realm=\"r\", nonce=\"n\""));
    assert_info(sent(client, "PUBLISH"), "mcptt-access-token", TOKEN);
}

TEST(a_refused_sign_on_is_shown_and_leaves_nothing)
{
    struct party *client = with_token();
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 403,
                             .headers = "Warning: 399 h \"101 service authorisation failed\""));
    assert_number(indicated(client, "request-failed")->warning, 101);
    assert_nothing_left(client);
}

TEST(a_server_that_has_lost_the_binding_is_signed_on_to_again)
{
    struct party *client = with_token();
    sign_on(client);
    COMMAND(client, MCPTT_COMMAND_PUBLISH_SETTINGS);
    assert_header(sent(client, "PUBLISH"), "SIP-If-Match", "one");
    assert_info(sent(client, "PUBLISH"), "mcptt-access-token", NULL);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 404));
    assert_info(sent(client, "PUBLISH"), "mcptt-access-token", TOKEN);
}

TEST(an_affiliation_follows_what_the_server_notifies)
{
    struct party *client = with_token();
    const struct sip *subscribe = sign_on(client);
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND);
    assert_number(indicated(client, "affiliation")->affiliation, MCPTT_AFFILIATION_PENDING);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 200, .headers = FOREVER "SIP-ETag: two"));
    notify(client, subscribe, STATUS("affiliated"));
    mcptt_affiliation held = {.size = sizeof held};
    assert_number(mcptt_session_affiliation_at(client->session, 0, &held, NULL), MCPTT_OK);
    assert_text(held.target, FIREGROUND);
    assert_number(held.status, MCPTT_AFFILIATION_ACTIVE);
    notify(client, subscribe, PIDF(ENGINE1, CLIENT_ID, "", ""));
    assert_number(indicated(client, "affiliation")->affiliation, MCPTT_AFFILIATION_NONE);
}

TEST(a_second_wish_waits_for_the_first_publish_and_a_refusal_undoes_it)
{
    struct party *client = with_token();
    sign_on(client);
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND);
    const struct sip *first = sent(client, "PUBLISH");
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = STATION);
    assert_sends(client, "");
    receive(client, RESPONSE(first, 200, .headers = FOREVER "SIP-ETag: two"));
    assert_contains(part(sent(client, "PUBLISH"), "pidf+xml"), FIREGROUND);
    assert_contains(part(sent(client, "PUBLISH"), "pidf+xml"), STATION);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 403));
    assert_indications(client, "request-failed affiliation request-failed affiliation");
}

TEST(a_list_keeps_the_group_that_an_emergency_call_is_affiliating_to)
{
    struct party *client = with_token();
    sign_on(client);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = FIREGROUND,
            .call_type = MCPTT_CALL_PREARRANGED);
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = STATION);
    assert_contains(part(sent(client, "PUBLISH"), "pidf+xml"), FIREGROUND);
}

TEST(signing_off_comes_after_all_else_that_it_ends)
{
    struct party *client = with_token();
    sign_on(client);
    COMMAND(client, MCPTT_COMMAND_CALL, .target = FIREGROUND, .call_type = MCPTT_CALL_PREARRANGED);
    receive(client, RESPONSE(sent(client, "INVITE"), 200, .contact = FOCUS, .sdp = SDP(40000)));
    COMMAND(client, MCPTT_COMMAND_SIGN_OFF);
    assert_sends(client, "BYE SUBSCRIBE PUBLISH");
    assert_header(sent(client, "PUBLISH"), "Expires", "0");
}

TEST(a_registration_is_renewed_and_asks_for_the_time_that_the_registrar_needs)
{
    struct party *client = with_token();
    COMMAND(client, MCPTT_COMMAND_REGISTER);
    assert_info(sent(client, "REGISTER"), "mcptt-access-token", TOKEN);
    receive(client, RESPONSE(sent(client, "REGISTER"), 423, .headers = "Min-Expires: 700000"));
    assert_header(sent(client, "REGISTER"), "Expires", "700000");
    receive(client, RESPONSE(sent(client, "REGISTER"), 200, .headers = "Expires: 100"));
    assert_indications(client, "registered");
    expire(client, "registration");
    receive(client, RESPONSE(sent(client, "REGISTER"), 200, .headers = "Expires: 100"));
    COMMAND(client, MCPTT_COMMAND_UNREGISTER);
    receive(client, RESPONSE(sent(client, "REGISTER"), 200));
    assert_nothing_left(client);
}

TEST(an_iwf_affiliates_at_the_owner_and_refuses_to_sign_on)
{
    struct party *iwf = party_new(MCPTT_ROLE_IWF, ENGINE1);
    iwf->user.client_id = CLIENT_ID;
    COMMAND(iwf, MCPTT_COMMAND_SIGN_ON);
    assert_verdict(iwf, "reject");
    COMMAND(iwf, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND);
    assert_contains(part(sent(iwf, "PUBLISH"), "pidf+xml"), "client=\"" CLIENT_ID "\"");
    receive(iwf, RESPONSE(sent(iwf, "PUBLISH"), 200));
    assert_number(indicated(iwf, "affiliation")->affiliation, MCPTT_AFFILIATION_ACTIVE);
}

TEST(signing_on_again_shows_by_its_tag_that_the_client_has_not_restarted)
{
    struct party *client = with_token();
    sign_on(client);
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    assert_header(sent(client, "PUBLISH"), "SIP-If-Match", "one");
    assert_info(sent(client, "PUBLISH"), "mcptt-access-token", TOKEN);
}

TEST(signing_off_waits_for_the_response_to_signing_on)
{
    struct party *client = with_token();
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    const struct sip *first = sent(client, "PUBLISH");
    COMMAND(client, MCPTT_COMMAND_SIGN_OFF);
    assert_sends(client, "");
    receive(client, RESPONSE(first, 200, .headers = FOREVER));
    assert_header(sent(client, "PUBLISH"), "Expires", "0");
    receive(client, RESPONSE(sent(client, "PUBLISH"), 200));
    assert_nothing_left(client);
}
