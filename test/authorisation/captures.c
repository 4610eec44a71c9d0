/* Messages that MCOP and VectorCore sent. They are not part of the project, and the tests are
 * skipped without them. */
#include "participating/flows.h"
#include "support/presence.h"

#include <stdio.h>

#define ANN "sip:ann@mcptt.example.org"
#define BOB "sip:bob@mcptt.example.org"
#define CAT "sip:cat@mcptt.example.org"
#define FIRE "sip:fire@mcptt.example.org"
#define CHAT "sip:chat@mcptt.example.org"

static const char *captured(const char *name)
{
    enum {
        CAPACITY = 8192
    };
    FILE *file = fopen(text(SOURCE_ROOT "/../shared/captures/sign-on/%s.sip", name), "rb");
    char *wire = zeroed(CAPACITY);
    if (!file) {
        skip();
        return wire;
    }
    size_t size = fread(wire, 1, CAPACITY, file);
    fclose(file);
    assert_in_range(size, 1, CAPACITY - 1);
    return wire;
}

static const char *with_header(const char *wire, const char *name, const char *value)
{
    const char *line = strstr(wire, text("\n%s:", name));
    assert_non_null(line);
    return replaced(wire, text("%.*s", (int)strcspn(line, "\r"), line),
                    text("\n%s: %s", name, value));
}

/* The captured message, with the dialog and transaction identifiers of `model`. */
static const char *transplanted(const char *name, const char *model)
{
    const char *const names[] = {"Via", "From", "To", "Call-ID", "CSeq"};
    const char *wire = captured(name);
    for (size_t i = 0; i < LENGTH(names); i++)
        wire = with_header(wire, names[i], header(parsed(model), names[i]));
    return wire;
}

static void answer_with(struct party *party, const struct sip *request, const char *name)
{
    receive(party, transplanted(name, RESPONSE(request, 200)));
}

/* MCOP's requests have no P-Asserted-Identity, so the host authenticates their sender. */
static struct party *server_of(const char *user, const char *token)
{
    struct party *pf = with_further_calls(party_new(MCPTT_ROLE_PARTICIPATING, user));
    pf->context.asserted_identity = pf->user.public_id;
    pf->context.checked_token = token;
    pf->user.public_id = NULL;
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    return pf;
}

static struct party *serving_ann(void)
{
    struct party *pf = server_of(ANN, "token-of-ann");
    receive(pf, captured("mcop-001-signon-register"));
    assert_reason(pf, "no-authorisation-asked");
    assert_header(sent(pf, "200"), "Expires", "1700");
    receive(pf, captured("mcop-003-signon-publish-token"));
    assert_decision(pf, "accept", "7.3.3");
    return pf;
}

TEST(mcop_001_003_and_013_authorise_by_publish_until_the_deregistration)
{
    struct party *pf = serving_ann();
    assert_text(indicated(pf, "signed-on")->text, "automatic");
    receive(pf, captured("mcop-013-signoff-register"));
    assert_indications(pf, "signed-off");
    assert_nothing_left(pf);
}

TEST(mcop_002_and_005_authorise_by_register_and_then_set_the_answer_mode)
{
    struct party *pf = server_of(BOB, "token-of-bob");
    receive(pf, captured("mcop-002-signon-register-token"));
    assert_decision(pf, "accept", "7.3.2");
    assert_text(indicated(pf, "signed-on")->client_id, BOB);
    receive(pf, captured("mcop-005-signon-publish-settings"));
    assert_decision(pf, "accept", "7.3.4");
    assert_text(indicated(pf, "settings")->text, "automatic");
}

TEST(mcop_006_007_011_and_012_begin_and_end_a_subscription)
{
    struct party *pf = serving_ann();
    receive(pf, captured("mcop-006-affiliation-subscribe"));
    assert_sends(pf, "200 NOTIFY");
    const char *to = header(sent(pf, "200"), "To");
    answer_with(pf, sent(pf, "NOTIFY"), "mcop-007-affiliation-200-notify");
    assert_verdict(pf, "accept");
    receive(pf, with_header(captured("mcop-011-signoff-subscribe"), "To", to));
    assert_header_has(sent(pf, "NOTIFY"), "Subscription-State", "terminated");
    answer_with(pf, sent(pf, "NOTIFY"), "mcop-012-signoff-481-notify");
    assert_sends(pf, "");
    assert_count(pf, SUBSCRIPTIONS, 0);
}

/* Returns the entity tag. */
static const char *affiliate_ann(struct party *pf)
{
    receive(pf, captured("mcop-008-affiliation-publish"));
    assert_info(sent_with(pf, "PUBLISH", FIRE), "mcptt-calling-user-id", ANN);
    assert_non_null(sent_with(pf, "PUBLISH", CHAT));
    return header(sent(pf, "200"), "SIP-ETag");
}

TEST(mcop_009_leaves_all_groups_and_010_has_the_tag_of_that_removal)
{
    struct party *pf = serving_ann();
    const char *etag = affiliate_ann(pf);
    receive(pf, with_header(captured("mcop-009-affiliation-publish-none"), "SIP-If-Match", etag));
    assert_header(sent(pf, "200"), "Expires", "0");
    receive(pf, with_header(captured("mcop-010-affiliation-publish-after-none"), "SIP-If-Match",
                            header(sent(pf, "200"), "SIP-ETag")));
    assert_rejected(pf, 412, 0);
}

TEST(mcop_018_is_accepted_after_a_dispatcher_has_changed_the_affiliations)
{
    struct party *pf = serving_ann();
    const char *etag = affiliate_ann(pf);
    mcptt_user dispatcher = {
        .size = sizeof dispatcher, .mcptt_id = DISPATCH, .allow = MCPTT_ALLOW_CHANGE_AFFILIATIONS};
    const char *handset = pf->context.asserted_identity;
    pf->context.asserted_identity = NULL;
    pf->context.calling_user = &dispatcher;
    receive(pf, REQUEST("PUBLISH", TERMINATING, .headers = PRESENCE,
                        .info = "mcptt-request-uri=" ANN " mcptt-calling-user-id=" DISPATCH,
                        WITH_PIDF(PIDF(ANN, ANN, GROUP_ITEM(CHAT), ""))));
    assert_non_null(sent(pf, "200"));
    pf->context.asserted_identity = handset;
    pf->context.calling_user = NULL;
    receive(pf,
            with_header(captured("mcop-018-dispatcher-publish-refused-412"), "SIP-If-Match", etag));
    assert_header(sent(pf, "200"), "Expires", "4294967295");
}

TEST(mcop_014_015_and_016_reach_the_controlling_function)
{
    const struct sip *invite =
        pass_on(serving_ann(), captured("mcop-014-group-invite-empty-client-id"));
    assert_info(invite, "mcptt-request-uri", FIRE);
    assert_info(invite, "mcptt-calling-user-id", ANN);
    invite = pass_on(serving_ann(), captured("mcop-015-emergency-invite"));
    assert_info(invite, "emergency-ind", "true");
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    invite = pass_on(serving_ann(), captured("mcop-016-private-invite"));
    assert_info(invite, "session-type", "private");
    assert_contains(part(invite, "resource-lists+xml"), CAT);
}

TEST(mcop_017_answers_an_ad_hoc_call)
{
    struct party *pf = serving_ann();
    pf->context.asserted_identity = NULL;
    const struct sip *invite =
        pass_on(pf, FROM_FOCUS(.info = "session-type=adhoc mcptt-request-uri=" ANN
                                       " mcptt-calling-user-id=" BOB
                                       " mcptt-calling-group-id=sip:adhoc@mcptt.example.org"));
    answer_with(pf, invite, "mcop-017-adhoc-200-invite");
    assert_sends(pf, "ACK 200");
    assert_contains(action_names(pf, MCPTT_ACTION_MEDIA), "start");
}

static struct party *client_of(const char *user)
{
    struct party *client = with_further_calls(party_new(MCPTT_ROLE_CLIENT, user));
    client->user.public_id = user;
    client->user.access_token = "token";
    return client;
}

static struct party *authorised_client(void)
{
    struct party *client = client_of(ANN);
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    answer_with(client, sent(client, "PUBLISH"), "vectorcore-002-signon-200-publish-no-expires");
    assert_indications(client, "signed-on");
    return client;
}

TEST(vectorcore_001_registers_for_the_time_that_was_asked)
{
    struct party *client = client_of(ANN);
    COMMAND(client, MCPTT_COMMAND_REGISTER);
    answer_with(client, sent(client, "REGISTER"), "vectorcore-001-signon-200-register");
    assert_indications(client, "registered");
    assert_number(timer_action(client, "+registration")->duration_ms, 599400000);
}

TEST(vectorcore_002_003_and_004_authorise_and_affiliate_for_an_hour)
{
    struct party *client = authorised_client();
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    answer_with(client, subscribe, "vectorcore-003-affiliation-200-subscribe-no-contact");
    assert_in_range(client->timers->due_ms - client->context.now_ms, 1, 3599999);
    receive(client, transplanted("vectorcore-004-affiliation-notify", WITHIN(subscribe, "NOTIFY")));
    assert_sends(client, "200");
    assert_indications(client, "affiliation affiliation");
    assert_number(indicated(client, "affiliation")->affiliation, MCPTT_AFFILIATION_ACTIVE);
}

TEST(vectorcore_005_and_006_refuse_requests_and_the_client_stays_authorised)
{
    struct party *client = authorised_client();
    COMMAND(client, MCPTT_COMMAND_PUBLISH_SETTINGS);
    answer_with(client, sent(client, "PUBLISH"), "vectorcore-005-settings-403-publish");
    assert_indications(client, "request-failed");
    assert_number(indicated(client, "request-failed")->warning, 101);
    COMMAND(client, MCPTT_COMMAND_FOLLOW_SETTINGS);
    answer_with(client, sent(client, "SUBSCRIBE"), "vectorcore-006-settings-489-subscribe");
    assert_number(indicated(client, "request-failed")->status, 489);
    assert_lacks(action_names(client, MCPTT_ACTION_INDICATE), "signed-off");
}

TEST(vectorcore_patched_001_accepts_an_affiliation)
{
    struct party *client = authorised_client();
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = FIRE);
    answer_with(client, sent(client, "PUBLISH"), "vectorcore_patched-001-affiliation-200-publish");
    COMMAND(client, MCPTT_COMMAND_AFFILIATE, .target = CHAT);
    assert_header(sent(client, "PUBLISH"), "SIP-If-Match", "vc-444a6d014c7dc8ff");
}

TEST(vectorcore_007_and_011_fail_calls)
{
    struct party *client = client_of(ANN);
    COMMAND(client, MCPTT_COMMAND_CALL, .target = FIRE, .call_type = MCPTT_CALL_PREARRANGED);
    answer_with(client, sent(client, "INVITE"), "vectorcore-007-group-403-invite");
    assert_number(indicated(client, "request-failed")->warning, 120);
    COMMAND(client, MCPTT_COMMAND_CALL, .target = COMMANDER, .call_type = MCPTT_CALL_PRIVATE,
            .flags = MCPTT_WITH_CALLED_ALIAS);
    answer_with(client, sent(client, "INVITE"), "vectorcore-011-alias-404-invite");
    assert_number(indicated(client, "request-failed")->status, 404);
    assert_at_rest(client);
}

TEST(vectorcore_008_offers_no_codec_and_patched_002_rings)
{
    struct party *client = client_of(BOB);
    receive(client, captured("vectorcore-008-fta-invite"));
    assert_rejected(client, 488, 0);
    receive(client, captured("vectorcore_patched-002-fta-invite"));
    assert_sends(client, "180");
    assert_number(indicated(client, "incoming-call")->call_type, MCPTT_CALL_FIRST_TO_ANSWER);
}

static struct party *calling(mcptt_call_type type)
{
    struct party *client = client_of(ANN);
    COMMAND(client, MCPTT_COMMAND_CALL, .call_type = type,
            .targets = (const char *const[]){BOB, CAT, NULL});
    return client;
}

TEST(vectorcore_010_establishes_an_ad_hoc_call)
{
    struct party *client = calling(MCPTT_CALL_ADHOC);
    answer_with(client, sent(client, "INVITE"), "vectorcore-010-adhoc-200-invite");
    assert_sends(client, "ACK");
    assert_header(sent(client, "ACK"), "Route", "<sip:127.0.0.1:26100;transport=tcp;lr>");
    assert_number(indicated(client, "call-established")->call_type, MCPTT_CALL_ADHOC);
}

TEST(vectorcore_patched_004_names_who_has_answered_first)
{
    struct party *client = calling(MCPTT_CALL_FIRST_TO_ANSWER);
    answer_with(client, sent(client, "INVITE"), "vectorcore_patched-004-fta-200-invite");
    assert_sends(client, "ACK");
    assert_text(indicated(client, "call-established")->user, CAT);
}

TEST(vectorcore_patched_005_is_answered_as_an_ad_hoc_call)
{
    struct party *client = client_of(BOB);
    receive(client, captured("vectorcore_patched-005-adhoc-invite"));
    assert_sends(client, "200");
    assert_number(indicated(client, "incoming-call")->call_type, MCPTT_CALL_ADHOC);
}

TEST(vectorcore_patched_006_is_answered_and_007_shows_the_emergency_within_the_call)
{
    struct party *client = client_of(BOB);
    receive(client, captured("vectorcore_patched-006-emergency-invite-no-indicator"));
    assert_text(indicated(client, "incoming-call")->group, FIRE);
    receive(client, ack_of(sent(client, "200")));
    receive(client, captured("vectorcore_patched-007-upgrade-message-emergency-in-call"));
    assert_sends(client, "200");
    assert_text(indicated(client, "emergency")->user, ANN);
}

TEST(vectorcore_patched_009_confirms_an_alert)
{
    struct party *client = client_of(ANN);
    client->user.client_id = "urn:uuid:97751c0c-78f6-89f1-8825-5a5ddcc183e9";
    COMMAND(client, MCPTT_COMMAND_ALERT, .target = FIRE);
    receive(client, RESPONSE(sent(client, "MESSAGE"), 200));
    receive(client, captured("vectorcore_patched-009-alert-message-receipt"));
    assert_sends(client, "200");
    assert_indications(client, "alert-receipt");
}

TEST(vectorcore_patched_010_configures_location_reports)
{
    struct party *client = client_of(ANN);
    receive(client, captured("vectorcore_patched-010-location-message-config"));
    assert_sends(client, "200");
    assert_indications(client, "location-config");
}

TEST(vectorcore_patched_012_starts_an_ordinary_call_at_the_controlling_function)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, FIRE);
    cf->context.user = NULL;
    set_group(cf, (mcptt_group_config){.id = FIRE, .type = MCPTT_CALL_PREARRANGED});
    set_member(cf, (mcptt_member){.mcptt_id = ANN,
                                  .flags = MCPTT_MEMBER_AFFILIATED,
                                  .allow = MCPTT_ALLOW_INITIATE});
    set_member(cf, (mcptt_member){.mcptt_id = BOB, .flags = MCPTT_MEMBER_AFFILIATED});
    receive(cf, captured("vectorcore_patched-012-as-participating-invite-emergency-lost"));
    assert_info(sent(cf, "INVITE"), "mcptt-request-uri", BOB);
    assert_info(sent(cf, "INVITE"), "emergency-ind", NULL);
}
