/* 6.2.8.3, 11.1.1.2.1 and G.10, against a server that sends only what the text requires. */
#include "client/flows.h"

#define FIRST_TO_ANSWER "session-type=first-to-answer mcptt-calling-user-id=" DISPATCH

TEST(clause_6_2_8_3_1_1_step_1a_allows_only_the_preconfigured_recipient)
{
    struct party *client = client_new();
    client->user.private_emergency_recipient = LADDER1;
    DIAL(client, EMERGENCY);
    assert_indications(client, "not-authorised");
    assert_info(sent(client, "INVITE"), "emergency-ind", NULL); /* 11.1.1.2.1.1 step 3b */
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_PRIVATE);
    assert_text(listed_uri(sent(client, "INVITE")), LADDER1);
}

TEST(clause_6_2_8_3_1_1_step_1b_calls_the_profiles_entry_when_nobody_is_selected)
{
    struct party *client = client_new();
    client->user.default_private_recipient = DISPATCH;
    join(client);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_PRIVATE);
    assert_text(listed_uri(sent(client, "INVITE")), DISPATCH);
}

TEST(clause_6_2_8_3_1_3_step_2a_allows_an_alert_only_to_the_preconfigured_recipient)
{
    for (int is_recipient = 0; is_recipient <= 1; is_recipient++) {
        struct party *client = client_new();
        client->user.private_alert_recipient = is_recipient ? DISPATCH : LADDER1;
        DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
        assert_info(sent(client, "INVITE"), "alert-ind", is_recipient ? "true" : "false");
    }
}

TEST(clause_6_2_8_3_2_step_4_writes_alert_ind_while_an_alert_is_outstanding)
{
    struct party *client = client_new();
    DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, NULL);
    DIAL(client, CANCEL_EMERGENCY);
    grant(client, NULL);
    assert_private_states(client, "MPEA3 MES");
    DIAL(client, EMERGENCY);
    assert_info(sent(client, "INVITE"), "alert-ind", "false");
}

TEST(clause_6_2_8_3_6_last_step_5_clears_the_state_although_the_alert_may_not_be_cancelled)
{
    struct party *client = client_new();
    client->user.allow &= ~(uint64_t)MCPTT_ALLOW_CANCEL_ALERT;
    DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    grant(client, NULL);
    DIAL(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    assert_indications(client, "not-authorised");
    assert_info(sent(client, "INVITE"), "alert-ind", NULL);
    assert_private_states(client, "MEPP3 MEPC3 MPEA3");
}

TEST(clause_6_2_8_3_7_step_1a_takes_the_refusal_of_the_alert)
{
    struct party *client = client_new();
    DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    inform(client, grant(client, INFO_PENDING), "emergency-ind=true alert-ind=false");
    assert_decision(client, "accept", "6.2.8.3.7");
    assert_private_states(client, "MEPP2 MEPC3 MES");
}

TEST(clause_11_1_1_2_1_1_step_3_makes_an_emergency_call_of_a_user_in_the_emergency_state)
{
    for (int authorised = 0; authorised <= 1; authorised++) {
        struct party *client = client_new();
        client->user.private_emergency_recipient = authorised ? NULL : LADDER1;
        PRESS(client, ALERT);
        DIAL(client, CALL);
        assert_indications(client, authorised ? "" : "not-authorised");
        assert_info(sent(client, "INVITE"), "emergency-ind", authorised ? "true" : NULL);
        assert_header(sent(client, "INVITE"), "Resource-Priority",
                      authorised ? EMERGENCY_PRIORITY : NULL);
    }
}

TEST(clause_11_1_1_2_1_1_step_14b_numbers_the_call_as_not_forwarded)
{
    struct party *client = client_new();
    DIAL(client, CALL);
    assert_info(sent(client, "INVITE"), "forwarding-sequence-number", "0");
}

TEST(clause_11_1_1_2_1_1_step_16_calls_back_with_emergency_priority_and_can_then_cancel)
{
    struct party *client = client_new();
    receive(client, WITHIN(be_called(client, PRIVATE_CALL " emergency-ind=true"), "BYE"));
    DIAL(client, CANCEL_EMERGENCY);
    assert_reason(client, "no-call");
    assert_sends(client, "");
    COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH);
    const struct sip *invite = grant(client, NULL);
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_info(invite, "emergency-ind", NULL);
    assert_private_states(client, "MEPP2");
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY);
    assert_header(grant(client, NULL), "Resource-Priority", NORMAL_PRIORITY);
    receive(client, WITHIN(invite, "BYE"));
    assert_nothing_left(client);
}

/* 11.1.1.4.1 step 7b: the call back has the priority, and no indicator. */
TEST(clause_g_10_the_initiators_state_lasts_through_the_call_back)
{
    struct party *client = client_new();
    DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    receive(client, WITHIN(grant(client, NULL), "BYE"));
    assert_private_states(client, "MEPP2 MES");
    receive(client, invitation(PRIVATE_CALL, WITH_EMERGENCY_PRIORITY));
    assert_indications(client, "resource-priority incoming-call call-established");
    receive(client, ack_of(sent(client, "200")));
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY);
    grant(client, NULL);
    assert_private_states(client, "");
}

/* 11.1.1.4.2 step 8. */
TEST(clause_g_10_a_state_that_the_focus_has_lost_ends_with_the_users_next_call)
{
    struct party *client = client_new();
    receive(client, WITHIN(be_called(client, PRIVATE_CALL " emergency-ind=true"), "BYE"));
    DIAL(client, CALL);
    deny(client, 403);
    assert_header(grant(client, NULL), "Resource-Priority", NULL);
    assert_text(indicated(client, "emergency-cancelled")->user, NULL);
    assert_private_states(client, "");
}

TEST(clause_g_1_the_user_clears_their_own_state_without_a_call)
{
    struct party *client = client_new();
    DIAL(client, EMERGENCY);
    receive(client, WITHIN(grant(client, NULL), "BYE"));
    DIAL(client, CANCEL_EMERGENCY);
    assert_reason(client, "own-emergency-cleared");
    assert_private_states(client, "MEPP2");
}

TEST(clause_11_1_1_2_1_2_step_8c_is_busy_except_for_an_emergency)
{
    struct party *client = client_new();
    join(client);
    receive(client, invitation(FIRST_TO_ANSWER, "Priv-Answer-Mode: Manual"));
    assert_rejected(client, 486, 0);
    assert_step(client, "11.1.1.2.1.2", "8c");
    receive(client, invitation(FIRST_TO_ANSWER " emergency-ind=true", "Priv-Answer-Mode: Manual"));
    assert_sends(client, "180");
}

TEST(clause_11_1_1_2_1_2_cancel_step_2_restores_an_emergency_that_was_in_progress)
{
    struct party *client = client_new();
    receive(client, WITHIN(be_called(client, PRIVATE_CALL " emergency-ind=true"), "BYE"));
    const char *invite = invitation(FIRST_TO_ANSWER " emergency-ind=true", NULL);
    receive(client, invite);
    receive(client, cancel_of(invite));
    assert_private_states(client, "MEPP2");
}

TEST(clause_11_1_1_2_1_2_bye_step_1_keeps_the_emergency_of_the_selected_user)
{
    struct party *client = client_new();
    receive(client, invitation(FIRST_TO_ANSWER " emergency-ind=true", NULL));
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    const struct sip *ok = sent(client, "200");
    receive(client, ack_of(ok));
    receive(client, WITHIN(ok, "BYE"));
    assert_private_states(client, "MEPP2");
}

/* 11.1.1.4.6 step 3c sets <alert-ind> to true when it refuses to cancel an alert. */
TEST(clause_11_1_1_2_1_3_step_2_shows_no_alert_and_ends_only_the_one_that_is_named)
{
    const char *const cases[][3] = {
        {"alert-ind=true originated-by=" ENGINE1, "emergency-cancelled", "MPEA3 MES"},
        {"originated-by=" ENGINE1, "emergency-cancelled alert-cancelled", ""}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
        receive(client, reinvite(grant(client, NULL),
                                 text("mcptt-calling-user-id=" DISPATCH " emergency-ind=false %s",
                                      cases[i][0])));
        assert_indications(client, cases[i][1]);
        assert_private_states(client, cases[i][2]);
    }
}

TEST(clause_11_1_1_2_1_3_step_5a_an_announced_transfer_is_refused_and_the_call_goes_on)
{
    struct party *client = client_new();
    DIAL(client, EMERGENCY);
    receive(client, reinvite(grant(client, NULL), "transfer-announced-ind=true"));
    assert_rejected(client, 403, 100);
    assert_private_states(client, "MEPP2 MEPC3 MES");
    assert_true(state_of(client, DISPATCH).in_call);
}

TEST(clause_11_1_1_2_1_4_step_6a_has_the_location_if_that_is_allowed)
{
    for (int allowed = 0; allowed <= 1; allowed++) {
        struct party *client = client_new();
        client->user.may = allowed ? MCPTT_MAY_SEND_LOCATION_WHEN_TALKING : 0;
        be_called(client, PRIVATE_CALL " emergency-ind=true");
        DIAL(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_FLOOR_REQUEST, WITH_LOCATION);
        assert_text(part(sent(client, "INVITE"), LOCATION_PART), allowed ? LOCATION : NULL);
    }
}

/* A restarted client knows nothing of an emergency that the focus still has. */
TEST(clause_11_1_1_2_1_4_is_sent_in_a_call_whatever_the_clients_state)
{
    struct party *client = client_new();
    be_called(client, PRIVATE_CALL);
    DIAL(client, CANCEL_EMERGENCY);
    assert_info(grant(client, NULL), "emergency-ind", "false");
    assert_indications(client, "emergency-cancelled");
}

TEST(clause_11_1_1_2_1_1_steps_14b2_and_14b3_have_the_mode_of_a_remote_request)
{
    const char *const cases[][3] = {{"force-auto-mode", "Auto", NULL},
                                    {"auto-mode", NULL, "Auto"},
                                    {"manual-mode", NULL, "Manual"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        receive(client,
                REQUEST("MESSAGE", ENGINE1_PUBLIC,
                        .info = text("request-type=remotely-initiated-private-call-request "
                                     "mcptt-calling-user-id=" DISPATCH
                                     " mcptt-called-party-id=" LADDER1 " ric-commencement-mode=%s",
                                     cases[i][0])));
        assert_header(sent(client, "INVITE"), "Priv-Answer-Mode", cases[i][1]);
        assert_header(sent(client, "INVITE"), "Answer-Mode", cases[i][2]);
    }
}

TEST(clause_11_1_1_2_1_4_failure_step_1_invents_no_emergency)
{
    struct party *client = client_new();
    be_called(client, PRIVATE_CALL);
    DIAL(client, CANCEL_EMERGENCY);
    receive(client, RESPONSE(sent(client, "INVITE"), 403, .info = "emergency-ind=true"));
    assert_indications(client, "request-failed");
    assert_private_states(client, "");
}

TEST(clause_6_2_8_3_1_1_step_1a_allows_a_list_or_an_alias_that_may_reach_the_recipient)
{
    const char *const callees[] = {ENGINE2, LADDER1, NULL};
    for (int is_listed = 0; is_listed <= 1; is_listed++) {
        struct party *client = with_further_calls(client_new());
        client->user.private_emergency_recipient = is_listed ? LADDER1 : DISPATCH;
        COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_FIRST_TO_ANSWER,
                .targets = callees);
        assert_info(sent(client, "INVITE"), "emergency-ind", is_listed ? "true" : NULL);
        COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = STATION,
                .flags = MCPTT_WITH_CALLED_ALIAS);
        assert_info(sent(client, "INVITE"), "emergency-ind", "true");
        deny(client, 403);
        COMMAND(client, MCPTT_COMMAND_CALL, .target = STATION, .flags = MCPTT_WITH_CALLED_ALIAS);
        assert_info(sent(client, "INVITE"), "emergency-ind", NULL);
    }
}

TEST(clause_11_1_1_2_1_2_bye_step_1a_restores_the_state_beside_an_ordinary_call)
{
    struct party *client = client_new();
    const struct sip *ok = NULL;
    for (int emergency = 0; emergency <= 1; emergency++) {
        receive(
            client,
            invitation(emergency ? FIRST_TO_ANSWER " emergency-ind=true" : FIRST_TO_ANSWER, NULL));
        COMMAND(client, MCPTT_COMMAND_ANSWER);
        ok = sent(client, "200");
        receive(client, ack_of(ok));
    }
    receive(client,
            WITHIN(ok, "BYE",
                   .info = "<mcpttinfo><mcptt-Params><anyExt><release-reason>not selected for "
                           "call</release-reason></anyExt></mcptt-Params></mcpttinfo>"));
    assert_private_states(client, "");
}

TEST(clause_11_1_1_2_1_1_300_calls_a_holder_with_whom_the_user_has_a_call_already)
{
    struct party *client = client_new();
    be_called(client, PRIVATE_CALL);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = STATION, .flags = MCPTT_WITH_CALLED_ALIAS);
    receive(client, RESPONSE(sent(client, "INVITE"), 300, .info = "mcptt-request-uri=" DISPATCH));
    assert_info(grant(client, NULL), "emergency-ind", "true");
    assert_private_states(client, "MEPP2 MEPC3 MES");
}

TEST(clause_11_1_1_2_1_4_is_not_used_to_cancel_only_an_alert_while_the_pair_has_an_emergency)
{
    struct party *client = client_new();
    receive(client, WITHIN(be_called(client, PRIVATE_CALL " emergency-ind=true"), "BYE"));
    be_called(client, PRIVATE_CALL);
    DIAL(client, CANCEL_ALERT);
    assert_reason(client, "emergency-in-progress");
    assert_private_states(client, "MEPP2");
}

TEST(the_emergency_button_calls_the_recipient_of_a_profile_that_has_no_group)
{
    struct party *client = client_new();
    client->user.private_emergency_recipient = DISPATCH;
    happen(client, (mcptt_event){.type = MCPTT_EVENT_COMMAND, .command = MCPTT_COMMAND_EMERGENCY});
    assert_info(sent(client, "INVITE"), "session-type", "private");
    assert_private_states(client, "MEPP4 MEPC2 MES");
}

TEST(a_private_emergency_that_is_not_authorised_names_the_other_user)
{
    struct party *client = client_new();
    client->user.private_emergency_recipient = "sip:chief@mcptt.example.org";
    DIAL(client, EMERGENCY);
    assert_text(indicated(client, "not-authorised")->user, DISPATCH);
    assert_text(indicated(client, "not-authorised")->group, NULL);
}

TEST(clause_11_1_1_2_1_2_step_9c_holds_for_a_first_to_answer_call)
{
    struct party *client = client_new();
    receive(client, invitation("session-type=first-to-answer mcptt-calling-user-id=" DISPATCH,
                               "Priv-Answer-Mode: Auto"));
    assert_step(client, "11.1.1.2.1.2", "9");
}

TEST(clause_11_1_1_2_1_1_the_call_after_a_300_follows_step_3_and_keeps_a_cancellation)
{
    for (int cancels = 0; cancels <= 1; cancels++) {
        struct party *client = client_new();
        const char *alias = "sip:duty-officer@mcptt.example.org";
        COMMAND(client, cancels ? MCPTT_COMMAND_EMERGENCY : MCPTT_COMMAND_CALL, .target = alias,
                .flags = MCPTT_WITH_CALLED_ALIAS);
        const struct sip *invite = sent(client, "INVITE");
        if (cancels)
            COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY, .target = alias);
        else
            PRESS(client, ALERT);
        receive(client, RESPONSE(invite, 300, .info = "mcptt-request-uri=" DISPATCH));
        assert_info(grant(client, NULL), "emergency-ind", "true");
        assert_sends(client, cancels ? "ACK INVITE" : "ACK");
    }
}

TEST(clause_11_1_1_2_1_1_step_14_an_emergency_that_replaces_a_call_has_its_own_mode)
{
    struct party *client = client_new();
    DIAL(client, CALL, .flags = MCPTT_WITH_MANUAL_ANSWER);
    DIAL(client, EMERGENCY, .flags = MCPTT_WITH_FORCED_ANSWER);
    assert_header(sent(client, "INVITE"), "Priv-Answer-Mode", "Auto");
    assert_header(sent(client, "INVITE"), "Answer-Mode", NULL);
}

TEST(clause_11_1_1_2_1_2_cancel_step_2_restores_mepp_3)
{
    struct party *client = client_new();
    be_called(client, PRIVATE_CALL " emergency-ind=true");
    DIAL(client, CANCEL_EMERGENCY);
    receive(client,
            invitation(
                "session-type=first-to-answer emergency-ind=true mcptt-calling-user-id=" DISPATCH,
                "Priv-Answer-Mode: Manual"));
    assert_private_states(client, "MEPP2");
    DIAL(client, DECLINE);
    assert_private_states(client, "MEPP3");
}
