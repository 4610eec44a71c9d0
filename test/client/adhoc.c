/* 17.2. */
#include "client/flows.h"

#define GROUP "sip:adhoc-7@focus.example.org"
#define USERS(...) .targets = ((const char *const[]){__VA_ARGS__, NULL})

static const struct sip *start(struct party *client, mcptt_command command, const char *group)
{
    COMMAND(client, command, .call_type = MCPTT_CALL_ADHOC, USERS(DISPATCH, ENGINE2));
    const struct sip *invite = sent(client, "INVITE");
    receive(client, RESPONSE(invite, 200, .sdp = SDP(30000), .contact = FOCUS,
                             .info = text("mcptt-calling-group-id=%s", group)));
    return invite;
}

TEST(an_adhoc_call_learns_its_group_and_its_emergency_ends_with_it)
{
    struct party *client = with_further_calls(client_new());
    const struct sip *invite = start(client, MCPTT_COMMAND_EMERGENCY, GROUP);
    assert_info(invite, "adhoc-emergency-ind", "true");
    assert_info(invite, "mcptt-request-uri", NULL);
    assert_text(indicated(client, "call-established")->group, GROUP);
    assert_text(states(client, GROUP), "MEG2 MEGC3 MES");
    COMMAND(client, MCPTT_COMMAND_ALERT, .target = GROUP);
    assert_reason(client, "unsupported-call-type");
    COMMAND(client, MCPTT_COMMAND_HANGUP, .flags = MCPTT_WITH_RELEASE_FOR_ALL);
    assert_header(sent(client, "BYE"), "Reason", "SIP;cause=200;text=\"User requested release\"");
    assert_text(states(client, GROUP), "MES");
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY, .target = GROUP);
    assert_sends(client, "");
    COMMAND(client, MCPTT_COMMAND_REJOIN, .target = GROUP);
    assert_decision(client, "originate", "17.2.5.1.1");
    assert_text(sent(client, "INVITE")->uri, FOCUS_URI);
}

TEST(it_takes_a_list_or_criteria_the_service_and_the_permission)
{
    struct party *client = client_new();
    mcptt_event call = {.type = MCPTT_EVENT_COMMAND,
                        .command = MCPTT_COMMAND_CALL,
                        .call_type = MCPTT_CALL_ADHOC,
                        .criteria = "a<b"};
    happen(client, call);
    assert_reason(client, "adhoc-not-supported");
    client->config.options = MCPTT_OPTION_ADHOC_CALLS;
    happen(client, call);
    assert_reason(client, "adhoc-call-not-allowed");
    call.target = DISPATCH;
    assert_contains(argument_error(with_further_calls(client), NULL, call), "either");
    call.target = NULL;
    happen(client, call);
    assert_info(sent(client, "INVITE"), "call-participants-criterias", "a<b");
    assert_text(part(sent(client, "INVITE"), "resource-lists+xml"), NULL);
}

TEST(participants_are_changed_by_one_reinvite_at_a_time_and_an_emergency_follows_it)
{
    struct party *client = with_further_calls(client_new());
    COMMAND(client, MCPTT_COMMAND_ADD_PARTICIPANTS, .target = LADDER1);
    assert_reason(client, "no-call");
    start(client, MCPTT_COMMAND_CALL, GROUP);
    COMMAND(client, MCPTT_COMMAND_ADD_PARTICIPANTS, .target = LADDER1);
    assert_text(xpath(part(sent(client, "INVITE"), "resource-lists+xml"), "//entry/@uri"),
                LADDER1 ";method=INVITE");
    grant(client, NULL);
    assert_indications(client, "participants-changed");
    COMMAND(client, MCPTT_COMMAND_REMOVE_PARTICIPANTS, .target = GROUP, USERS(ENGINE2));
    const struct sip *removal = sent(client, "INVITE");
    assert_text(xpath(part(removal, "resource-lists+xml"), "//entry/@uri"), ENGINE2 ";method=BYE");
    COMMAND(client, MCPTT_COMMAND_ADD_PARTICIPANTS, .criteria = "crews");
    assert_reason(client, "command-pending");
    COMMAND(client, MCPTT_COMMAND_EMERGENCY);
    receive(client, RESPONSE(removal, 403));
    assert_indications(client, "request-failed");
    assert_info(sent(client, "INVITE"), "adhoc-emergency-ind", "true");
}

TEST(only_the_latest_adhoc_groups_are_remembered)
{
    struct party *client = with_further_calls(client_new());
    for (int i = 0; i < 12; i++) {
        start(client, MCPTT_COMMAND_CALL, text("sip:adhoc-%d@focus.example.org", i));
        COMMAND(client, MCPTT_COMMAND_HANGUP);
        confirm(client, "BYE");
    }
    assert_count(client, RECORDS, 8);
}

TEST(clause_17_2_2_2_1_step_7_the_response_or_the_connect_names_the_group)
{
    static const char *const orders[] = {"rc", "cr", "nr", "tc"};
    for (size_t i = 0; i < LENGTH(orders); i++) {
        struct party *client = with_further_calls(client_new());
        pre_establish(client);
        COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_ADHOC,
                USERS(DISPATCH, ENGINE2), .flags = MCPTT_WITH_BROADCAST);
        assert_decision(client, "originate", "17.2.2.2.1");
        const struct sip *refer = sent(client, "REFER");
        assert_text(xpath(part(refer, "resource-lists+xml"), "count(//entry)"), "2");
        assert_text(xpath(uri_header(listed_uri(refer), "body"), "//broadcast-ind"), "true");
        for (const char *event = orders[i]; *event; event++) {
            if (*event == 'r')
                receive(client, RESPONSE(refer, 200, .info = "mcptt-calling-group-id=" GROUP));
            else if (*event == 't')
                time_out(client, refer);
            else
                CONNECT(client, .call_type = MCPTT_CALL_ADHOC,
                        .target = *event == 'c' ? GROUP : NULL);
        }
        assert_text(states(client, GROUP), "MEG2 MEGC3 MES");
        COMMAND(client, MCPTT_COMMAND_HANGUP, .flags = MCPTT_WITH_RELEASE_FOR_ALL);
        assert_decision(client, "originate", "17.2.3.2.1");
        assert_header(sent(client, "REFER"), "Reason",
                      "SIP;cause=200;text=\"User requested release\"");
        confirm(client, "REFER");
        EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT);
        COMMAND(client, MCPTT_COMMAND_REJOIN, .target = GROUP);
        assert_text(state_of(client, GROUP).session_identity, FOCUS_URI);
        assert_decision(client, "originate", "17.2.5.2.1");
    }
}

TEST(clause_17_2_2_2_1_step_8_criteria_are_in_the_refer_itself)
{
    struct party *client = with_further_calls(client_new());
    pre_establish(client);
    COMMAND(client, MCPTT_COMMAND_CALL, .call_type = MCPTT_CALL_ADHOC, .criteria = "north");
    const struct sip *refer = sent(client, "REFER");
    assert_info(refer, "call-participants-criterias", "north");
    assert_text(header(refer, "Refer-To") + strlen("<cid:"), header(refer, "Content-ID") + 1);
    receive(client, RESPONSE(refer, 403, .headers = WARNING("100 function not allowed due to x")));
    assert_info(sent(client, "INVITE"), "call-participants-criterias", "north");
}

TEST(an_adhoc_call_can_come_by_mcpc_connect)
{
    struct party *client = with_further_calls(client_new());
    pre_establish(client);
    CONNECT(client, .call_type = MCPTT_CALL_ADHOC, .target = GROUP, .user = DISPATCH);
    assert_number(indicated(client, "incoming-call")->call_type, MCPTT_CALL_ADHOC);
}

TEST(clause_17_2_2_1_1_step_10d_iii_and_2xx_step_3_give_the_host_the_group_whose_keys_to_use)
{
    struct party *client = with_further_calls(client_new());
    COMMAND(client, MCPTT_COMMAND_CALL, .call_type = MCPTT_CALL_ADHOC, USERS(DISPATCH),
            .flags = MCPTT_WITH_END_TO_END_SECURITY);
    assert_info(sent(client, "INVITE"), "end-to-end-security", "true");
    receive(client, RESPONSE(sent(client, "INVITE"), 200, .sdp = SDP(30000), .contact = FOCUS,
                             .info = "mcptt-calling-group-id=" GROUP
                                     " preconfigured-group-id=" FIREGROUND));
    assert_text(indicated(client, "call-established")->preconfigured_group, FIREGROUND);
}

TEST(a_connect_need_not_say_that_the_call_is_an_adhoc_call)
{
    for (int guessed = 0; guessed <= 1; guessed++) {
        struct party *client = with_further_calls(client_new());
        pre_establish(client);
        COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_ADHOC, USERS(DISPATCH));
        receive(client,
                RESPONSE(sent(client, "REFER"), 200, .info = "mcptt-calling-group-id=" GROUP));
        CONNECT(client, .target = GROUP,
                .call_type = guessed ? MCPTT_CALL_PRIVATE : MCPTT_CALL_NONE);
        assert_text(indicated(client, "call-established")->group, GROUP);

        struct party *callee = with_further_calls(client_new());
        pre_establish(callee);
        CONNECT(callee, .target = GROUP, .user = DISPATCH);
        assert_text(indicated(callee, "incoming-call")->group, GROUP);
    }
}

TEST(a_cancellation_without_a_target_means_the_users_own_emergency)
{
    for (int is_adhoc = 0; is_adhoc <= 1; is_adhoc++) {
        struct party *client = with_further_calls(client_new());
        const char *other = "sip:other@mcptt.example.org";
        client->user.default_emergency_group = FIREGROUND;
        notify_status(client, "emergency-ind=true");
        if (is_adhoc) {
            start(client, MCPTT_COMMAND_EMERGENCY, GROUP);
        } else {
            COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = other,
                    .call_type = MCPTT_CALL_PREARRANGED);
            grant(client, NULL);
        }
        COMMAND(client, MCPTT_COMMAND_HANGUP);
        COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY);
        if (is_adhoc)
            assert_sends(client, "");
        else
            assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", other);
        assert_states(client, "MEG2");
    }
}

TEST(the_alert_of_an_adhoc_emergency_goes_to_the_profiles_group)
{
    struct party *client = with_further_calls(client_new());
    client->user.default_emergency_group = FIREGROUND;
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_ADHOC, USERS(DISPATCH),
            .flags = MCPTT_WITH_ALERT);
    assert_sends(client, "INVITE MESSAGE");
    assert_indications(client, "");
    assert_states(client, "MEA2 MES");
}
