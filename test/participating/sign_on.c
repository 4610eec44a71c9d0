/* Clauses 7.3, 9.2.2.2 and 9A.2.2.2, and a user with two devices. */
#include "participating/flows.h"
#include "support/presence.h"

#define TOKEN "secret-token"
#define AT_HANDSET "sip:handset@ims.example.org"
#define AT_CONSOLE "sip:console@ims.example.org"
#define SETTINGS "Event: poc-settings\n"
#define AUTOMATIC                                                                                  \
    .part_type = "application/poc-settings+xml",                                                   \
    .part = "<poc-settings xmlns='urn:oma:params:xml:ns:poc:poc-settings'><entity "                \
            "id='1'><am-settings><answer-mode>automatic</answer-mode></am-settings></entity></"    \
            "poc-settings>"

static struct party *unbound(void)
{
    struct party *pf = participating();
    pf->user.public_id = NULL;
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    pf->context.checked_token = TOKEN;
    return pf;
}

static void sign_on(struct party *pf, const char *identity, const char *client, const char *expires)
{
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = identity,
                        .headers = text(SETTINGS "%s", expires),
                        .info = text("mcptt-access-token=" TOKEN " mcptt-client-id=%s", client),
                        AUTOMATIC));
}

static struct party *signed_on(void)
{
    struct party *pf = unbound();
    sign_on(pf, AT_HANDSET, HANDSET, FOREVER);
    return pf;
}

static void publish_groups(struct party *pf, const char *pidf)
{
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = PRESENCE,
                        .info = "mcptt-request-uri=" ENGINE1, WITH_PIDF(pidf)));
}

static void watch(struct party *pf)
{
    receive(pf, REQUEST("SUBSCRIBE", ORIGINATING, .from = AT_HANDSET, .headers = PRESENCE,
                        .info = "mcptt-request-uri=" ENGINE1));
}

static void sign_off(struct party *pf, const char *identity)
{
    receive(pf,
            REQUEST("PUBLISH", ORIGINATING, .from = identity, .headers = SETTINGS "Expires: 0"));
}

TEST(a_checked_token_binds_the_identity_and_is_kept_nowhere)
{
    struct party *pf = signed_on();
    assert_decision(pf, "accept", "7.3.3");
    assert_header(sent(pf, "200"), "Expires", "4294967295");
    assert_text(pf->decision->bind[0], AT_HANDSET);
    assert_text(indicated(pf, "signed-on")->client_id, HANDSET);
    assert_lacks(describe(pf->decision), TOKEN);
    char saved[2048];
    size_t size = mcptt_session_save(pf->session, saved, sizeof saved);
    assert_true(size <= sizeof saved);
    for (size_t i = 0; i + strlen(TOKEN) <= size; i++)
        assert_true(memcmp(saved + i, TOKEN, strlen(TOKEN)) != 0);
    sign_off(pf, AT_HANDSET);
    assert_decision(pf, "accept", "7.3.5");
    assert_nothing_left(pf);
}

TEST(a_token_that_the_host_has_not_checked_is_refused)
{
    struct party *pf = unbound();
    pf->context.checked_token = "another";
    sign_on(pf, AT_HANDSET, HANDSET, FOREVER);
    assert_rejected(pf, 403, 101);
    assert_nothing_left(pf);
}

TEST(only_so_many_clients_sign_on_but_each_may_do_so_again)
{
    struct party *pf = signed_on();
    pf->user.max_authorisations = 1;
    sign_on(pf, AT_CONSOLE, CONSOLE, FOREVER);
    assert_rejected(pf, 486, 164);
    sign_on(pf, AT_HANDSET, HANDSET, FOREVER);
    assert_reason(pf, "signed-on");
    pf->user.max_authorisations = 2;
    sign_on(pf, AT_CONSOLE, CONSOLE, FOREVER);
    assert_true(indicated(pf, "signed-on")->multiple_devices);
}

TEST(a_publication_is_refreshed_by_its_latest_tag_and_else_expires)
{
    struct party *pf = unbound();
    sign_on(pf, AT_HANDSET, HANDSET, "Expires: 60");
    const char *refresh =
        text(SETTINGS "Expires: 90\nSIP-If-Match: %s", header(sent(pf, "200"), "SIP-ETag"));
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = refresh));
    assert_number(timer_action(pf, "+settings")->duration_ms, 90000);
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = refresh));
    assert_rejected(pf, 412, 0);
    expire(pf, "settings");
    assert_indications(pf, "signed-off");
    assert_nothing_left(pf);
}

TEST(a_third_party_register_authorises_until_the_registration_ends)
{
    struct party *pf = unbound();
    const char *request = REQUEST("REGISTER", AT_HANDSET, .headers = "Expires: 300",
                                  .info = "mcptt-access-token=" TOKEN " mcptt-client-id=" HANDSET);
    pf->context.sender = MCPTT_SENDER_CLIENT;
    receive(pf, request);
    assert_rejected(pf, 403, 0);
    pf->context.sender = MCPTT_SENDER_SERVER;
    receive(pf, request);
    assert_decision(pf, "accept", "7.3.2");
    assert_number(timer_action(pf, "+registration")->duration_ms, 300000);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    assert_rejected(pf, 480, 146);
    receive(pf, REQUEST("REGISTER", AT_HANDSET, .headers = "Expires: 0"));
    assert_nothing_left(pf);
}

TEST(an_affiliation_goes_to_the_owner_and_its_outcome_to_the_client)
{
    struct party *pf = signed_on();
    watch(pf);
    publish_groups(pf, PIDF(ENGINE1, HANDSET, GROUP_ITEM(FIREGROUND), "<g:p-id>7</g:p-id>"));
    assert_sends(pf, "200 PUBLISH SUBSCRIBE NOTIFY");
    assert_contains(part(sent(pf, "NOTIFY"), "pidf+xml"), "status=\"affiliating\"");
    assert_contains(part(sent(pf, "NOTIFY"), "pidf+xml"), "p-id>7<");
    const struct sip *publish = sent(pf, "PUBLISH");
    const struct sip *subscribe = sent(pf, "SUBSCRIBE");
    assert_info(publish, "mcptt-calling-user-id", ENGINE1);
    assert_contains(part(publish, "pidf+xml"), "client=\"" HANDSET "\"");
    receive(pf, RESPONSE(publish, 200, .headers = FOREVER "SIP-ETag: one"));
    receive(pf, RESPONSE(subscribe, 200, .headers = FOREVER));
    receive(pf,
            WITHIN(subscribe, "NOTIFY", .headers = "Event: presence\nSubscription-State: active",
                   WITH_PIDF(PIDF(FIREGROUND, ENGINE1, CLIENT_ITEM(HANDSET), ""))));
    assert_contains(part(sent(pf, "NOTIFY"), "pidf+xml"), "status=\"affiliated\"");
    sign_off(pf, AT_HANDSET);
    assert_header(sent(pf, "PUBLISH"), "Expires", "0");
    assert_header(sent(pf, "PUBLISH"), "SIP-If-Match", "one");
}

TEST(an_owner_that_refuses_takes_the_group_away_and_one_that_is_silent_is_tried_again)
{
    struct party *pf = signed_on();
    watch(pf);
    publish_groups(pf, PIDF(ENGINE1, HANDSET, GROUP_ITEM(FIREGROUND), ""));
    time_out(pf, sent(pf, "PUBLISH"));
    assert_sends(pf, "");
    expire(pf, "publication");
    receive(pf, RESPONSE(sent(pf, "PUBLISH"), 403));
    assert_lacks(part(sent(pf, "NOTIFY"), "pidf+xml"), FIREGROUND);
}

TEST(groups_past_n2_are_left_out_and_configured_ones_come_with_signing_on)
{
    struct party *pf = unbound();
    pf->user.max_affiliations = 1;
    pf->user.implicit_groups = (const char *const[]){STATION, NULL};
    sign_on(pf, AT_HANDSET, HANDSET, FOREVER);
    assert_info(sent(pf, "PUBLISH"), "mcptt-request-uri", STATION);
    publish_groups(pf, PIDF(ENGINE1, HANDSET, GROUP_ITEM(STATION) GROUP_ITEM(FIREGROUND), ""));
    assert_sends(pf, "200");
}

TEST(a_publish_that_is_wrong_changes_nothing)
{
    struct party *pf = signed_on();
    size_t records = mcptt_session_count(pf->session, MCPTT_COUNT_RECORDS);
    publish_groups(pf, PIDF(ENGINE2, HANDSET, GROUP_ITEM(FIREGROUND), ""));
    assert_sends(pf, "200");
    publish_groups(pf, PIDF(ENGINE1, HANDSET, GROUP_ITEM("no uri"), ""));
    assert_contains(pf->decision->explanation, "line 1");
    publish_groups(pf, PIDF(ENGINE1, HANDSET, ALIAS_ITEM(COMMANDER), ""));
    assert_rejected(pf, 403, 0);
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET,
                        .headers = "Event: presence\nExpires: 3600",
                        WITH_PIDF(PIDF(ENGINE1, HANDSET, GROUP_ITEM(FIREGROUND), ""))));
    assert_header(sent(pf, "423"), "Min-Expires", "4294967295");
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_CONSOLE, .headers = PRESENCE,
                        WITH_PIDF(PIDF(ENGINE1, HANDSET, GROUP_ITEM(FIREGROUND), ""))));
    assert_rejected(pf, 404, 141);
    assert_count(pf, RECORDS, records);
}

TEST(another_users_affiliations_take_the_right_to_change_them)
{
    struct party *pf = signed_on();
    const char *request =
        REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = PRESENCE,
                .info = "mcptt-request-uri=" ENGINE2 " mcptt-calling-user-id=" DISPATCH,
                WITH_PIDF(PIDF(ENGINE2, CONSOLE, GROUP_ITEM(FIREGROUND), "")));
    pf->user.allow = MCPTT_ALLOW_READ_AFFILIATIONS | MCPTT_ALLOW_RECOMMEND_AFFILIATIONS;
    receive(pf, request);
    assert_reason(pf, "other-user-not-allowed");
    pf->user.allow = MCPTT_ALLOW_CHANGE_AFFILIATIONS;
    receive(pf, request);
    assert_info(sent(pf, "PUBLISH"), "mcptt-calling-user-id", ENGINE1);
}

TEST(a_private_call_rings_at_both_devices_and_the_first_to_answer_has_it)
{
    struct party *pf = signed_on();
    sign_on(pf, AT_CONSOLE, CONSOLE, FOREVER);
    receive(pf, FROM_FOCUS(.info = PRIVATE_CALL));
    const struct sip *handset = sent_with(pf, "INVITE", "INVITE " AT_HANDSET);
    const struct sip *console = sent_with(pf, "INVITE", "INVITE " AT_CONSOLE);
    receive(pf, RESPONSE(handset, 180));
    receive(pf, RESPONSE(console, 200, .sdp = SDP(40000)));
    assert_header(sent(pf, "CANCEL"), "Call-ID", header(handset, "Call-ID"));
    assert_non_null(sent(pf, "200"));
}

TEST(signing_off_ends_the_devices_call_and_its_last_response_is_taken)
{
    struct party *pf = signed_on();
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    receive(pf, RESPONSE(sent(pf, "INVITE"), 200, .sdp = SDP(40000)));
    receive(pf, ack_of(sent(pf, "200")));
    sign_off(pf, AT_HANDSET);
    const struct sip *to_client = sent_with(pf, "BYE", "To: <" AT_HANDSET);
    const struct sip *to_focus = sent_nth(pf, "BYE", to_client == sent(pf, "BYE"));
    receive(pf, RESPONSE(to_focus, 200));
    pf->context.sender = MCPTT_SENDER_CLIENT;
    pf->context.asserted_identity = AT_HANDSET;
    receive(pf, RESPONSE(to_client, 200));
    assert_nothing_left(pf);
}

static void join_call(struct party *pf)
{
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    client_answers(pf, sent(pf, "INVITE"));
}

TEST(a_client_that_signs_on_without_its_tag_has_its_calls_probed)
{
    struct party *pf = signed_on();
    const char *with_tag = text(FOREVER "SIP-If-Match: %s", header(sent(pf, "200"), "SIP-ETag"));
    join_call(pf);
    sign_on(pf, AT_HANDSET, HANDSET, with_tag);
    assert_sends(pf, "200");
    sign_on(pf, AT_HANDSET, HANDSET, FOREVER);
    assert_sends(pf, "200 INVITE");
    assert_decision(pf, "accept", "7.3.3");
}

TEST(a_user_whose_identity_another_has_taken_is_not_called_there)
{
    struct party *pf = signed_on();
    EVENT(pf, MCPTT_EVENT_IDENTITY_LOST, .target = AT_CONSOLE);
    assert_verdict(pf, "ignore");
    EVENT(pf, MCPTT_EVENT_IDENTITY_LOST, .target = AT_HANDSET);
    assert_indications(pf, "signed-off");
    receive(pf, FROM_FOCUS(.info = PRIVATE_CALL));
    assert_verdict(pf, "reject");
    assert_nothing_left(pf);
}

TEST(a_user_who_declines_at_one_device_has_declined_at_all)
{
    struct party *pf = signed_on();
    sign_on(pf, AT_CONSOLE, CONSOLE, FOREVER);
    receive(pf, FROM_FOCUS(.info = PRIVATE_CALL));
    receive(pf, RESPONSE(sent(pf, "INVITE"), 480,
                         .headers = "Warning: 399 ue \"110 user declined the call invitation\""));
    assert_header_has(sent(pf, "480"), "Warning", "110");
}

TEST(a_device_that_is_not_affiliated_hears_of_its_users_alert)
{
    struct party *pf = signed_on();
    sign_on(pf, AT_CONSOLE, CONSOLE, FOREVER);
    receive(pf, REQUEST("MESSAGE", TERMINATING,
                        .info = "mcptt-request-uri=" ENGINE1 " mcptt-calling-group-id=" FIREGROUND
                                " alert-ind=false alert-ind-rcvd=true mcptt-client-id=" HANDSET));
    const struct sip *shared = sent_with(pf, "MESSAGE", "MESSAGE " AT_CONSOLE);
    assert_info(shared, "alert-ind", "false");
    assert_info(shared, "alert-ind-rcvd", NULL);
    receive(pf, RESPONSE(shared, 200));
    assert_sends(pf, "");
}

TEST(a_take_over_goes_to_the_owner_while_the_activation_is_pending)
{
    struct party *pf = signed_on();
    pf->user.aliases = (const char *const[]){COMMANDER, NULL};
    publish_groups(pf, PIDF(ENGINE1, HANDSET, ALIAS_ITEM(COMMANDER), ""));
    receive(pf, RESPONSE(sent(pf, "PUBLISH"), 200, .headers = FOREVER));
    publish_groups(
        pf, PIDF(ENGINE1, HANDSET, ALIAS_ITEM(COMMANDER) "<a:take-over>true</a:take-over>", ""));
    assert_contains(part(sent(pf, "PUBLISH"), "pidf+xml"), "take-over>true");
}

TEST(a_device_that_is_invited_to_its_twins_call_gets_the_same_identity)
{
    struct party *pf = signed_on();
    sign_on(pf, AT_CONSOLE, CONSOLE, FOREVER);
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.from = AT_HANDSET));
    const struct sip *twin =
        pass_on(pf, FROM_FOCUS(.info = GROUP_CALL " mcptt-client-id=" CONSOLE));
    const char *key = strstr(header(twin, "Contact"), "session-");
    assert_contains(header(focus_answers(pf, invite), "Contact"),
                    text("%.*s", (int)strcspn(key, "@"), key));
}

TEST(the_owner_hears_of_a_refused_call_even_if_its_affiliation_has_gone_meanwhile)
{
    struct party *pf = signed_on();
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.from = AT_HANDSET, .info = JOIN_CHAT));
    publish_groups(pf, PIDF(ENGINE1, HANDSET, "", ""));
    receive(pf, RESPONSE(sent(pf, "PUBLISH"), 200, .headers = "Expires: 0"));
    receive(pf, RESPONSE(invite, 480));
    assert_header(sent(pf, "PUBLISH"), "Expires", "0");
}
