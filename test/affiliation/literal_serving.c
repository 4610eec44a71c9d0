/* The server that serves the user (9.2.2.2, 9A.2.2.2), with peers that send only what the text
 * requires. */
#include "participating/flows.h"
#include "support/presence.h"

#define AT_HANDSET "sip:handset@ims.example.org"
#define PARTNER "sip:originating@partner.example.org"
#define OWN "mcptt-request-uri=" ENGINE1
#define BY_DISPATCH OWN " mcptt-calling-user-id=" DISPATCH
#define OF_ALIASES " request-type=functional-alias-status-determination"
#define GROUPS(items) PIDF(ENGINE1, HANDSET, items, "<g:p-id>7</g:p-id>")
#define ALIASES(items) PIDF(ENGINE1, HANDSET, items, "<a:p-id-fa>7</a:p-id-fa>")
#define WITH_COMMAND                                                                               \
    .part_type = "application/vnd.3gpp.mcptt-affiliation-command+xml",                             \
    .part = "<command-list xmlns='urn:3gpp:ns:affiliationCommand:1.0'><affiliate><group>" STATION  \
            "</group></affiliate></command-list>"

/* The handset is authorised, and has subscribed to its affiliations or its aliases. */
static struct party *serving(bool of_aliases)
{
    static const char *const aliases[] = {COMMANDER, NULL};
    struct party *pf = participating();
    pf->user.public_id = NULL;
    pf->user.aliases = aliases;
    pf->context.checked_token = "token";
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET,
                        .headers = "Event: poc-settings\n" FOREVER,
                        .info = "mcptt-access-token=token mcptt-client-id=" HANDSET,
                        .part_type = "application/poc-settings+xml",
                        .part = "<poc-settings xmlns='urn:oma:params:xml:ns:poc:poc-settings'>"
                                "<entity id='" HANDSET "'><am-settings><answer-mode>automatic"
                                "</answer-mode></am-settings></entity></poc-settings>"));
    receive(pf, REQUEST("SUBSCRIBE", ORIGINATING, .from = AT_HANDSET, .headers = PRESENCE,
                        .info = of_aliases ? OWN OF_ALIASES : OWN));
    return pf;
}

static void publish(struct party *pf, const char *pidf)
{
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = PRESENCE,
                        .info = OWN, WITH_PIDF(pidf)));
}

static const char *notified(struct party *pf, const char *expression)
{
    return xpath(pidf_of(sent(pf, "NOTIFY")), expression);
}

/* The owner accepts the SUBSCRIBE that was just sent, and gives the PUBLISH that response. */
static const struct sip *owner_answers(struct party *pf, int status, const char *headers)
{
    const struct sip *request = sent(pf, "PUBLISH");
    const struct sip *subscribe = sent(pf, "SUBSCRIBE");
    receive(pf, RESPONSE(subscribe, 200, .headers = FOREVER));
    receive(pf, RESPONSE(request, status, .headers = headers));
    return subscribe;
}

static void owner_notifies(struct party *pf, const struct sip *subscribe, const char *pidf)
{
    receive(pf, WITHIN(subscribe, "NOTIFY", .headers = ACTIVE_STATE, WITH_PIDF(pidf)));
}

static mcptt_user *sender_is(struct party *pf, const char *user, uint64_t allow)
{
    mcptt_user *profile = zeroed(sizeof *profile);
    *profile = (mcptt_user){.size = sizeof *profile, .mcptt_id = user, .allow = allow};
    pf->context.calling_user = profile;
    return profile;
}

static const char *from_partner(const char *method)
{
    if (!strcmp(method, "MESSAGE"))
        return REQUEST(method, TERMINATING, .from = PARTNER, .info = BY_DISPATCH, WITH_COMMAND);
    if (!strcmp(method, "SUBSCRIBE"))
        return REQUEST(method, TERMINATING, .from = PARTNER, .headers = PRESENCE,
                       .info = BY_DISPATCH);
    return REQUEST(method, TERMINATING, .from = PARTNER, .headers = PRESENCE, .info = BY_DISPATCH,
                   WITH_PIDF(GROUPS(GROUP_ITEM(STATION))));
}

TEST(clauses_9_2_2_2_3_and_4_step_4_and_9_2_2_2_8_step_3_check_the_originating_user)
{
    static const struct {
        const char *method;
        uint64_t right;
    } cases[] = {{"PUBLISH", MCPTT_ALLOW_CHANGE_AFFILIATIONS},
                 {"SUBSCRIBE", MCPTT_ALLOW_READ_AFFILIATIONS},
                 {"MESSAGE", MCPTT_ALLOW_RECOMMEND_AFFILIATIONS}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *pf = serving(false);
        receive(pf, from_partner(cases[i].method));
        assert_rejected(pf, 403, 0);
        sender_is(pf, DISPATCH, ~(cases[i].right | MCPTT_ALLOW_CHANGE_AFFILIATIONS));
        receive(pf, from_partner(cases[i].method));
        assert_rejected(pf, 403, 0);
        sender_is(pf, ENGINE2, cases[i].right);
        receive(pf, from_partner(cases[i].method));
        assert_rejected(pf, 403, 0);
        sender_is(pf, DISPATCH, cases[i].right);
        receive(pf, from_partner(cases[i].method));
        assert_number(pf->decision->verdict != MCPTT_VERDICT_REJECT, true);
    }
}

/* The receiver decides which key protects the body. */
TEST(the_notify_for_another_users_subscription_goes_to_a_server)
{
    struct party *pf = serving(false);
    sender_is(pf, DISPATCH, MCPTT_ALLOW_READ_AFFILIATIONS);
    receive(pf, from_partner("SUBSCRIBE"));
    sent(pf, "NOTIFY");
    for (size_t i = 0; i < pf->decision->action_count; i++) {
        const mcptt_send *send = pf->decision->actions[i]->send;
        if (send)
            assert_number(send->receiver, MCPTT_SENDER_SERVER);
    }
}

TEST(clause_9_2_2_2_3_step_4_refuses_a_request_that_names_no_originating_user)
{
    struct party *pf = serving(false);
    receive(pf, REQUEST("PUBLISH", TERMINATING, .from = ORIGINATING, .headers = PRESENCE,
                        .info = OWN, WITH_PIDF(GROUPS(""))));
    assert_rejected(pf, 403, 0);
}

TEST(clause_9_2_2_2_9_step_3b_asserts_the_function_so_that_it_knows_its_own_request)
{
    struct party *origin = party_new(MCPTT_ROLE_PARTICIPATING, DISPATCH);
    struct party *pf = serving(false);
    origin->user.allow = MCPTT_ALLOW_CHANGE_AFFILIATIONS;
    receive(origin, REQUEST("PUBLISH", ORIGINATING, .from = DISPATCH_PUBLIC, .headers = PRESENCE,
                            .info = OWN, WITH_PIDF(GROUPS(GROUP_ITEM(STATION)))));
    assert_header(sent(origin, "PUBLISH"), "P-Asserted-Identity", "<" ORIGINATING ">");
    receive(pf, sent(origin, "PUBLISH")->wire);
    assert_decision(pf, "accept", "9.2.2.2.3");
}

TEST(clause_9_2_2_2_8_step_5_adds_accept_contact)
{
    struct party *pf = serving(false);
    sender_is(pf, DISPATCH, MCPTT_ALLOW_RECOMMEND_AFFILIATIONS);
    receive(pf, from_partner("MESSAGE"));
    assert_text(sent(pf, "MESSAGE")->uri, AT_HANDSET);
    assert_header_has(sent(pf, "MESSAGE"), "Accept-Contact", "icsi-ref");
}

TEST(clause_9A_2_2_2_4_step_4_has_a_right_of_its_own)
{
    struct party *pf = serving(false);
    mcptt_user *profile = sender_is(pf, DISPATCH, MCPTT_ALLOW_READ_AFFILIATIONS);
    static const struct {
        uint32_t flags;
        uint64_t may;
        const char *sends;
    } cases[] = {{0, 0, "200 NOTIFY"},
                 {MCPTT_USER_SEPARATE_ALIAS_RIGHT, 0, "403"},
                 {MCPTT_USER_SEPARATE_ALIAS_RIGHT, MCPTT_MAY_READ_ALIASES, "200 NOTIFY"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        profile->flags = cases[i].flags;
        profile->may = cases[i].may;
        receive(pf, REQUEST("SUBSCRIBE", TERMINATING, .from = PARTNER, .headers = PRESENCE,
                            .info = BY_DISPATCH OF_ALIASES));
        assert_sends(pf, cases[i].sends);
    }
    assert_text(notified(pf, "//tuple/@id"), HANDSET);
}

TEST(a_dispatchers_change_leaves_the_handsets_entity_tag_valid)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    const char *tagged = text(PRESENCE "SIP-If-Match: %s", header(sent(pf, "200"), "SIP-ETag"));
    for (int i = 0; i < 40; i++) { /* more dispatchers than there is room for */
        const char *user = text("sip:dispatch%d@mcptt.example.org", i);
        sender_is(pf, user, MCPTT_ALLOW_CHANGE_AFFILIATIONS);
        receive(pf, REQUEST("PUBLISH", TERMINATING, .from = PARTNER, .headers = PRESENCE,
                            .info = text(OWN " mcptt-calling-user-id=%s", user),
                            WITH_PIDF(GROUPS(GROUP_ITEM(STATION)))));
        assert_verdict(pf, "accept");
    }
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = tagged, .info = OWN,
                        WITH_PIDF(GROUPS(GROUP_ITEM(FIREGROUND)))));
    assert_text(notified(pf, "//affiliation[@status='affiliating']/@group"), FIREGROUND);
}

TEST(clause_9_2_2_2_3_step_9_accepts_a_body_about_another_entity_and_changes_nothing)
{
    struct party *pf = serving(false);
    size_t records = mcptt_session_count(pf->session, MCPTT_COUNT_RECORDS);
    publish(pf, PIDF(ENGINE2, HANDSET, GROUP_ITEM(FIREGROUND), ""));
    assert_sends(pf, "200");
    assert_count(pf, RECORDS, records);
}

TEST(clause_9A_2_2_2_3_steps_3_and_4_allow_only_the_user_and_their_own_aliases)
{
    struct party *pf = serving(true);
    sender_is(pf, DISPATCH, UINT64_MAX);
    receive(pf, REQUEST("PUBLISH", TERMINATING, .from = PARTNER, .headers = PRESENCE,
                        .info = BY_DISPATCH, WITH_PIDF(ALIASES(ALIAS_ITEM(COMMANDER)))));
    assert_rejected(pf, 403, 0);
    publish(pf, ALIASES(ALIAS_ITEM(STATION)));
    assert_rejected(pf, 403, 0);
    receive(pf, REQUEST("PUBLISH", TERMINATING, .from = PARTNER, .headers = PRESENCE,
                        .info = OWN " mcptt-calling-user-id=" ENGINE1,
                        WITH_PIDF(ALIASES(ALIAS_ITEM(COMMANDER)))));
    assert_text(notified(pf, "//functionalAlias/@status"), "activating");
    assert_text(notified(pf, "//tuple/@id"), HANDSET);
}

TEST(clause_9A_2_2_2_7_step_1_reads_either_tuple_id_and_either_attribute)
{
#define ITEM(user) "<a:functionalAlias user='" user "' expires='2162-01-01T00:00:00Z'/>"
    static const char *const forms[] = {PIDF(COMMANDER, ENGINE1, ITEM(ENGINE1), ""),
                                        PIDF(COMMANDER, COMMANDER, ITEM(ENGINE1), ""),
                                        PIDF(COMMANDER, COMMANDER, ITEM(HANDSET), "")};
    for (size_t i = 0; i < LENGTH(forms); i++) {
        struct party *pf = serving(true);
        publish(pf, ALIASES(ALIAS_ITEM(COMMANDER)));
        assert_text(xpath(pidf_of(sent(pf, "PUBLISH")), "//functionalAlias/@user"), ENGINE1);
        assert_contains(part(sent(pf, "SUBSCRIBE"), "simple-filter+xml"), "\"mcpttPIFA10\"");
        const struct sip *subscribe = owner_answers(pf, 200, FOREVER);
        owner_notifies(pf, subscribe, PIDF(COMMANDER, COMMANDER, ITEM(ENGINE2), ""));
        assert_sends(pf, "200");
        owner_notifies(pf, subscribe, forms[i]);
        assert_text(notified(pf, "//functionalAlias/@status"), "activated");
        assert_null(running_timer(pf, "publication"));
    }
}

TEST(clause_9A_2_2_2_6_a_403_removes_the_alias_and_a_possible_take_over_is_shown)
{
    struct party *pf = serving(true);
    publish(pf, ALIASES(ALIAS_ITEM(COMMANDER)));
    const struct sip *subscribe = owner_answers(pf, 403, NULL);
    assert_lacks(pidf_of(sent(pf, "NOTIFY")), COMMANDER);
    owner_notifies(
        pf, subscribe,
        PIDF(COMMANDER, ENGINE1, "<a:functionalAlias status='take-over-possible'/>", ""));
    assert_text(notified(pf, "//functionalAlias/@status"), "take-over-possible");
    publish(pf, ALIASES(ALIAS_ITEM(COMMANDER) TAKE_OVER));
    assert_text(xpath(pidf_of(sent(pf, "PUBLISH")), "//take-over"), "true");
    assert_lacks(pidf_of(sent(pf, "PUBLISH")), "expires");
}

TEST(clause_9A_2_2_2_6_a_refused_alias_leaves_no_subscription)
{
    struct party *pf = serving(true);
    publish(pf, ALIASES(ALIAS_ITEM(COMMANDER)));
    owner_answers(pf, 403, NULL);
    expire(pf, "publication");
    assert_sends(pf, "SUBSCRIBE");
    assert_header(sent(pf, "SUBSCRIBE"), "Expires", "0");
}

TEST(clause_9_2_2_2_6_renews_what_the_200_granted_for_a_limited_time)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    assert_contains(part(sent(pf, "SUBSCRIBE"), "simple-filter+xml"), "\"mcpttPI10\"");
    const struct sip *subscribe = owner_answers(pf, 200, "Expires: 3600\nSIP-ETag: one");
    owner_notifies(pf, subscribe, PIDF(FIREGROUND, ENGINE1, CLIENT_ITEM(HANDSET), ""));
    assert_number(running_timer(pf, "publication")->due_ms - pf->context.now_ms, 1800000);
    expire(pf, "publication");
    assert_header(sent(pf, "PUBLISH"), "SIP-If-Match", "one");
    assert_contains(pidf_of(sent(pf, "PUBLISH")), HANDSET);
}

TEST(clause_9_2_2_2_7_step_1_renews_the_affiliation_and_the_subscription_as_notified)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    const struct sip *subscribe = owner_answers(pf, 200, FOREVER);
    receive(pf, WITHIN(subscribe, "NOTIFY", .headers = ACTIVE_STATE ";expires=7200",
                       WITH_PIDF(PIDF(FIREGROUND, ENGINE1,
                                      "<g:affiliation client='" HANDSET
                                      "' expires='2030-01-01T00:00:00Z'/>",
                                      ""))));
    expire(pf, "publication");
    assert_sends(pf, "PUBLISH");
    expire(pf, "subscription-refresh");
    assert_header(sent(pf, "SUBSCRIBE"), "Expires", "4294967295");
}

TEST(clause_9_2_2_2_7_step_2_holds_when_the_first_notify_overtook_the_200)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    const struct sip *request = sent(pf, "PUBLISH");
    const struct sip *subscribe = sent(pf, "SUBSCRIBE");
    receive(pf, RESPONSE(subscribe, 200, .headers = FOREVER));
    owner_notifies(pf, subscribe, PIDF(FIREGROUND, ENGINE1, CLIENT_ITEM(HANDSET), ""));
    receive(pf, RESPONSE(request, 200, .headers = FOREVER));
    owner_notifies(pf, subscribe, PIDF(FIREGROUND, ENGINE1, "", ""));
    assert_lacks(pidf_of(sent(pf, "NOTIFY")), FIREGROUND);
}

TEST(clause_9_2_2_2_13_the_2xx_makes_an_implicit_affiliation_affiliated)
{
    struct party *pf = serving(false);
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.from = AT_HANDSET, .info = JOIN_CHAT));
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = SDP(40000)));
    assert_text(notified(pf, "//affiliation/@status"), "affiliated");
}

TEST(clause_9_2_2_2_14_a_failure_removes_the_entry)
{
    struct party *pf = serving(false);
    receive(pf, RESPONSE(pass_on(pf, FROM_CLIENT(.from = AT_HANDSET, .info = JOIN_CHAT)), 403));
    assert_lacks(pidf_of(sent(pf, "NOTIFY")), "group=");
}

TEST(clause_9_2_2_2_7_step_2_ends_deaffiliating_or_else_it_expires)
{
    for (int is_notified = 0; is_notified < 2; is_notified++) {
        struct party *pf = serving(false);
        publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
        const struct sip *subscribe = owner_answers(pf, 200, FOREVER);
        owner_notifies(pf, subscribe, PIDF(FIREGROUND, ENGINE1, CLIENT_ITEM(HANDSET), ""));
        publish(pf, GROUPS(""));
        assert_text(notified(pf, "//affiliation/@status"), "deaffiliating");
        receive(pf, RESPONSE(sent(pf, "PUBLISH"), 200, .headers = "Expires: 0"));
        assert_sends(pf, "");
        if (is_notified)
            owner_notifies(pf, subscribe, PIDF(FIREGROUND, ENGINE1, "", ""));
        else
            expire(pf, "publication");
        assert_lacks(pidf_of(sent(pf, "NOTIFY")), FIREGROUND);
        assert_header(sent(pf, "SUBSCRIBE"), "Expires", "0");
    }
}

TEST(a_client_may_use_one_entity_tag_for_its_groups_and_its_aliases)
{
    struct party *pf = serving(true);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .info = OWN,
                        .headers =
                            text(PRESENCE "SIP-If-Match: %s", header(sent(pf, "200"), "SIP-ETag")),
                        WITH_PIDF(ALIASES(ALIAS_ITEM(COMMANDER)))));
    assert_sends(pf, "200 PUBLISH SUBSCRIBE NOTIFY");
    assert_info(sent(pf, "PUBLISH"), "mcptt-request-uri", COMMANDER);
}

TEST(clause_9_2_2_2_3_step_10_a_tuple_for_another_client_leaves_the_senders_groups_alone)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    publish(pf, PIDF(ENGINE1, CONSOLE, GROUP_ITEM(STATION), ""));
    assert_sends(pf, "200");
}

TEST(clause_9_3_1_2_a_publish_may_have_a_tuple_for_each_client)
{
    struct party *pf = serving(false);
    pf->user.public_id = ENGINE1_PUBLIC;
    publish(pf, PIDF(ENGINE1, HANDSET, GROUP_ITEM(FIREGROUND),
                     "<tuple id='" CONSOLE "'><status>" GROUP_ITEM(STATION) "</status></tuple>"));
    assert_contains(pidf_of(sent_with(pf, "PUBLISH", FIREGROUND)), HANDSET);
    assert_contains(pidf_of(sent_with(pf, "PUBLISH", STATION)), CONSOLE);
}

TEST(clause_9_2_2_2_3_step_14c_reduces_a_list_to_an_n2_that_was_lowered)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND) GROUP_ITEM(STATION)));
    pf->user.max_affiliations = 1;
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND) GROUP_ITEM(STATION)));
    assert_text(notified(pf, "//affiliation[@status='deaffiliating'][not(@expires)]/@group"),
                FIREGROUND);
    assert_text(notified(pf, "//affiliation[@status='affiliating']/@group"), STATION);
}

TEST(clause_9_2_2_2_7_reads_an_older_notify_for_step_1_and_the_last_notify_for_step_2)
{
    struct party *pf = serving(false);
    publish(pf, GROUPS(GROUP_ITEM(FIREGROUND)));
    const struct sip *subscribe = owner_answers(pf, 200, FOREVER);
    owner_notifies(pf, subscribe,
                   PIDF(FIREGROUND, ENGINE1, CLIENT_ITEM(HANDSET), "<g:p-id>old</g:p-id>"));
    assert_text(notified(pf, "//affiliation/@status"), "affiliated");
    owner_notifies(pf, subscribe, PIDF(FIREGROUND, ENGINE1, CLIENT_ITEM(HANDSET), ""));
    receive(pf, WITHIN(subscribe, "NOTIFY",
                       .headers = "Event: presence\nSubscription-State: terminated",
                       WITH_PIDF(PIDF(FIREGROUND, ENGINE1, "", ""))));
    assert_sends(pf, "200 NOTIFY");
    assert_lacks(pidf_of(sent(pf, "NOTIFY")), FIREGROUND);
}
