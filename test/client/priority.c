/* Emergency and imminent-peril requests: 6.2.8.1, and 10.1.1.2.1.3 to .5. */
#include "client/flows.h"

static const struct sip *call_in_emergency(struct party *client, uint32_t flags)
{
    PRESS(client, EMERGENCY, .flags = flags);
    return grant(client, NULL);
}

/* 6.2.8.1.1, .2 and .4. */
TEST(an_emergency_call_with_an_alert_carries_the_location)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT, WITH_LOCATION);
    const struct sip *invite = sent(client, "INVITE");
    assert_info(invite, "emergency-ind", "true");
    assert_info(invite, "alert-ind", "true");
    assert_header(invite, "Resource-Priority", EMERGENCY_PRIORITY);
    assert_text(part(invite, LOCATION_PART), LOCATION);
    assert_states(client, "MEG4 MEGC2 MEA2 MES");
    grant(client, NULL);
    assert_states(client, "MEG2 MEGC3 MEA3 MES");
    assert_number(media_action(client, "start")->priority, MCPTT_PRIORITY_EMERGENCY);
}

/* 6.2.8.1.1, 6.2.8.1.6. */
TEST(an_alert_that_is_not_allowed_is_left_out_of_the_emergency)
{
    struct party *client = client_new();
    client->user.allow = MCPTT_ALLOW_EMERGENCY_CALL;
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    assert_indications(client, "not-authorised");
    assert_info(sent(client, "INVITE"), "alert-ind", "false");
    assert_states(client, "MEG4 MEGC2 MES");
}

/* 6.2.8.1.1, 6.2.8.1.5, G.1. */
TEST(a_user_stays_in_emergency_after_a_failure_until_they_cancel)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    deny(client, 503);
    time_out(client, sent(client, "MESSAGE"));
    assert_states(client, "MES");
    PRESS(client, CALL);
    assert_info(sent(client, "INVITE"), "emergency-ind", "true");
    deny(client, 603);
    PRESS(client, CANCEL_EMERGENCY);
    confirm(client, "MESSAGE");
    assert_nothing_left(client);
}

/* 6.2.8.1.1. */
TEST(an_emergency_call_does_not_deny_an_alert_that_stands)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    confirm(client, "MESSAGE");
    PRESS(client, CALL);
    assert_info(sent(client, "INVITE"), "emergency-ind", "true");
    assert_info(sent(client, "INVITE"), "alert-ind", NULL);
    deny(client, 500);
    assert_states(client, "MEA3 MES");
}

/* 6.2.8.1.7, .8 and .10. */
TEST(each_request_needs_its_own_permission)
{
    static const struct {
        mcptt_command command;
        uint64_t needs;
        const char *told;
    } cases[] = {
        {MCPTT_COMMAND_EMERGENCY, MCPTT_ALLOW_EMERGENCY_CALL, "emergency-ind=false"},
        {MCPTT_COMMAND_IMMINENT_PERIL, MCPTT_ALLOW_IMMINENT_PERIL_CALL, "emergency-ind=false"},
        {MCPTT_COMMAND_CANCEL_EMERGENCY, MCPTT_ALLOW_CANCEL_EMERGENCY, "emergency-ind=true"},
        {MCPTT_COMMAND_CANCEL_IMMINENT_PERIL, MCPTT_ALLOW_CANCEL_IMMINENT_PERIL,
         "imminentperil-ind=true"},
        {MCPTT_COMMAND_ALERT, MCPTT_ALLOW_EMERGENCY_ALERT, "emergency-ind=false"},
        {MCPTT_COMMAND_CANCEL_ALERT, MCPTT_ALLOW_CANCEL_ALERT, "emergency-ind=false"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        tell(client, join(client), cases[i].told);
        const char *before = states(client, FIREGROUND);
        client->user.allow &= ~cases[i].needs;
        COMMAND(client, cases[i].command);
        assert_indications(client, "not-authorised");
        assert_sends(client, "");
        assert_states(client, before);
        client->user.allow = cases[i].needs;
        COMMAND(client, cases[i].command);
        assert_non_null(client->sends[0]);
    }
}

/* 6.2.8.1.8. */
TEST(a_dedicated_group_rules_out_other_groups_but_not_a_private_call)
{
    struct party *client = client_new();
    client->user.emergency_group = STATION;
    join(client);
    PRESS(client, EMERGENCY);
    assert_reason(client, "emergency-not-allowed");
    PRESS(client, IMMINENT_PERIL);
    assert_reason(client, "imminent-peril-not-allowed");
    PRESS(client, ALERT);
    assert_reason(client, "alert-not-allowed");
    PRESS(client, HANGUP);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,
            .flags = MCPTT_WITH_ALERT);
    assert_info(sent(client, "INVITE"), "alert-ind", "true");
    PRESS(client, CALL);
    assert_info(sent(client, "INVITE"), "emergency-ind", NULL);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = STATION, .call_type = MCPTT_CALL_CHAT);
    assert_info(sent(client, "INVITE"), "emergency-ind", "true");
}

/* 10.1.1.2.1.3 to .5, 10.1.2.2.1.3 to .5, 6.2.8.1.15. */
TEST(a_call_goes_up_and_down_through_both_priorities)
{
    static const struct {
        mcptt_command command;
        const char *clause[2], *element, *value, *priority, *pending, *shown, *after;
    } steps[] = {
        {MCPTT_COMMAND_IMMINENT_PERIL,
         {"10.1.1.2.1.3", "10.1.2.2.1.4"},
         "imminentperil-ind",
         "true",
         PERIL_PRIORITY,
         "MIG4 MIGC2",
         "imminent-peril",
         "MIG2 MIGC3"},
        {MCPTT_COMMAND_CANCEL_IMMINENT_PERIL,
         {"10.1.1.2.1.5", "10.1.2.2.1.5"},
         "imminentperil-ind",
         "false",
         NORMAL_PRIORITY,
         "MIG3 MIGC3",
         "imminent-peril-cancelled",
         ""},
        {MCPTT_COMMAND_EMERGENCY,
         {"10.1.1.2.1.3", "10.1.2.2.1.4"},
         "emergency-ind",
         "true",
         EMERGENCY_PRIORITY,
         "MEG4 MEGC2 MES",
         "emergency",
         "MEG2 MEGC3 MES"},
        {MCPTT_COMMAND_CANCEL_EMERGENCY,
         {"10.1.1.2.1.4", "10.1.2.2.1.3"},
         "emergency-ind",
         "false",
         NORMAL_PRIORITY,
         "MEG3 MEGC3",
         "emergency-cancelled",
         ""},
    };
    for (int chat = 0; chat < 2; chat++) {
        struct party *client = client_new();
        be_called(client, chat ? CHAT_CALL : GROUP_CALL);
        for (size_t i = 0; i < LENGTH(steps); i++) {
            COMMAND(client, steps[i].command);
            assert_decision(client, "reinvite", steps[i].clause[chat]);
            const struct sip *request = sent(client, "INVITE");
            assert_info(request, steps[i].element, steps[i].value);
            assert_info(request, "session-type", chat ? "chat" : "prearranged");
            assert_info(request, "mcptt-request-uri", FIREGROUND);
            assert_info(request, "mcptt-calling-user-id", NULL);
            assert_header(request, "Resource-Priority", steps[i].priority);
            assert_sdp(request, "m=audio 20000 RTP/AVP 97");
            assert_states(client, steps[i].pending);
            grant(client, NULL);
            assert_indications(client, steps[i].shown);
            assert_media(client, "update");
            assert_states(client, steps[i].after);
        }
    }
}

/* 6.2.8.1.4, 6.2.8.1.9, 6.4. */
TEST(an_emergency_takes_over_from_an_imminent_peril_and_bars_a_new_one)
{
    struct party *client = client_new();
    client->config.emergency_priority = NULL;
    PRESS(client, IMMINENT_PERIL, .flags = MCPTT_WITH_ALERT);
    assert_info(sent(client, "INVITE"), "alert-ind", NULL);
    grant(client, NULL);
    const struct sip *upgrade = call_in_emergency(client, MCPTT_WITH_FLOOR_REQUEST);
    assert_header(upgrade, "Resource-Priority", NULL);
    assert_contains(sdp_line(upgrade, "a=fmtp:MCPTT"), "mc_implicit_request");
    assert_states(client, "MEG2 MEGC3 MES");
    PRESS(client, IMMINENT_PERIL);
    assert_reason(client, "emergency-in-progress");
    PRESS(client, CANCEL_EMERGENCY);
    assert_lacks(sdp_line(sent(client, "INVITE"), "a=fmtp:MCPTT"), "mc_implicit_request");
}

/* 6.2.8.1.5. */
TEST(a_refused_upgrade_ends_neither_the_call_nor_anothers_emergency)
{
    struct party *client = client_new();
    tell(client, join(client), "emergency-ind=true");
    PRESS(client, EMERGENCY);
    assert_states(client, "MEG2 MEGC2 MES");
    deny(client, 403);
    assert_indications(client, "request-failed");
    assert_states(client, "MEG2 MES");
    assert_true(state_of(client, FIREGROUND).in_call);
}

/* 6.2.8.1.3, 10.1.1.2.1.4. */
TEST(the_user_stays_in_emergency_while_their_alert_is_not_cancelled_too)
{
    struct party *client = client_new();
    call_in_emergency(client, MCPTT_WITH_ALERT);
    PRESS(client, CANCEL_EMERGENCY);
    assert_info(grant(client, NULL), "alert-ind", NULL);
    assert_states(client, "MEA3 MES");
    call_in_emergency(client, 0);
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT, .user = ENGINE1);
    assert_states(client, "MEG3 MEGC3 MEA4");
    const struct sip *request = grant(client, NULL);
    assert_info(request, "alert-ind", "false");
    assert_info(request, "originated-by", NULL);
    assert_states(client, "");
}

/* 6.2.8.1.14. */
TEST(cancelling_anothers_alert_leaves_the_users_own)
{
    struct party *client = client_new();
    call_in_emergency(client, MCPTT_WITH_ALERT);
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT, .user = LADDER1);
    const struct sip *request = grant(client, NULL);
    assert_info(request, "alert-ind", "false");
    assert_info(request, "originated-by", LADDER1);
    assert_states(client, "MEA3 MES");
}

/* 10.1.1.2.1.4, 10.1.1.2.1.5 and 10.1.1.4.8 step 2b. */
TEST(a_refused_cancellation_leaves_the_state_in_progress_whatever_the_body_says)
{
    const char *const bodies[] = {NULL, "emergency-ind=true alert-ind=true",
                                  "imminentperil-ind=true", "imminentperil-ind=false"};
    for (size_t i = 0; i < LENGTH(bodies); i++) {
        struct party *client = client_new();
        PRESS(client, IMMINENT_PERIL);
        grant(client, NULL);
        PRESS(client, CANCEL_IMMINENT_PERIL);
        receive(client, RESPONSE(sent(client, "INVITE"), 403, .info = bodies[i]));
        assert_states(client, "MIG2 MIGC3");
        call_in_emergency(client, MCPTT_WITH_ALERT);
        PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
        receive(client, RESPONSE(sent(client, "INVITE"), 403, .info = bodies[i]));
        assert_states(client, "MEG2 MEGC3 MEA3");
    }
}

/* 10.1.1.2.1.4. */
TEST(a_refused_cancellation_confirms_an_alert_only_if_the_response_does)
{
    for (int stands = 0; stands < 2; stands++) {
        struct party *client = client_new();
        PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
        grant(client, INFO_PENDING);
        PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
        receive(client,
                RESPONSE(sent(client, "INVITE"), 403, .info = stands ? "alert-ind=true" : NULL));
        assert_states(client, stands ? "MEG2 MEGC3 MEA3" : "MEG2 MEGC3 MEA2");
        assert_number(running_timer(client, "confirmation") == NULL, stands);
    }
}

/* 6.2.8.1.11. */
TEST(an_emergency_call_has_no_imminent_peril_to_cancel)
{
    struct party *client = client_new();
    be_called(client, GROUP_CALL " emergency-ind=true");
    PRESS(client, CANCEL_IMMINENT_PERIL);
    assert_reason(client, "nothing-to-cancel");
}

/* 6.2.8.1.4, 6.2.8.1.13. NULL is an INFO that never comes. */
TEST(after_warning_149_the_info_or_its_absence_settles_the_request)
{
    static const struct {
        mcptt_command command;
        const char *waiting, *values, *after;
    } cases[] = {
        {MCPTT_COMMAND_EMERGENCY, "MEG2 MEGC3 MEA2 MES", "alert-ind=true", "MEG2 MEGC3 MEA3 MES"},
        {MCPTT_COMMAND_EMERGENCY, "MEG2 MEGC3 MEA2 MES", "emergency-ind=true alert-ind=false",
         "MEG2 MEGC3 MES"},
        {MCPTT_COMMAND_EMERGENCY, "MEG2 MEGC3 MEA2 MES", NULL, "MEG2 MEGC3 MES"},
        {MCPTT_COMMAND_CANCEL_EMERGENCY, "MEA4", "alert-ind=true", "MEA3"},
        {MCPTT_COMMAND_CANCEL_EMERGENCY, "MEA4", "alert-ind=false", ""},
        {MCPTT_COMMAND_CANCEL_EMERGENCY, "MEA4", NULL, "MEA3"},
        {MCPTT_COMMAND_IMMINENT_PERIL, "MIG4 MIGC2", "emergency-ind=true imminentperil-ind=false",
         "MEG2"},
        {MCPTT_COMMAND_IMMINENT_PERIL, "MIG4 MIGC2", NULL, ""},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        const struct sip *dialog = join(client);
        if (cases[i].command == MCPTT_COMMAND_CANCEL_EMERGENCY)
            call_in_emergency(client, MCPTT_WITH_ALERT);
        COMMAND(client, cases[i].command, .flags = MCPTT_WITH_ALERT);
        grant(client, INFO_PENDING);
        assert_states(client, cases[i].waiting);
        if (cases[i].values)
            inform(client, dialog, cases[i].values);
        else
            expire(client, "confirmation");
        assert_sends(client, cases[i].values ? "200" : "");
        assert_states(client, cases[i].after);
        assert_null(running_timer(client, "confirmation"));
    }
}

/* 6.2.8.1.13. */
TEST(an_info_may_overtake_the_200_that_announces_it)
{
    struct party *client = client_new();
    PRESS(client, IMMINENT_PERIL);
    const struct sip *invite = sent(client, "INVITE");
    inform(client, invite, "emergency-ind=true imminentperil-ind=false");
    receive(client, RESPONSE(invite, 200, .headers = INFO_PENDING, .sdp = SDP(30000)));
    assert_states(client, "MEG2");
    assert_null(running_timer(client, "confirmation"));
}

/* 6.2.8.3. */
TEST(a_private_call_has_emergency_states_of_its_own_and_no_imminent_peril)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE,
            .flags = MCPTT_WITH_ALERT);
    assert_text(states(client, DISPATCH), "MEPP4 MEPC2 MPEA2 MES");
    assert_header(grant(client, NULL), "Resource-Priority", EMERGENCY_PRIORITY);
    assert_text(states(client, DISPATCH), "MEPP2 MEPC3 MPEA3 MES");
    COMMAND(client, MCPTT_COMMAND_CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    assert_decision(client, "reinvite", "11.1.1.2.1.4");
    assert_text(states(client, DISPATCH), "MEPP3 MEPC3 MPEA4");
    grant(client, NULL);
    COMMAND(client, MCPTT_COMMAND_IMMINENT_PERIL);
    assert_reason(client, "imminent-peril-not-allowed");
    COMMAND(client, MCPTT_COMMAND_ALERT, .target = DISPATCH);
    assert_reason(client, "unsupported-call-type");
    assert_text(states(client, DISPATCH), "");
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .flags = MCPTT_WITH_ALERT);
    deny(client, 403);
    assert_text(states(client, DISPATCH), "MES");
}

/* 6.2.8.1.8, 12.1.1.1: an emergency button names no group. */
TEST(without_a_target_or_a_call_a_priority_command_is_for_the_emergency_group)
{
    static const mcptt_command commands[] = {MCPTT_COMMAND_EMERGENCY, MCPTT_COMMAND_IMMINENT_PERIL,
                                             MCPTT_COMMAND_ALERT};
    for (size_t i = 0; i < LENGTH(commands); i++) {
        struct party *client = client_new();
        COMMAND(client, commands[i]);
        assert_reason(client, "no-call");
        client->user.emergency_group = FIREGROUND;
        COMMAND(client, commands[i]);
        assert_sends(client, commands[i] == MCPTT_COMMAND_ALERT ? "MESSAGE" : "INVITE");
        assert_info(client->sends[0], "mcptt-request-uri", FIREGROUND);
    }
}

TEST(the_emergency_group_serves_to_cancel_an_alert_but_for_no_ordinary_command)
{
    struct party *client = client_new();
    client->user.emergency_group = FIREGROUND;
    receive(client, WITHIN(join(client), "BYE"));
    COMMAND(client, MCPTT_COMMAND_REJOIN);
    assert_reason(client, "no-call");
    COMMAND(client, MCPTT_COMMAND_ALERT);
    confirm(client, "MESSAGE");
    COMMAND(client, MCPTT_COMMAND_CANCEL_ALERT);
    assert_info(sent(client, "MESSAGE"), "alert-ind", "false");
    assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", FIREGROUND);
}

/* 6.2.8.1.2, 6.2.8.1.12, RFC 4028 7.4. */
TEST(a_session_refresh_has_the_priority_of_the_call)
{
    const char *const cases[][2] = {{"", NULL},
                                    {"imminentperil-ind=true", PERIL_PRIORITY},
                                    {"emergency-ind=true", EMERGENCY_PRIORITY}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        receive(client, invitation(text(GROUP_CALL " %s", cases[i][0]),
                                   "Session-Expires: 600;refresher=uas"));
        receive(client, ack_of(sent(client, "200")));
        expire(client, "session-refresh");
        assert_header(sent(client, "INVITE"), "Resource-Priority", cases[i][1]);
    }
}
