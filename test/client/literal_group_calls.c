/* 6.2, 10.1.1.2.1 and 10.1.2.2.1, against a server that sends only what the text requires. */
#include "client/flows.h"

#define UNTYPED_CALL "mcptt-calling-user-id=" DISPATCH " mcptt-calling-group-id=" FIREGROUND
#define INVALID_COMBINATION WARNING("150 invalid combinations of data received in MIME body")

static const mcptt_position here = {sizeof here, 52.5, 13.4};

TEST(clause_6_2_1_step_2b_offers_the_groups_preferred_encoding_first_if_it_is_supported)
{
    const char *const cases[][2] = {{"opus,EVS", "m=audio 20000 RTP/AVP 98 97"},
                                    {"opus", "m=audio 20000 RTP/AVP 97 98"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        client->config.codecs = "AMR-WB/16000/1,EVS/16000/1";
        client->config.codec_parameters = "octet-align=1";
        set_group(client, (mcptt_group_config){.id = FIREGROUND,
                                               .type = MCPTT_CALL_PREARRANGED,
                                               .preferred_codecs = cases[i][0]});
        PRESS(client, CALL);
        assert_sdp(sent(client, "INVITE"), cases[i][1]);
        assert_sdp(sent(client, "INVITE"), "a=rtpmap:98 EVS/16000/1");
        assert_sdp(sent(client, "INVITE"), "a=fmtp:97 octet-align=1");
    }
}

TEST(clause_6_2_3_2_1_step_2_requires_the_timer_in_the_180)
{
    struct party *client = client_new();
    receive(client, invitation(PRIVATE_CALL, "Priv-Answer-Mode: Manual"));
    assert_header(sent(client, "180"), "Require", "timer");
    assert_step(client, "11.1.1.2.1.2", "10");
}

TEST(clause_6_2_8_1_1_is_tried_once_more_with_alert_ind_after_403_150)
{
    for (int in_call = 0; in_call <= 1; in_call++) {
        struct party *client = client_new();
        if (in_call)
            join(client);
        PRESS(client, ALERT);
        confirm(client, "MESSAGE");
        PRESS(client, EMERGENCY);
        assert_info(sent(client, "INVITE"), "alert-ind", NULL);
        receive(client, RESPONSE(sent(client, "INVITE"), 403, .headers = INVALID_COMBINATION));
        assert_indications(client, "");
        assert_info(sent(client, "INVITE"), "emergency-ind", "true");
        assert_info(sent(client, "INVITE"), "alert-ind", "false");
        assert_states(client, "MEG4 MEGC2 MEA3 MES");
        receive(client, RESPONSE(sent(client, "INVITE"), 403, .headers = INVALID_COMBINATION));
        assert_sends(client, "");
        assert_number(indicated(client, "request-failed")->warning, 150);
        assert_states(client, "MEA3 MES");
    }
}

TEST(clause_6_2_8_1_8_step_1a_calls_the_dedicated_group_during_another_groups_call)
{
    struct party *client = client_new();
    client->user.emergency_group = STATION;
    join(client);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY);
    assert_info(sent(client, "INVITE"), "mcptt-request-uri", STATION);
    receive(client,
            RESPONSE(sent(client, "INVITE"), 404, .headers = WARNING("118 the group is a chat")));
    assert_info(grant(client, NULL), "session-type", "chat");
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY);
    assert_info(sent(client, "INVITE"), "mcptt-request-uri", STATION);
}

TEST(clause_6_2_8_1_8_calls_the_profiles_entry_when_nothing_is_selected)
{
    struct party *client = client_new();
    client->user.default_imminent_peril_group = STATION;
    client->user.default_emergency_group = FIREGROUND;
    COMMAND(client, MCPTT_COMMAND_IMMINENT_PERIL);
    assert_info(sent(client, "INVITE"), "mcptt-request-uri", STATION);
    deny(client, 480);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY);
    assert_info(sent(client, "INVITE"), "mcptt-request-uri", FIREGROUND);
}

/* 10.1.1.4.2 step 12 and 10.1.2.4.1.1 step 9 refuse with neither a body nor a warning. */
TEST(a_bare_403_to_the_priority_of_step_12_ends_the_state_unless_the_next_call_fails_too)
{
    for (int accepted = 0; accepted <= 1; accepted++) {
        struct party *client = client_new();
        notify_status(client, "emergency-ind=true");
        PRESS(client, CALL);
        assert_header(sent(client, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
        deny(client, 403);
        assert_header(sent(client, "INVITE"), "Resource-Priority", NULL);
        assert_states(client, "");
        assert_indications(client, "");
        if (accepted)
            grant(client, NULL);
        else
            deny(client, 403);
        assert_sends(client, accepted ? "ACK" : "");
        assert_states(client, accepted ? "" : "MEG2");
    }
}

TEST(clause_10_1_1_2_1_1_step_12_has_no_priority_while_the_cancellation_is_pending)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true");
    PRESS(client, CANCEL_EMERGENCY);
    PRESS(client, CALL);
    assert_header(sent(client, "INVITE"), "Resource-Priority", NULL);
}

TEST(clause_10_1_1_2_1_1_step_14f_has_the_requested_priority)
{
    for (int requested = 0; requested <= 1; requested++) {
        struct party *client = client_new();
        PRESS(client, CALL, .requested_priority = 12,
              .flags = requested ? MCPTT_WITH_REQUESTED_PRIORITY : 0);
        assert_info(sent(client, "INVITE"), "user-requested-priority", requested ? "12" : NULL);
    }
}

TEST(clause_10_1_1_2_1_1_step_16a_needs_a_floor_request_and_the_permission)
{
    for (int way = 0; way < 4; way++) {
        struct party *client = client_new();
        client->user.may = way & 1 ? MCPTT_MAY_SEND_LOCATION_WHEN_TALKING : 0;
        PRESS(client, CALL, .position = &here, .flags = way & 2 ? MCPTT_WITH_FLOOR_REQUEST : 0);
        const char *report = part(grant(client, NULL), LOCATION_PART);
        assert_text(report ? xpath(report, "//@ReportType") : NULL,
                    way == 3 ? "NonEmergency" : NULL);
        PRESS(client, EMERGENCY, .position = &here);
        assert_text(xpath(part(sent(client, "INVITE"), LOCATION_PART), "//@ReportType"),
                    "Emergency");
    }
}

/* 10.1.1.4.1.1 step 6: an ordinary call during an emergency has no <emergency-ind>. */
TEST(clause_10_1_1_2_1_2_step_3_takes_the_emergency_from_the_resource_priority)
{
    for (int known = 0; known <= 1; known++) {
        struct party *client = client_new();
        if (known)
            notify_status(client, "emergency-ind=true");
        receive(client, invitation(GROUP_CALL, WITH_EMERGENCY_PRIORITY));
        assert_indications(client, text("resource-priority %sincoming-call call-established "
                                        "may-subscribe",
                                        known ? "" : "emergency "));
        assert_number(media_action(client, "start")->priority, MCPTT_PRIORITY_EMERGENCY);
        assert_states(client, "MEG2");
    }
}

/* A participating function need not copy the Resource-Priority. */
TEST(clause_10_1_1_2_1_2_an_ordinary_invitation_ends_no_emergency)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true");
    receive(client, invitation(GROUP_CALL, NULL));
    assert_indications(client, "incoming-call call-established may-subscribe");
    assert_states(client, "MEG2");
}

TEST(clause_10_1_2_2_1_1_takes_the_priority_from_the_update_of_clause_6_3_3_1_8)
{
    struct party *client = client_new();
    PRESS(client, CALL, .call_type = MCPTT_CALL_CHAT);
    const struct sip *invite = sent(client, "INVITE");
    receive(client, RESPONSE(invite, 183, .contact = FOCUS, .sdp = SDP(30000),
                             .headers = "Require: 100rel\nRSeq: 1"));
    confirm(client, "PRACK");
    receive(client, WITHIN(invite, "UPDATE", .sdp = SDP(30000), .headers = WITH_PERIL_PRIORITY));
    assert_sends(client, "200");
    assert_indications(client, "resource-priority imminent-peril");
    receive(client, RESPONSE(invite, 200, .contact = FOCUS));
    assert_states(client, "MIG2");
}

/* 6.3.3.1.7 writes no <session-type>. */
TEST(clause_10_1_2_2_1_6_step_6_joins_at_once_with_or_without_the_group_document)
{
    for (int known = 0; known <= 1; known++) {
        struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
        set_group(client, (mcptt_group_config){.id = known ? FIREGROUND : STATION,
                                               .type = MCPTT_CALL_CHAT});
        client->user.answer_mode = MCPTT_ANSWER_MANUAL;
        receive(client, invitation(UNTYPED_CALL " imminentperil-ind=true", WITH_PERIL_PRIORITY));
        assert_decision(client, "accept", "10.1.2.2.1.6");
        receive(client, ack_of(sent(client, "200")));
        PRESS(client, CANCEL_IMMINENT_PERIL);
        assert_info(sent(client, "INVITE"), "session-type", "chat");
    }
}

TEST(clause_10_1_1_2_1_2_is_entered_for_an_untyped_invitation_that_has_an_answer_mode)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    client->user.answer_mode = MCPTT_ANSWER_MANUAL;
    receive(client, invitation(UNTYPED_CALL " emergency-ind=true", "Answer-Mode: Manual"));
    assert_decision(client, "alert", "10.1.1.2.1.2");
}

TEST(clause_10_1_1_2_1_2_takes_an_invitation_that_comes_twice_as_one_call)
{
    for (int answers = 0; answers <= 1; answers++) {
        struct party *client = client_new();
        client->user.answer_mode = MCPTT_ANSWER_MANUAL;
        receive(client, invitation(GROUP_CALL, NULL));
        receive(client, invitation(GROUP_CALL, NULL));
        COMMAND(client, answers ? MCPTT_COMMAND_ANSWER : MCPTT_COMMAND_DECLINE);
        assert_sends(client, answers ? "200 486" : "480 480");
        assert_verdict(client, answers ? "accept" : "reject");
        assert_false(state_of(client, FIREGROUND).ringing);
        assert_number(state_of(client, FIREGROUND).in_call, answers);
    }
}

TEST(clause_10_1_1_2_1_2_keeps_the_call_when_one_of_two_answered_invitations_ends)
{
    struct party *client = client_new();
    const struct sip *first = be_called(client, GROUP_CALL " emergency-ind=true");
    const struct sip *second = be_called(client, GROUP_CALL " emergency-ind=true");
    receive(client, WITHIN(first, "BYE"));
    assert_true(state_of(client, FIREGROUND).in_call);
    assert_states(client, "MEG2");
    tell(client, second, "emergency-ind=false");
    assert_states(client, "");
}

TEST(clause_10_1_1_2_1_2_takes_another_devices_invitation_unless_it_has_just_taken_one)
{
    struct party *client = client_new();
    receive(client, invitation(GROUP_CALL " mcptt-client-id=second", NULL));
    assert_sends(client, "200");
    receive(client, invitation(GROUP_CALL " mcptt-client-id=third", NULL));
    assert_rejected(client, 486, 100);
    assert_true(state_of(client, FIREGROUND).in_call);
}

TEST(clause_10_1_1_2_1_6_step_3_in_one_of_two_dialogs_ends_the_emergency_for_both)
{
    struct party *client = client_new();
    const struct sip *live = be_called(client, GROUP_CALL " emergency-ind=true");
    const struct sip *stale = be_called(client, GROUP_CALL " emergency-ind=true");
    tell(client, live, "emergency-ind=false");
    notify_status(client, "emergency-ind=false");
    receive(client, WITHIN(stale, "BYE"));
    assert_states(client, "");
}

TEST(clause_10_1_1_2_1_1_steps_1_and_2_go_on_with_an_ordinary_call_if_unauthorised)
{
    const mcptt_command commands[] = {MCPTT_COMMAND_EMERGENCY, MCPTT_COMMAND_IMMINENT_PERIL};
    for (size_t i = 0; i < LENGTH(commands); i++) {
        struct party *client = client_new();
        client->user.allow &=
            ~(uint64_t)(MCPTT_ALLOW_EMERGENCY_CALL | MCPTT_ALLOW_IMMINENT_PERIL_CALL);
        COMMAND(client, commands[i], .target = FIREGROUND, .flags = MCPTT_WITH_ALERT,
                .position = &here);
        assert_indications(client, "not-authorised");
        assert_sends(client, i ? "INVITE" : "INVITE MESSAGE");
        const struct sip *invite = sent(client, "INVITE");
        assert_info(invite, "emergency-ind", NULL);
        assert_info(invite, "imminentperil-ind", NULL);
        assert_header(invite, "Resource-Priority", NULL);
        assert_states(client, i ? "" : "MEA2 MES");
    }
}

/* A user who joins a running call is not told the group's state. */
TEST(clause_10_1_1_2_1_4_and_clause_10_1_1_2_1_5_are_sent_whatever_the_clients_state)
{
    struct party *client = client_new();
    join(client);
    PRESS(client, CANCEL_EMERGENCY);
    assert_info(grant(client, NULL), "emergency-ind", "false");
    PRESS(client, CANCEL_IMMINENT_PERIL);
    assert_info(grant(client, NULL), "imminentperil-ind", "false");
    assert_states(client, "");
}

TEST(clause_10_1_1_2_1_4_cancels_by_message_while_the_call_rings)
{
    struct party *client = client_new();
    receive(client, invitation(GROUP_CALL " emergency-ind=true", "Priv-Answer-Mode: Manual"));
    PRESS(client, CANCEL_EMERGENCY);
    assert_sends(client, "MESSAGE");
    confirm(client, "MESSAGE");
    notify_status(client, "emergency-ind-rcvd=true emergency-ind=false");
    PRESS(client, ANSWER);
    assert_states(client, "");
}

TEST(clause_6_2_8_1_4_step_2_leaves_an_emergency_that_is_newer_than_the_request)
{
    struct party *client = client_new();
    PRESS(client, IMMINENT_PERIL);
    const struct sip *invite = sent(client, "INVITE");
    notify_status(client, "emergency-ind=true");
    receive(client, RESPONSE(invite, 200, .contact = FOCUS, .sdp = SDP(30000)));
    assert_states(client, "MEG2");
}

TEST(clause_6_2_8_1_9_is_sent_once_a_message_has_cancelled_the_calls_emergency)
{
    struct party *client = client_new();
    be_called(client, GROUP_CALL " emergency-ind=true");
    PRESS(client, IMMINENT_PERIL);
    assert_reason(client, "emergency-in-progress");
    notify_status(client, "emergency-ind=false");
    PRESS(client, IMMINENT_PERIL);
    assert_info(grant(client, NULL), "imminentperil-ind", "true");
    assert_indications(client, "imminent-peril emergency-cancelled");
    assert_states(client, "MIG2 MIGC3");
}

TEST(clause_6_2_8_1_13_step_4_ignores_the_info_about_another_users_alert)
{
    struct party *client = client_new();
    const struct sip *dialog = be_called(client, GROUP_CALL " emergency-ind=true");
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT, .user = LADDER1);
    grant(client, INFO_PENDING);
    PRESS(client, ALERT);
    inform(client, dialog, "alert-ind=true");
    assert_states(client, "MEA2 MES");
}

TEST(clause_6_2_8_2_marks_only_a_prearranged_call_as_a_broadcast)
{
    struct party *client = client_new();
    PRESS(client, CALL, .call_type = MCPTT_CALL_CHAT, .flags = MCPTT_WITH_BROADCAST);
    assert_info(sent(client, "INVITE"), "broadcast-ind", NULL);
}

TEST(clause_10_1_3_2_step_6_fetches_in_a_new_dialog_beside_a_subscription)
{
    struct party *client = client_new();
    join(client);
    PRESS(client, SUBSCRIBE);
    confirm(client, "SUBSCRIBE");
    PRESS(client, FETCH_ROSTER);
    const struct sip *fetch = sent(client, "SUBSCRIBE");
    assert_header(fetch, "Expires", "0");
    assert_null(tag(fetch, "To"));
    receive(client, RESPONSE(fetch, 200));
    receive(client, WITHIN(fetch, "NOTIFY",
                           .headers = "Event: conference\nSubscription-State: terminated"));
    assert_indications(client, "");
    assert_true(state_of(client, FIREGROUND).subscribed);
}

TEST(clause_10_1_1_2_1_6_step_1d_in_one_of_two_dialogs_ends_the_imminent_peril_for_both)
{
    struct party *client = client_new();
    const struct sip *live = be_called(client, GROUP_CALL " imminentperil-ind=true");
    be_called(client, GROUP_CALL " imminentperil-ind=true");
    tell(client, live, "emergency-ind=true");
    tell(client, live, "emergency-ind=false");
    notify_status(client, "imminentperil-ind=false");
    assert_states(client, "");
}

TEST(clause_6_2_8_1_5_step_2b_follows_any_refused_priority_request)
{
    struct party *client = client_new();
    PRESS(client, IMMINENT_PERIL);
    grant(client, NULL);
    PRESS(client, EMERGENCY);
    deny(client, 403);
    assert_states(client, "MIG2 MES");
}

TEST(clause_10_1_1_2_1_1_a_call_for_help_that_replaces_a_call_has_the_users_choices)
{
    struct party *client = client_new();
    PRESS(client, CALL);
    PRESS(client, EMERGENCY, .alias = "sip:engine7@mcptt.example.org",
          .flags = MCPTT_WITH_BROADCAST);
    assert_info(sent(client, "INVITE"), "functional-alias-URI", "sip:engine7@mcptt.example.org");
    assert_info(sent(client, "INVITE"), "broadcast-ind", "true");
}

TEST(a_refused_cancellation_tells_of_an_unknown_imminent_peril_but_invents_no_emergency)
{
    for (int is_peril = 0; is_peril <= 1; is_peril++) {
        struct party *client = client_new();
        join(client);
        COMMAND(client,
                is_peril ? MCPTT_COMMAND_CANCEL_IMMINENT_PERIL : MCPTT_COMMAND_CANCEL_EMERGENCY);
        receive(client,
                RESPONSE(sent(client, "INVITE"), 403,
                         .info = is_peril ? "imminentperil-ind=true" : "emergency-ind=true"));
        assert_indications(client, is_peril ? "request-failed imminent-peril" : "request-failed");
        assert_states(client, is_peril ? "MIG2" : "");
    }
}
