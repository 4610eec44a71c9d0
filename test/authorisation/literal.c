/* Clause 7, with peers that send only what its steps require. */
#include "authorisation/core.h"

#define HANDSET_UE .contact = HANDSET_CONTACT FEATURE_TAGS
#define CONSOLE_UE .contact = CONSOLE_CONTACT FEATURE_TAGS
#define PROFILE(index)                                                                             \
    "<selected-user-profile-index><user-profile-index>" index                                      \
    "</user-profile-index></selected-user-profile-index>"

TEST(clause_7_1_a_register_without_the_feature_tags_logs_off_a_client_that_used_publish)
{
    struct party *pf = behind_core();
    authorise(pf, HANDSET);
    receive(pf, THIRD_PARTY(600, .contact = HANDSET_CONTACT ";+g.3gpp.mcdata"));
    assert_indications(pf, "signed-off");
}

TEST(clause_7_1_a_shared_register_logs_off_when_its_mcptt_contact_has_gone)
{
    struct party *pf = behind_core();
    const char *data = "<sip:data@192.0.2.21:5062>;+g.3gpp.mcdata";
    receive(pf, THIRD_PARTY(600, text("%s, %s", HANDSET_CONTACT FEATURE_TAGS, data),
                            .client = HANDSET));
    receive(pf, THIRD_PARTY(600, text("%s, %s", data, HANDSET_CONTACT FEATURE_TAGS)));
    assert_indications(pf, "");
    receive(pf, THIRD_PARTY(600, data));
    assert_indications(pf, "signed-off");
}

TEST(clause_7_1_another_ue_without_the_feature_tags_logs_nobody_off)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE));
    receive(pf, THIRD_PARTY(600, CONSOLE_CONTACT));
    authorise(pf, HANDSET);
    receive(pf, THIRD_PARTY(600, CONSOLE_CONTACT));
    assert_indications(pf, "");
    receive(pf, THIRD_PARTY(0, CONSOLE_CONTACT));
    assert_indications(pf, "");
}

TEST(clause_7_2_2_and_7_2_3_every_publish_has_the_settings)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    client->user.access_token = TOKEN;
    client->user.profile_index = 2;
    const mcptt_command commands[] = {MCPTT_COMMAND_SIGN_ON, MCPTT_COMMAND_PUBLISH_SETTINGS,
                                      MCPTT_COMMAND_SIGN_OFF};
    for (size_t i = 0; i < LENGTH(commands); i++) {
        COMMAND(client, commands[i]);
        const struct sip *publish = sent(client, "PUBLISH");
        const char *settings = part(publish, "poc-settings+xml");
        assert_text(publish->uri, ORIGINATING);
        assert_header(publish, "P-Preferred-Service", ICSI);
        assert_header(publish, "Event", "poc-settings");
        assert_header(publish, "Expires", i == 2 ? "0" : "4294967295");
        assert_header_has(publish, "Accept-Contact", "+g.3gpp.mcptt;require;explicit");
        assert_info(publish, "mcptt-access-token", i ? NULL : TOKEN);
        assert_info(publish, "mcptt-request-uri", i ? ENGINE1 : NULL);
        assert_info(publish, "mcptt-client-id", CLIENT_ID);
        assert_text(xpath(settings, "//answer-mode"), "automatic");
        assert_text(xpath(settings, "//user-profile-index"), "2");
        assert_text(xpath(settings, "//multiplex-support"), "false");
        receive(client, RESPONSE(publish, 200));
    }
}

TEST(clause_7_3_2_step_2a_the_limit_makes_no_binding_and_no_refusal)
{
    struct party *pf = behind_core();
    pf->user.max_authorisations = 1;
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    receive(pf, THIRD_PARTY(600, CONSOLE_UE, .client = CONSOLE));
    assert_step(pf, "7.3.2", "2a");
    assert_header(sent(pf, "200"), "Expires", "600");
    assert_indications(pf, "");
    authorise(pf, CONSOLE);
    assert_rejected(pf, 486, 164);
}

TEST(clause_7_3_2_steps_4a_and_6_a_second_client_hears_of_the_first)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    assert_text(part(sent(pf, "200"), INFO_PART), NULL);
    receive(pf, THIRD_PARTY(600, CONSOLE_UE, .client = CONSOLE));
    assert_info(sent(pf, "200"), "multiple-devices-ind", "true");
    publish_settings(pf, CONSOLE);
    assert_text(part(sent(pf, "200"), INFO_PART), NULL);
}

static void ask_for_session(struct party *pf, const char *token)
{
    receive(pf,
            REQUEST("INVITE", PRE_ESTABLISHED, .from = SHARED, .sdp = CLIENT_SDP,
                    .headers = text("Feature-Caps: *;+g.3gpp.registration-token=\"%s\"", token)));
}

TEST(clause_7_3_2_step_5_and_7_3_3_step_5c_bind_the_registration_token)
{
    for (int by_publish = 0; by_publish < 2; by_publish++) {
        struct party *pf = behind_core();
        pf->config.options |= MCPTT_OPTION_RESOURCE_SHARING;
        receive(pf, THIRD_PARTY(600, HANDSET_UE, "Resource-Share: supported\r\n",
                                by_publish ? NULL : HANDSET, .token = "h"));
        if (by_publish)
            authorise(pf, HANDSET);
        ask_for_session(pf, "other");
        assert_rejected(pf, 403, 100);
        ask_for_session(pf, "h");
        assert_decision(pf, "accept", "8.2.2");
    }
}

TEST(clause_7_3_2_step_5_binds_no_token_without_resource_share)
{
    struct party *pf = behind_core();
    pf->config.options |= MCPTT_OPTION_RESOURCE_SHARING;
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET, .token = "h"));
    ask_for_session(pf, "h");
    assert_rejected(pf, 403, 100);
}

/* The client is affiliated and in the group's call, and authorises again. Returns the probe. */
static const struct sip *authorise_during_call(struct party *pf)
{
    pf->user.implicit_groups = (const char *const[]){FIREGROUND, NULL};
    authorise(pf, HANDSET);
    receive(pf, RESPONSE(sent(pf, "PUBLISH"), 200, .headers = FOREVER "SIP-ETag: one"));
    terminating_call(pf, GROUP_CALL " emergency-ind=true");
    authorise(pf, HANDSET);
    pf->user.implicit_groups = NULL;
    assert_lacks(action_names(pf, MCPTT_ACTION_SEND), "BYE");
    const struct sip *probe = sent(pf, "INVITE");
    receive(pf, RESPONSE(sent(pf, "PUBLISH"), 200, .headers = FOREVER "SIP-ETag: two"));
    return probe;
}

TEST(clause_7_3_3_authorising_again_releases_no_call)
{
    struct party *pf = behind_core();
    receive(pf, RESPONSE(authorise_during_call(pf), 200, .sdp = CLIENT_SDP));
    assert_sends(pf, "ACK");
    assert_count(pf, DIALOGS, 2);
}

TEST(clause_7_3_3_a_restarted_clients_call_is_ended_and_it_is_invited_again)
{
    const int failures[] = {481, 408, 480};
    for (size_t i = 0; i < LENGTH(failures); i++) {
        struct party *pf = behind_core();
        receive(pf, RESPONSE(authorise_during_call(pf), failures[i]));
        assert_contains(action_names(pf, MCPTT_ACTION_SEND), "BYE PUBLISH");
        assert_header(sent(pf, "PUBLISH"), "SIP-If-Match", NULL);
    }
}

static const struct sip *authorise_from_another_address(struct party *pf)
{
    receive(pf, RESPONSE(authorise_during_call(pf), 200, .sdp = CLIENT_SDP,
                         .contact = HANDSET_CONTACT));
    authorise(pf, HANDSET);
    assert_number(timer_action(pf, "+session-expiry")->duration_ms, 4000);
    const struct sip *probe = sent(pf, "INVITE");
    receive(pf, RESPONSE(sent(pf, "PUBLISH"), 200, .headers = FOREVER "SIP-ETag: three"));
    return probe;
}

TEST(clause_7_3_3_a_client_that_has_moved_is_invited_again_within_seconds)
{
    struct party *pf = behind_core();
    authorise_from_another_address(pf);
    EVENT(pf, MCPTT_EVENT_TIMER, .timer_id = soonest_timer(pf)->id);
    assert_non_null(sent(pf, "BYE"));
    assert_header(sent(pf, "PUBLISH"), "SIP-If-Match", NULL);
}

TEST(clause_7_3_3_a_client_that_still_answers_at_its_old_address_keeps_its_call)
{
    const int answers[] = {200, 491, 500};
    for (size_t i = 0; i < LENGTH(answers); i++) {
        struct party *pf = behind_core();
        const struct sip *probe = authorise_from_another_address(pf);
        uint64_t deadline = soonest_timer(pf)->id;
        receive(pf, RESPONSE(probe, answers[i], .sdp = i ? NULL : CLIENT_SDP));
        EVENT(pf, MCPTT_EVENT_TIMER, .timer_id = deadline);
        assert_verdict(pf, "ignore");
    }
}

TEST(clause_7_3_3_step_7_refuses_an_unknown_entity_tag_after_step_5_has_bound_the_client)
{
    struct party *pf = behind_core();
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED,
                        .headers = SETTINGS FOREVER "SIP-If-Match: lost",
                        .info = "mcptt-access-token=" TOKEN " mcptt-client-id=" HANDSET,
                        WITH_SETTINGS("")));
    assert_rejected(pf, 412, 0);
    publish_settings(pf, HANDSET);
    assert_decision(pf, "accept", "7.3.4");
}

TEST(clause_7_3_3_steps_11_and_12_choose_the_profile)
{
    struct party *pf = behind_core();
    pf->user.profile_index = 3;
    authorise(pf, HANDSET);
    assert_number(indicated(pf, "signed-on")->profile_index, 3);
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .headers = SETTINGS FOREVER,
                        .info = "mcptt-request-uri=" ENGINE1 " mcptt-client-id=" HANDSET,
                        WITH_SETTINGS(PROFILE("2"))));
    assert_number(indicated(pf, "settings")->profile_index, 2);
}

TEST(clause_7_3_4_steps_4_and_6_need_a_binding_of_the_identity_and_the_mcptt_id)
{
    struct party *pf = behind_core();
    publish_settings(pf, HANDSET);
    assert_rejected(pf, 404, 141);
    authorise(pf, HANDSET);
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .headers = SETTINGS FOREVER,
                        .info = "mcptt-request-uri=" ENGINE2 " mcptt-client-id=" HANDSET,
                        WITH_SETTINGS("")));
    assert_rejected(pf, 404, 141);
    publish_settings(pf, CONSOLE);
    assert_decision(pf, "accept", "7.3.4");
}

TEST(clause_7_3_4_step_13_affiliates_to_the_groups_of_a_changed_profile)
{
    struct party *pf = behind_core();
    authorise(pf, HANDSET);
    pf->user.implicit_groups = (const char *const[]){STATION, NULL};
    publish_settings(pf, HANDSET);
    assert_decision(pf, "accept", "7.3.4");
    assert_info(sent(pf, "PUBLISH"), "mcptt-request-uri", STATION);
}

TEST(clause_7_3_5_needs_only_the_entity_tag_and_ends_that_client)
{
    struct party *pf = behind_core();
    authorise(pf, HANDSET);
    const char *etag = header(sent(pf, "200"), "SIP-ETag");
    authorise(pf, CONSOLE);
    const char *removal = text(SETTINGS "Expires: 0\nSIP-If-Match: %s", etag);
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .headers = removal));
    assert_text(indicated(pf, "signed-off")->client_id, HANDSET);
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .headers = removal));
    assert_rejected(pf, 412, 0);
}

TEST(clause_7_3_6_notifies_a_user_of_their_own_settings_only)
{
    struct party *pf = behind_core();
    pf->user.allow |= MCPTT_ALLOW_CHANGE_AFFILIATIONS;
    pf->user.profile_index = 1;
    authorise(pf, HANDSET);
    receive(pf, REQUEST("SUBSCRIBE", ORIGINATING, .from = SHARED, .headers = SETTINGS FOREVER,
                        .info = "mcptt-request-uri=" ENGINE2));
    assert_rejected(pf, 403, 0);
    receive(pf, REQUEST("SUBSCRIBE", ORIGINATING, .from = SHARED, .headers = SETTINGS FOREVER,
                        .info = "mcptt-request-uri=" ENGINE1));
    assert_sends(pf, "200 NOTIFY");
    authorise(pf, CONSOLE);
    const char *settings = part(sent(pf, "NOTIFY"), "poc-settings+xml");
    assert_text(xpath(settings, "//entity[@id='" CONSOLE "']//answer-mode"), "automatic");
    assert_text(xpath(settings, "//entity[@id='" HANDSET "']//user-profile-index"), "1");
}

TEST(clause_7_1_a_register_that_drops_the_feature_tags_logs_off_despite_its_token)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    receive(pf, THIRD_PARTY(600, HANDSET_CONTACT, .client = HANDSET));
    assert_indications(pf, "signed-off");
}

TEST(clause_7_3_2_a_refused_token_still_renews_the_registration_of_a_bound_client)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    pf->context.checked_token = NULL;
    receive(pf, THIRD_PARTY(9000, HANDSET_UE, .client = HANDSET));
    assert_rejected(pf, 403, 101);
    assert_number(soonest_timer(pf)->due_ms - pf->context.now_ms, 9000000);
}

TEST(clause_7_3_2_authorising_again_affiliates_to_the_configured_groups)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    pf->user.implicit_groups = (const char *const[]){STATION, NULL};
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    assert_info(sent(pf, "PUBLISH"), "mcptt-request-uri", STATION);
}

TEST(clause_7_3_3_step_8_settings_expire_and_a_registered_client_stays_bound)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE));
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, .headers = SETTINGS "Expires: 60",
                        .info = "mcptt-access-token=" TOKEN " mcptt-client-id=" HANDSET,
                        WITH_SETTINGS("")));
    expire(pf, "settings");
    assert_info(pass_on(pf, FROM_CLIENT(.from = SHARED)), "mcptt-calling-user-id", ENGINE1);
}

TEST(clause_7_3_5_without_an_entity_tag_ends_the_client_at_the_senders_address)
{
    struct party *pf = behind_core();
    receive(pf, THIRD_PARTY(600, HANDSET_UE, .client = HANDSET));
    receive(pf, THIRD_PARTY(600, CONSOLE_UE, .client = CONSOLE));
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED, HANDSET_UE,
                        .headers = SETTINGS "Expires: 0"));
    assert_text(indicated(pf, "signed-off")->client_id, HANDSET);
}

TEST(clause_7_3_5_step_2_refuses_the_entity_tag_of_an_identity_that_is_not_bound)
{
    struct party *pf = behind_core();
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = SHARED,
                        .headers = SETTINGS "Expires: 0\nSIP-If-Match: gone"));
    assert_rejected(pf, 412, 0);
}
