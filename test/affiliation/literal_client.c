/* The client (9.2.1, 9A.2.1) and the IWF, with servers that send only what the text requires. */
#include "support/presence.h"

static struct party *user_of_role(mcptt_role role)
{
    struct party *party = party_new(role, ENGINE1);
    party->user.client_id = CLIENT_ID;
    return party;
}

/* Returns the SUBSCRIBE. */
static const struct sip *affiliate(struct party *client, const char *granted)
{
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND);
    assert_sends(client, "SUBSCRIBE PUBLISH"); /* 9.2.1.1 */
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    const struct sip *publish = sent(client, "PUBLISH");
    receive(client, RESPONSE(subscribe, 200, .headers = FOREVER));
    receive(client, RESPONSE(publish, 200, .headers = text("SIP-ETag: one\n%s", granted)));
    return subscribe;
}

static void notify(struct party *client, const struct sip *subscribe, const char *expires,
                   const char *timestamp)
{
    const char *pidf =
        text(PIDF(ENGINE1, CLIENT_ID,
                  "<g:affiliation group='" FIREGROUND "' status='affiliated' expires='%s'/>", ""),
             expires);
    receive(client, WITHIN(subscribe, "NOTIFY", .headers = ACTIVE_STATE,
                           WITH_PIDF(replaced(pidf, "</tuple>", text("%s</tuple>", timestamp)))));
}

static uint64_t renewal_in_s(const struct party *party)
{
    const struct held *timer = running_timer(party, "publication");
    return timer ? (timer->due_ms - party->context.now_ms) / 1000 : 0;
}

TEST(clause_9_2_1_2_renews_what_the_200_granted_for_an_hour_and_tries_again_after_a_fault)
{
    struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
    notify(client, affiliate(client, "Expires: 3600"), "2162-01-01T00:00:00Z", "");
    assert_number(renewal_in_s(client), 1800);
    expire(client, "publication");
    assert_header(sent(client, "PUBLISH"), "SIP-If-Match", "one");
    receive(client, RESPONSE(sent(client, "PUBLISH"), 500));
    assert_indications(client, "");
    expire(client, "publication");
    assert_contains(pidf_of(sent(client, "PUBLISH")), FIREGROUND);
}

TEST(clause_9_2_1_2_renews_before_the_notified_expiration_time)
{
    static const struct {
        const char *expires;
        const char *timestamp;
        uint64_t renewal_s;
    } cases[] = {
        {"2026-12-21T04:52:57Z", "<timestamp>2026-12-21T03:52:57Z</timestamp>", 1800},
        {"2028-03-01T02:00:00+02:00", "<timestamp>2028-02-28T00:00:00.5Z</timestamp>", 86400},
        {"2026-12-21T04:52:57Z", "", 300},
        {"2162-01-01T00:00:00Z", "", 0},
        {"soon", "", 0}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
        notify(client, affiliate(client, FOREVER), cases[i].expires, cases[i].timestamp);
        assert_number(renewal_in_s(client), cases[i].renewal_s);
    }
}

TEST(clause_9_2_1_3_renews_a_subscription_that_was_granted_for_an_hour)
{
    struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
    COMMAND(client, MCPTT_COMMAND_FOLLOW_AFFILIATIONS);
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    assert_contains(part(subscribe, "simple-filter+xml"), "\"mcpttPI10\"");
    receive(client, RESPONSE(subscribe, 200, .headers = "Expires: 3600"));
    notify(client, subscribe, "2162-01-01T00:00:00Z", "");
    expire(client, "subscription-refresh");
    assert_header(sent(client, "SUBSCRIBE"), "Expires", "4294967295");
}

TEST(clause_9_2_1_4_shows_that_the_request_was_delivered)
{
    struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND, .user = ENGINE2,
            .flags = MCPTT_WITH_NEGOTIATION);
    receive(client, RESPONSE(sent(client, "MESSAGE"), 200));
    assert_text(indicated(client, "request-delivered")->user, ENGINE2);
    assert_text(indicated(client, "request-delivered")->group, FIREGROUND);
}

TEST(clause_F_4_both_spellings_of_a_command_are_read)
{
    struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC,
                            .part_type = "application/vnd.3gpp.mcptt-affiliation-command+xml",
                            .part = "<command-list xmlns='urn:3gpp:ns:affiliationCommand:1.0'>"
                                    "<affiliate-command><group>" STATION "</group><anyExt/>"
                                    "</affiliate-command><de-affiliate><group>" FIREGROUND
                                    "</group></de-affiliate></command-list>"));
    assert_sends(client, "200");
    assert_indications(client, "affiliation-request affiliation-request");
}

TEST(clause_9A_2_1_3_discovers_another_users_aliases)
{
    struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
    COMMAND(client, MCPTT_COMMAND_FOLLOW_AFFILIATIONS, .user = ENGINE2,
            .flags = MCPTT_WITH_ALIASES);
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    assert_info(subscribe, "request-type", "functional-alias-status-determination");
    receive(client, RESPONSE(subscribe, 200, .headers = FOREVER));
    receive(client, WITHIN(subscribe, "NOTIFY", .headers = ACTIVE_STATE,
                           WITH_PIDF(PIDF(ENGINE2, CONSOLE,
                                          "<a:functionalAlias functionalAliasID='" COMMANDER
                                          "' status='activated'/>",
                                          ""))));
    assert_text(indicated(client, "alias")->user, ENGINE2);
    assert_text(indicated(client, "alias")->alias, COMMANDER);
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND, .user = ENGINE2);
    assert_verdict(client, "reject"); /* their affiliations are still unknown */
}

TEST(clause_9_2_2_2_6_an_iwf_asserts_itself_renews_and_gives_up_when_refused)
{
    struct party *iwf = user_of_role(MCPTT_ROLE_IWF);
    COMMAND(iwf, MCPTT_COMMAND_AFFILIATE, .target = FIREGROUND);
    assert_text(header_uri(sent(iwf, "PUBLISH"), "P-Asserted-Identity"), ORIGINATING);
    receive(iwf, RESPONSE(sent(iwf, "PUBLISH"), 200, .headers = "Expires: 3600"));
    assert_number(renewal_in_s(iwf), 1800);
    expire(iwf, "publication");
    time_out(iwf, sent(iwf, "PUBLISH"));
    assert_indications(iwf, "");
    expire(iwf, "publication");
    receive(iwf, RESPONSE(sent(iwf, "PUBLISH"), 403));
    assert_number(indicated(iwf, "affiliation")->affiliation, MCPTT_AFFILIATION_NONE);
    assert_nothing_left(iwf);
}

TEST(clause_9_2_1_2_step_6a_keeps_a_group_that_only_the_first_notify_shows)
{
    for (int is_answered = 0; is_answered < 2; is_answered++) {
        struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
        COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = STATION);
        const struct sip *subscribe = sent(client, "SUBSCRIBE");
        const char *ok = RESPONSE(sent(client, "PUBLISH"), 200, .headers = FOREVER);
        receive(client, RESPONSE(subscribe, 200, .headers = FOREVER));
        if (is_answered)
            receive(client, ok);
        notify(client, subscribe, "2162-01-01T00:00:00Z", "");
        if (is_answered)
            expire(client, "publication");
        else
            receive(client, ok);
        assert_contains(pidf_of(sent(client, "PUBLISH")), FIREGROUND);
        assert_contains(pidf_of(sent(client, "PUBLISH")), STATION);
    }
}

TEST(clause_9A_2_1_2_step_6d_a_deferred_take_over_survives_a_later_command)
{
    struct party *client = user_of_role(MCPTT_ROLE_CLIENT);
    COMMAND(client, MCPTT_COMMAND_ACTIVATE_ALIAS, .target = STATION);
    const struct sip *first = sent(client, "PUBLISH");
    COMMAND(client, MCPTT_COMMAND_ACTIVATE_ALIAS, .target = COMMANDER,
            .flags = MCPTT_WITH_TAKE_OVER);
    COMMAND(client, MCPTT_COMMAND_DEACTIVATE_ALIAS, .target = STATION);
    receive(client, RESPONSE(first, 200, .headers = FOREVER));
    assert_text(xpath(pidf_of(sent(client, "PUBLISH")), "//take-over"), "true");
    assert_lacks(pidf_of(sent(client, "PUBLISH")), STATION);
}
