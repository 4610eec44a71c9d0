/* 12.1.1, 6.2.8.1.6, 6.2.9.1 and G.1, against a server that sends only what the text requires. */
#include "client/flows.h"

#define ALERT_RECEIPT "alert-ind-rcvd=true mcptt-client-id=" CLIENT_ID
#define EMERGENCY_RECEIPT "emergency-ind-rcvd=true mcptt-client-id=" CLIENT_ID
#define BY_LADDER " mcptt-calling-user-id=" LADDER1

static const mcptt_position here = {sizeof here, 52.5, 13.4, "2620010000000000000000000000000101"};

/* 6.3.3.1.20: a receipt names its receiver, and no group. */
static void receipt(struct party *client, const char *values)
{
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC,
                            .info = text("mcptt-request-uri=" ENGINE1 " %s", values)));
    assert_sends(client, "200");
}

static void send_and_confirm(struct party *client, mcptt_command command, const char *group)
{
    COMMAND(client, command, .target = group);
    confirm(client, "MESSAGE");
}

static void raise_alert(struct party *client, const char *group)
{
    send_and_confirm(client, MCPTT_COMMAND_ALERT, group);
    receipt(client, ALERT_RECEIPT " alert-ind=true");
    assert_text(indicated(client, "alert-receipt")->group, group);
}

TEST(clause_12_1_1_2_receipt_steps_1_and_2_need_no_group_at_a_client_or_an_iwf)
{
    for (int way = 0; way < 4; way++) {
        bool is_refused = way & 1;
        struct party *client = user_new(way & 2 ? MCPTT_ROLE_IWF : MCPTT_ROLE_CLIENT);
        raise_alert(client, FIREGROUND);
        send_and_confirm(client, MCPTT_COMMAND_CANCEL_ALERT, FIREGROUND);
        receipt(client, text(ALERT_RECEIPT " alert-ind=%s", is_refused ? "true" : "false"));
        assert_step(client, "12.1.1.2", is_refused ? "2" : "1");
        assert_text(client->decision->subject, FIREGROUND);
        assert_states(client, is_refused ? "MEA3 MES" : "");
        assert_at_rest(client);
        PRESS(client, CALL);
        assert_info(sent(client, "INVITE"), "emergency-ind", is_refused ? "true" : NULL);
    }
}

TEST(clause_12_1_1_2_a_receipt_may_overtake_the_200)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    const struct sip *request = sent(client, "MESSAGE");
    receipt(client, ALERT_RECEIPT " alert-ind=true");
    assert_states(client, "MEA3 MES");
    receive(client, RESPONSE(request, 200));
    PRESS(client, CANCEL_ALERT);
    request = sent(client, "MESSAGE");
    receipt(client, ALERT_RECEIPT " alert-ind=false");
    receive(client, RESPONSE(request, 200));
    assert_nothing_left(client);
}

TEST(clause_12_1_1_2_receipts_for_two_groups_are_told_apart)
{
    struct party *client = client_new();
    raise_alert(client, FIREGROUND);
    send_and_confirm(client, MCPTT_COMMAND_CANCEL_ALERT, FIREGROUND);
    send_and_confirm(client, MCPTT_COMMAND_ALERT, STATION);
    receipt(client, ALERT_RECEIPT " alert-ind=true");
    assert_text(indicated(client, "alert-receipt")->group, STATION);
    receipt(client, ALERT_RECEIPT " alert-ind=false");
    assert_states(client, "");
    assert_text(states(client, STATION), "MEA3");
}

TEST(clause_12_1_1_2_a_receipt_for_another_client_or_alert_changes_nothing)
{
    struct party *client = client_new();
    raise_alert(client, FIREGROUND);
    PRESS(client, CANCEL_ALERT, .user = LADDER1);
    confirm(client, "MESSAGE");
    receipt(client, ALERT_RECEIPT " alert-ind=false");
    assert_states(client, "MEA3 MES");
    send_and_confirm(client, MCPTT_COMMAND_CANCEL_ALERT, FIREGROUND);
    receipt(client, "alert-ind-rcvd=true mcptt-client-id=another alert-ind=false");
    assert_indications(client, "");
    assert_states(client, "MEA4 MES");
}

TEST(clause_12_1_1_2_receipt_step_1b_clears_the_state_during_the_users_emergency_call)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, NULL);
    send_and_confirm(client, MCPTT_COMMAND_CANCEL_ALERT, FIREGROUND);
    receipt(client, ALERT_RECEIPT " alert-ind=false");
    assert_states(client, "MEG2 MEGC3");
}

TEST(clause_12_1_1_2_receipt_step_3_and_clause_12_1_1_5_settle_each_part)
{
    const char *const cases[][2] = {
        {ALERT_RECEIPT " alert-ind=false emergency-ind=false", ""},
        {ALERT_RECEIPT " alert-ind=true emergency-ind=false", "MEA3 MES"},
        {EMERGENCY_RECEIPT " alert-ind=false emergency-ind=true", "MEG2"},
        {EMERGENCY_RECEIPT " alert-ind=true emergency-ind=false", "MEA3 MES"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        raise_alert(client, FIREGROUND);
        notify_status(client, "emergency-ind=true" BY_LADDER);
        PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
        confirm(client, "MESSAGE");
        receipt(client, cases[i][0]);
        assert_states(client, cases[i][1]);
        assert_at_rest(client);
    }
}

TEST(clause_12_1_1_5_receipt_step_1_needs_no_client_id)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true" BY_LADDER);
    send_and_confirm(client, MCPTT_COMMAND_CANCEL_EMERGENCY, FIREGROUND);
    receipt(client, "emergency-ind-rcvd=true emergency-ind=false");
    assert_decision(client, "accept", "12.1.1.5");
    assert_indications(client, "emergency-cancelled");
    assert_nothing_left(client);
}

/* 12.1.3.2 step 2c notifies the sender too. */
TEST(clause_12_1_1_3_step_2_of_the_users_own_cancellation_leaves_their_next_alert)
{
    struct party *client = client_new();
    raise_alert(client, FIREGROUND);
    send_and_confirm(client, MCPTT_COMMAND_CANCEL_ALERT, FIREGROUND);
    PRESS(client, ALERT);
    const struct sip *next = sent(client, "MESSAGE");
    notify_status(client, "alert-ind=false mcptt-calling-user-id=" ENGINE1);
    receipt(client, ALERT_RECEIPT " alert-ind=false");
    receive(client, RESPONSE(next, 200));
    assert_states(client, "MEA3 MES");
}

TEST(clause_12_1_1_1_step_4a_sends_the_alert_to_the_dedicated_group_during_any_call)
{
    for (int calls = 1; calls <= 3; calls++) {
        struct party *client = client_new();
        client->user.emergency_group = STATION;
        if (calls & 1)
            join(client);
        if (calls & 2)
            be_called(client, PRIVATE_CALL);
        COMMAND(client, MCPTT_COMMAND_ALERT);
        assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", STATION);
        confirm(client, "MESSAGE");
        COMMAND(client, MCPTT_COMMAND_CANCEL_ALERT);
        assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", STATION);
    }
}

TEST(clause_12_1_1_1_step_4a_uses_the_entrys_uri_only_when_no_group_is_selected)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_ALERT);
    assert_reason(client, "no-call");
    client->user.default_alert_group = STATION;
    be_called(client, PRIVATE_CALL);
    COMMAND(client, MCPTT_COMMAND_ALERT);
    assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", STATION);
    join(client);
    COMMAND(client, MCPTT_COMMAND_ALERT);
    assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", FIREGROUND);
}

TEST(clause_12_1_1_1_steps_4d_and_4e_and_clause_12_1_1_2_step_4d_have_the_users_choices)
{
    struct party *client = client_new();
    PRESS(client, ALERT, .alias = STATION, .flags = MCPTT_WITH_REQUESTED_PRIORITY);
    assert_info(sent(client, "MESSAGE"), "functional-alias-URI", STATION);
    assert_info(sent(client, "MESSAGE"), "user-requested-priority", "0");
    PRESS(client, CANCEL_ALERT, .alias = STATION);
    assert_info(sent(client, "MESSAGE"), "functional-alias-URI", STATION);
    PRESS(client, EMERGENCY, .alias = STATION, .requested_priority = 7,
          .flags = MCPTT_WITH_ALERT | MCPTT_WITH_REQUESTED_PRIORITY);
    deny(client, 480);
    assert_info(sent(client, "MESSAGE"), "functional-alias-URI", STATION);
    assert_info(sent(client, "MESSAGE"), "user-requested-priority", "7");
}

TEST(clause_6_2_8_1_6_step_2b_reads_the_group_unless_it_is_dedicated)
{
    struct party *client = client_new();
    set_group(client, (mcptt_group_config){.id = FIREGROUND,
                                           .type = MCPTT_CALL_PREARRANGED,
                                           .allow = MCPTT_ALLOW_EMERGENCY_CALL});
    PRESS(client, ALERT);
    assert_reason(client, "alert-not-allowed");
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    assert_indications(client, "not-authorised");
    assert_info(sent(client, "INVITE"), "alert-ind", "false");
    client->user.emergency_group = FIREGROUND;
    PRESS(client, ALERT);
    assert_sends(client, "MESSAGE");
}

TEST(clause_6_2_9_1_step_2_has_the_configured_items_or_else_the_coordinates)
{
    struct party *client = client_new();
    PRESS(client, ALERT, .position = &here);
    const char *report = part(sent(client, "MESSAGE"), LOCATION_PART);
    assert_text(xpath(report, "//Report/@ReportType"), "Emergency");
    assert_contains(report, "CurrentCoordinate");
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC, .part_type = "application/" LOCATION_PART,
                            .part = "<location-info xmlns='urn:3gpp:ns:mcpttLocationInfo:1.0'>"
                                    "<Configuration><EmergencyLocationInformation><ServingEcgi/>"
                                    "<minimumIntervalLength>5</minimumIntervalLength>"
                                    "</EmergencyLocationInformation></Configuration>"
                                    "</location-info>"));
    PRESS(client, ALERT, .position = &here);
    report = part(sent(client, "MESSAGE"), LOCATION_PART);
    assert_contains(report, "CurrentServingEcgi");
    assert_lacks(report, "CurrentCoordinate");
}

TEST(clause_12_1_1_3_steps_3_to_6_hold_in_a_call)
{
    const char *const cases[][3] = {{"emergency-ind", "emergency", "MEG2"},
                                    {"imminentperil-ind", "imminent-peril", "MIG2"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        join(client);
        notify_status(client, text("%s=true" BY_LADDER, cases[i][0]));
        assert_header(sent(client, "200"), "Warning", NULL);
        assert_text(indicated(client, cases[i][1])->user, LADDER1);
        assert_states(client, cases[i][2]);
        notify_status(client, text("%s=false" BY_LADDER, cases[i][0]));
        assert_indications(client, text("%s-cancelled", cases[i][1]));
        assert_states(client, "");
    }
}

TEST(clause_12_1_1_3_step_3_lets_the_user_cancel_in_the_call)
{
    struct party *client = client_new();
    join(client);
    notify_status(client, "emergency-ind=true" BY_LADDER);
    PRESS(client, CANCEL_EMERGENCY);
    assert_info(grant(client, NULL), "emergency-ind", "false");
    assert_states(client, "");
}

TEST(clause_12_1_1_3_step_4_waits_for_the_end_of_a_call_that_says_otherwise)
{
    for (int raised_again = 0; raised_again <= 1; raised_again++) {
        struct party *client = client_new();
        receive(client, invitation(GROUP_CALL, WITH_EMERGENCY_PRIORITY));
        const struct sip *ok = sent(client, "200");
        receive(client, ack_of(ok));
        notify_status(client, "emergency-ind=false" BY_LADDER);
        assert_states(client, "MEG2");
        if (raised_again)
            notify_status(client, "emergency-ind=true" BY_LADDER);
        receive(client, WITHIN(ok, "BYE"));
        assert_indications(client, raised_again ? "call-ended" : "emergency-cancelled call-ended");
        assert_states(client, raised_again ? "MEG2" : "");
    }
}

/* 12.1.3.3 step 2d tells the members of a cancellation even if no emergency was in progress. */
TEST(clause_12_1_1_3_step_4_leaves_an_imminent_peril)
{
    struct party *client = client_new();
    notify_status(client, "imminentperil-ind=true" BY_LADDER);
    notify_status(client, "emergency-ind=false" BY_LADDER);
    assert_states(client, "MIG2");
}

TEST(clause_g_1_a_third_party_that_cancels_stays_in_its_own_emergency_state)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE);
    deny(client, 480);
    be_called(client, GROUP_CALL " emergency-ind=true");
    PRESS(client, CANCEL_EMERGENCY);
    grant(client, NULL);
    assert_states(client, "MES");
}

TEST(clause_6_2_8_1_3_step_2_clears_the_emergency_state_despite_an_alert_on_another_group)
{
    for (int has_alert = 0; has_alert <= 1; has_alert++) {
        struct party *client = client_new();
        if (has_alert)
            raise_alert(client, STATION);
        PRESS(client, EMERGENCY);
        receive(client, WITHIN(grant(client, NULL), "BYE"));
        PRESS(client, CANCEL_EMERGENCY);
        assert_states(client, "MEG3");
    }
}

TEST(clause_12_1_1_3_step_1_confirms_the_alert_of_a_call_that_was_refused)
{
    for (int refusal_says_so = 0; refusal_says_so <= 1; refusal_says_so++) {
        struct party *client = client_new();
        PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
        receive(client, RESPONSE(sent(client, "INVITE"), 403,
                                 .info = refusal_says_so ? "alert-ind=true" : NULL));
        notify_status(client, "alert-ind=true mcptt-calling-user-id=" ENGINE1);
        assert_indications(client, "alert-receipt");
        assert_states(client, "MEA3 MES");
        assert_at_rest(client);
    }
}

TEST(clause_12_1_1_1_a_receipt_does_not_confirm_one_of_two_alerts_that_have_no_response)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    const struct sip *lost = sent(client, "MESSAGE");
    COMMAND(client, MCPTT_COMMAND_ALERT, .target = STATION);
    receipt(client, ALERT_RECEIPT " alert-ind=true");
    time_out(client, lost);
    assert_states(client, "MES");
}

TEST(clause_12_1_1_5_is_sent_after_an_emergency_call_that_seemed_to_fail)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY);
    deny(client, 480);
    PRESS(client, CANCEL_EMERGENCY);
    assert_info(sent(client, "MESSAGE"), "emergency-ind", "false");
    assert_states(client, "");
}

TEST(clause_g_1_a_cancellation_on_a_quiet_group_leaves_the_users_emergency_on_another)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY);
    grant(client, NULL);
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY, .target = STATION);
    assert_states(client, "MEG2 MEGC3 MES");
}

/* 12.1.3.2 step 1a i says "true" in each refusal, whether or not there is an alert. */
TEST(clause_12_1_1_2_a_refused_cancellation_does_not_confirm_an_alert_that_has_failed)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    time_out(client, sent(client, "MESSAGE"));
    PRESS(client, CANCEL_ALERT, .position = &here);
    assert_null(part(sent(client, "MESSAGE"), LOCATION_PART));
    receive(client, RESPONSE(sent(client, "MESSAGE"), 403, .info = "alert-ind=true"));
    assert_states(client, "MES");
}

TEST(clause_12_1_1_3_step_3a_shows_the_emergency_of_the_users_other_device)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true" BY_LADDER);
    notify_status(client, "emergency-ind=true mcptt-calling-user-id=" ENGINE1);
    assert_text(indicated(client, "emergency")->user, ENGINE1);
}

TEST(clause_12_1_1_3_step_5_outlasts_a_call_that_was_placed_during_the_emergency_before)
{
    for (int answered_first = 0; answered_first <= 1; answered_first++) {
        struct party *client = client_new();
        notify_status(client, "emergency-ind=true" BY_LADDER);
        PRESS(client, CALL);
        const struct sip *invite = sent(client, "INVITE");
        const char *ok = RESPONSE(invite, 200, .contact = FOCUS, .sdp = SDP(30000));
        if (answered_first)
            receive(client, ok);
        notify_status(client, "emergency-ind=false imminentperil-ind=true" BY_LADDER);
        if (!answered_first)
            receive(client, ok);
        receive(client, WITHIN(invite, "BYE"));
        assert_states(client, "MIG2");
    }
}

TEST(clause_6_2_8_1_14_the_2xx_does_not_hide_an_alert_that_was_raised_meanwhile)
{
    struct party *client = client_new();
    be_called(client, GROUP_CALL " emergency-ind=true");
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT, .user = LADDER1);
    const struct sip *cancellation = sent(client, "INVITE");
    notify_status(client, "alert-ind=true" BY_LADDER);
    receive(client, RESPONSE(cancellation, 200, .sdp = SDP(30000)));
    assert_indications(client, "emergency-cancelled");
}

TEST(clause_6_2_8_1_4_step_1b_confirms_an_alert_that_has_gone_by_message)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    PRESS(client, EMERGENCY);
    grant(client, NULL);
    assert_states(client, "MEG2 MEGC3 MEA3 MES");
}

TEST(clause_10_1_1_2_1_4_2xx_step_4_ends_an_alert_that_is_being_cancelled_by_message)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, NULL);
    PRESS(client, CANCEL_ALERT);
    PRESS(client, CANCEL_EMERGENCY);
    grant(client, NULL);
    assert_states(client, "");
}

TEST(clause_6_2_8_1_17_step_1c_also_clears_an_alert_that_has_gone_by_message)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    const struct sip *alert = sent(client, "MESSAGE");
    PRESS(client, EMERGENCY);
    PRESS(client, HANGUP);
    assert_states(client, "MES");
    receive(client, RESPONSE(alert, 200));
    assert_states(client, "MEA3 MES");
}

TEST(clause_6_2_8_1_1_second_step_4_has_alert_ind_whatever_the_alert_state_is)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, NULL);
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, WARNING("149 SIP INFO request pending"));
    PRESS(client, EMERGENCY);
    assert_info(sent(client, "INVITE"), "alert-ind", "false");
}

TEST(clause_12_1_1_2_a_refused_cancellation_by_message_leaves_the_emergency_state)
{
    struct party *client = client_new();
    raise_alert(client, FIREGROUND);
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    receive(client, RESPONSE(sent(client, "MESSAGE"), 403));
    assert_states(client, "MEA3 MES");
}

TEST(clause_12_1_1_2_receipt_step_2_holds_before_the_2xx)
{
    struct party *client = client_new();
    raise_alert(client, FIREGROUND);
    PRESS(client, CANCEL_ALERT);
    const struct sip *cancellation = sent(client, "MESSAGE");
    receipt(client, ALERT_RECEIPT " alert-ind=true");
    receive(client, RESPONSE(cancellation, 200));
    assert_states(client, "MEA3 MES");
    assert_null(running_timer(client, "confirmation"));
}

TEST(clause_10_1_1_2_1_4_failure_step_3_returns_to_mea_4)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, NULL);
    PRESS(client, CANCEL_ALERT);
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    deny(client, 403);
    assert_states(client, "MEG2 MEGC3 MEA4");
}

TEST(clause_12_1_1_3_step_1_shows_an_alert_that_names_no_group)
{
    struct party *client = client_new();
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC,
                            .info = "alert-ind=true mcptt-calling-user-id=" DISPATCH));
    assert_text(indicated(client, "alert")->user, DISPATCH);
}

TEST(clause_12_1_1_3_step_5_holds_beside_an_emergency)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true imminentperil-ind=true");
    assert_indications(client, "emergency imminent-peril");
    assert_states(client, "MEG2 MIG2");
}
