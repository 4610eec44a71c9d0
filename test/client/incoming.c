/* Calls that reach the client: 10.1.1.2.1.2, 10.1.2.2.1.6 and 11.1.1.2.1.2. */
#include "client/flows.h"

static const char *const group_calls[][2] = {{GROUP_CALL, "10.1.1.2.1.2"},
                                             {CHAT_CALL, "10.1.2.2.1.6"}};

static struct party *manual_client(void)
{
    struct party *client = client_new();
    client->user.answer_mode = MCPTT_ANSWER_MANUAL;
    return client;
}

static void invite_with(struct party *client, size_t kind, const char *values)
{
    receive(client, invitation(text("%s %s", group_calls[kind][0], values), NULL));
}

/* Steps 1a and 2 of both. */
TEST(a_client_without_resources_refuses_with_a_warning_and_skips_the_rest)
{
    for (size_t i = 0; i < LENGTH(group_calls); i++) {
        struct party *client = client_new();
        client->context.overloaded = true;
        invite_with(client, i, "emergency-ind=true");
        assert_rejected(client, 486, 100);
        assert_step(client, group_calls[i][1], "2");
        assert_indications(client, "");
        assert_nothing_left(client);
    }
}

/* Step 1a. */
TEST(a_client_without_ports_refuses)
{
    struct party *client = client_new();
    client->context.port_count = 4;
    be_called(client, PRIVATE_CALL);
    receive(client, invitation(GROUP_CALL, NULL));
    assert_rejected(client, 486, 100);
}

/* Step 2 of both. */
TEST(a_user_who_may_restrict_the_reason_refuses_with_a_bare_480)
{
    for (size_t i = 0; i < LENGTH(group_calls); i++) {
        struct party *client = client_new();
        client->context.overloaded = true;
        client->user.allow |= MCPTT_ALLOW_RESTRICT_FAILURE_REASON;
        invite_with(client, i, "imminentperil-ind=true");
        assert_rejected(client, 480, 0);
        assert_header(sent(client, "480"), "Warning", NULL);
    }
}

/* The note to step 2. */
TEST(a_busy_client_may_take_priority_calls_alone)
{
    struct party *client = client_new();
    client->context.overloaded = true;
    client->config.options = MCPTT_OPTION_EXEMPT_PRIORITY_CALLS;
    invite_with(client, 0, "emergency-ind=false");
    assert_sends(client, "486");
    invite_with(client, 0, "imminentperil-ind=true");
    assert_sends(client, "200");
    invite_with(client, 1, "emergency-ind=true");
    assert_sends(client, "200");
}

/* 10.1.1.2.1.2 step 3, 10.1.2.2.1.6 step 5. */
TEST(resource_priority_is_handed_to_the_host)
{
    for (size_t i = 0; i < LENGTH(group_calls); i++) {
        struct party *client = client_new();
        receive(client, invitation(group_calls[i][0], "Resource-Priority: mcpttq.7"));
        assert_text(indicated(client, "resource-priority")->text, "mcpttq.7");
        assert_states(client, "");
    }
}

/* 10.1.1.2.1.2 steps 4a i and ii, and 4b; 10.1.2.2.1.6 step 3 likewise. */
TEST(an_emergency_call_is_shown_with_its_originator_and_group)
{
    for (size_t i = 0; i < LENGTH(group_calls); i++) {
        struct party *client = client_new();
        invite_with(client, i, "emergency-ind=true alert-ind=false");
        assert_decision(client, "accept", group_calls[i][1]);
        assert_indications(client, "emergency incoming-call call-established may-subscribe");
        assert_text(indicated(client, "emergency")->user, DISPATCH);
        assert_text(indicated(client, "emergency")->group, FIREGROUND);
        assert_false(indicated(client, "emergency")->alert);
        assert_number(media_action(client, "start")->priority, MCPTT_PRIORITY_EMERGENCY);
        assert_states(client, "MEG2");
    }
}

/* Step 4a iii; 3a iii. */
TEST(the_alert_of_an_emergency_call_is_shown_with_its_information)
{
    for (size_t i = 0; i < LENGTH(group_calls); i++) {
        struct party *client = client_new();
        receive(client, REQUEST("INVITE", ENGINE1_PUBLIC, .contact = FOCUS, .sdp = SDP(30000),
                                .info = text("%s emergency-ind=true alert-ind=true mc-org=Fire",
                                             group_calls[i][0]),
                                .part_type = "application/" LOCATION_PART, .part = LOCATION));
        const mcptt_indication *alert = indicated(client, "alert");
        assert_text(alert->user, DISPATCH);
        assert_text(alert->organization, "Fire");
        assert_text(alert->location.data, LOCATION);
        assert_true(indicated(client, "emergency")->alert);
        assert_states(client, "MEG2");
    }
}

/* Steps 4c, 4d and "otherwise"; 3c and 3d. */
TEST(an_emergency_call_ends_an_imminent_peril_and_outranks_its_indicator)
{
    for (size_t i = 0; i < LENGTH(group_calls); i++) {
        struct party *client = client_new();
        PRESS(client, IMMINENT_PERIL);
        grant(client, NULL);
        assert_states(client, "MIG2 MIGC3");
        invite_with(client, i, "emergency-ind=true imminentperil-ind=true");
        assert_lacks(action_names(client, MCPTT_ACTION_INDICATE), "peril");
        assert_states(client, "MEG2");
    }
}

/* 10.1.1.2.1.2 step 5, 10.1.2.2.1.6 step 4. The false values cancel nothing. */
TEST(an_imminent_peril_call_is_shown_with_its_originator_and_group)
{
    const char *const bodies[] = {"imminentperil-ind=true",
                                  "imminentperil-ind=true emergency-ind=false alert-ind=false"};
    for (size_t i = 0; i < 2 * LENGTH(bodies); i++) {
        struct party *client = client_new();
        invite_with(client, i % 2, bodies[i / 2]);
        assert_indications(client, "imminent-peril incoming-call call-established may-subscribe");
        assert_text(indicated(client, "imminent-peril")->user, DISPATCH);
        assert_text(indicated(client, "imminent-peril")->group, FIREGROUND);
        assert_states(client, "MIG2");
    }
}

/* 10.1.1.2.1.2 steps 6, 7 and 9, with 6.2.3.1.2. */
TEST(an_ordinary_call_shows_its_inviter_and_cues_the_subscription)
{
    struct party *client = client_new();
    receive(client, invitation(GROUP_CALL, NULL));
    assert_step(client, "10.1.1.2.1.2", "7");
    assert_indications(client, "incoming-call call-established may-subscribe");
    assert_text(indicated(client, "incoming-call")->user, DISPATCH);
    assert_text(state_of(client, FIREGROUND).session_identity, FOCUS_URI);
    assert_true(state_of(client, FIREGROUND).in_call);
    const struct sip *ok = sent(client, "200");
    assert_header(ok, "Require", "timer");
    receive(client, ack_of(ok));
    receive(client, WITHIN(ok, "BYE"));
    assert_indications(client, "call-ended");
    assert_at_rest(client);
}

/* 10.1.1.2.1.2 steps 7 and 8, and RFC 5373 for the modes that neither covers. */
TEST(the_commencement_mode_follows_the_header_the_setting_and_the_overrides)
{
    enum {
        OBEYS_AUTO = MCPTT_ALLOW_AUTO_ANSWER_OVERRIDE,
        OBEYS_MANUAL = MCPTT_ALLOW_MANUAL_ANSWER_OVERRIDE
    };
    static const struct {
        const char *header;
        mcptt_answer_mode setting;
        uint64_t allow;
        const char *response;
    } cases[] = {
        {"Answer-Mode: Auto", MCPTT_ANSWER_AUTO, 0, "200"},              /* 7a */
        {"Answer-Mode: Auto", MCPTT_ANSWER_MANUAL, OBEYS_AUTO, "200"},   /* 7b */
        {"Answer-Mode: Manual", MCPTT_ANSWER_MANUAL, 0, "183"},          /* 8a */
        {"Answer-Mode: Manual", MCPTT_ANSWER_AUTO, OBEYS_MANUAL, "183"}, /* 8b */
        {"Answer-Mode: Auto", MCPTT_ANSWER_MANUAL, OBEYS_MANUAL, "183"},
        {"Answer-Mode: Manual", MCPTT_ANSWER_AUTO, OBEYS_AUTO, "200"},
        {"Answer-Mode: Auto;require", MCPTT_ANSWER_MANUAL, 0, "403"},
        {"Answer-Mode: Manual;require", MCPTT_ANSWER_AUTO, 0, "403"},
        {"Answer-Mode: Manual\nPriv-Answer-Mode: Auto", MCPTT_ANSWER_MANUAL, 0, "200"},
        {"Priv-Answer-Mode: Manual", MCPTT_ANSWER_AUTO, 0, "183"},
        {NULL, MCPTT_ANSWER_UNKNOWN, 0, "183"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        client->user.answer_mode = cases[i].setting;
        client->user.allow = cases[i].allow;
        receive(client, invitation(GROUP_CALL, cases[i].header));
        assert_sends(client, cases[i].response);
    }
}

/* 10.1.1.2.1.2 steps 8 and 9, with 6.2.3.2.2. */
TEST(a_manual_group_call_waits_for_the_answer)
{
    struct party *client = manual_client();
    receive(client, invitation(GROUP_CALL, NULL));
    assert_decision(client, "alert", "10.1.1.2.1.2");
    assert_indications(client, "incoming-call");
    assert_header_has(sent(client, "183"), "Contact", ICSI_TAG);
    assert_true(state_of(client, FIREGROUND).ringing);
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    assert_decision(client, "accept", "6.2.3.2.2");
    assert_sdp(sent(client, "200"), "m=audio 20000 RTP/AVP 97");
    assert_indications(client, "call-established may-subscribe");
}

/* 6.2.3.2.1, 6.2.3.2.2. */
TEST(a_declined_call_gets_480_with_warning_110_even_if_the_reason_may_be_restricted)
{
    struct party *client = manual_client();
    receive(client, invitation(PRIVATE_CALL, NULL));
    assert_sends(client, "180");
    COMMAND(client, MCPTT_COMMAND_DECLINE);
    assert_decision(client, "reject", "6.2.3.2.1");
    assert_rejected(client, 480, 110);
    client->user.allow |= MCPTT_ALLOW_RESTRICT_FAILURE_REASON;
    receive(client, invitation(GROUP_CALL, NULL));
    PRESS(client, HANGUP);
    assert_rejected(client, 480, 110);
    assert_nothing_left(client);
}

/* RFC 3261 9.2. */
TEST(a_cancelled_emergency_call_leaves_its_emergency)
{
    const char *const cases[][3] = {{GROUP_CALL, FIREGROUND, "MEG2"},
                                    {PRIVATE_CALL, DISPATCH, "MEPP2"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = manual_client();
        const char *invite = invitation(text("%s emergency-ind=true", cases[i][0]), NULL);
        receive(client, invite);
        receive(client, cancel_of(invite));
        assert_sends(client, "200 487");
        assert_text(states(client, cases[i][1]), cases[i][2]);
        assert_at_rest(client);
    }
}

/* 10.1.2.2.1.6 steps 6 to 9 and 11 to 13. */
TEST(a_chat_priority_call_is_accepted_whatever_the_setting)
{
    struct party *client = manual_client();
    invite_with(client, 1, "emergency-ind=true");
    assert_step(client, "10.1.2.2.1.6", "6-13");
    const struct sip *ok = sent(client, "200");
    assert_header(ok, "Require", "timer");
    assert_header_has(ok, "Contact", ";+g.3gpp.mcptt;");
    assert_header_has(ok, "Contact", ICSI_TAG);
    assert_sdp(ok, "c=IN IP4 " OWN_ADDRESS);
    assert_sdp(ok, "i=speech");
    assert_sdp(ok, "m=application 20002 udp MCPTT");
    assert_number(media_action(client, "start")->remote_floor_port, 30002);
}

/* 10.1.2.2.1.6 step 10. */
TEST(the_refresher_is_the_one_received_or_else_uas)
{
    const char *const cases[][3] = {{"600", "600;refresher=uas", "+session-refresh"},
                                    {"600;refresher=uas", "600;refresher=uas", "+session-refresh"},
                                    {"600;refresher=uac", "600;refresher=uac", "+session-expiry"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        receive(client, invitation(CHAT_CALL " emergency-ind=true",
                                   text("Supported: timer\nSession-Expires: %s", cases[i][0])));
        assert_header(sent(client, "200"), "Session-Expires", cases[i][1]);
        assert_timers(client, cases[i][2]);
    }
}

/* 11.1.1.2.1.2, 11.1.1.2.1.3. */
TEST(a_private_emergency_follows_the_reinvites_and_outlasts_its_call)
{
    struct party *client = client_new();
    receive(client, invitation(PRIVATE_CALL " emergency-ind=true", NULL));
    assert_decision(client, "accept", "11.1.1.2.1.2");
    assert_indications(client, "emergency incoming-call call-established");
    assert_text(indicated(client, "emergency")->group, NULL);
    assert_text(states(client, DISPATCH), "MEPP2");
    const struct sip *ok = sent(client, "200");
    tell(client, ok, "emergency-ind=false");
    assert_text(states(client, DISPATCH), "");
    tell(client, ok, "emergency-ind=true");
    assert_text(states(client, DISPATCH), "MEPP2");
    receive(client, WITHIN(ok, "BYE"));
    assert_text(states(client, DISPATCH), "MEPP2");
    assert_at_rest(client);
}

TEST(a_call_without_a_session_type_is_known_by_what_it_names)
{
    struct party *client = client_new();
    receive(client, invitation("mcptt-calling-group-id=" FIREGROUND, NULL));
    assert_decision(client, "accept", "10.1.1.2.1.2");
    receive(client, invitation(NULL, NULL));
    assert_decision(client, "accept", "11.1.1.2.1.2");
    assert_text(indicated(client, "incoming-call")->user, PEER_URI);
}

TEST(an_emergency_counts_even_if_the_media_is_refused)
{
    struct party *client = client_new();
    client->config.codecs = "PCMU/8000";
    receive(client, invitation(PRIVATE_CALL " emergency-ind=true", NULL));
    assert_rejected(client, 488, 0);
    assert_text(states(client, DISPATCH), "MEPP2");
    invite_with(client, 0, "emergency-ind=true");
    assert_rejected(client, 488, 0);
    assert_states(client, "MEG2");
}

TEST(an_indicator_that_cannot_be_read_is_refused)
{
    struct party *client = client_new();
    invite_with(client, 0, "emergency-ind=ENCRYPTED");
    assert_rejected(client, 403, 140);
    invite_with(client, 0, "imminentperil-ind=perhaps");
    assert_rejected(client, 400, 0);
    assert_nothing_left(client);
}

TEST(in_anothers_broadcast_call_the_user_only_listens)
{
    struct party *client = client_new();
    invite_with(client, 0, "broadcast-ind=true");
    assert_indications(client, "incoming-call call-established");
    assert_true(indicated(client, "incoming-call")->broadcast);
    assert_true(media_action(client, "start")->receive_only);
    PRESS(client, SUBSCRIBE);
    assert_reason(client, "broadcast-call");
    assert_sends(client, "");
}

TEST(requests_that_a_client_does_not_serve_are_refused)
{
    struct party *client = client_new();
    receive(client, REQUEST("SUBSCRIBE", ENGINE1_PUBLIC, .headers = "Event: conference"));
    assert_rejected(client, 489, 0);
    receive(client, WITHIN(join(client), "REFER", .headers = "Refer-To: <" STATION ">"));
    assert_rejected(client, 403, 100);
}
