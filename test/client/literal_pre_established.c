/* 6.2.8.1.16 to .18, 8.3.1.1, and the calls by REFER, against a participating function that sends
 * only what the text requires. */
#include "client/flows.h"

#define DISCONNECT(client) EVENT(client, MCPTT_EVENT_MEDIA_DISCONNECT)
#define ALIAS "sip:commander@mcptt.example.org"
#define CALL_FIRST(client, name)                                                                   \
    COMMAND(client, MCPTT_COMMAND_##name, .call_type = MCPTT_CALL_FIRST_TO_ANSWER,                 \
            .target = DISPATCH, .targets = ((const char *const[]){ENGINE2, NULL}))
#define CALL_ALIAS(client, type)                                                                   \
    COMMAND(client, MCPTT_COMMAND_CALL, .call_type = MCPTT_CALL_##type, .target = ALIAS,           \
            .flags = MCPTT_WITH_CALLED_ALIAS)

/* 6.3.2.1.8.5 and .6. `values` may be NULL. */
static void give_status(struct party *client, const struct sip *session, const char *priority,
                        const char *values)
{
    receive(client,
            WITHIN(session, "INVITE", .sdp = SDP(30000), .headers = priority, .info = values));
    assert_sends(client, "200");
    assert_lacks(action_names(client, MCPTT_ACTION_INDICATE), "incoming-call");
    receive(client, ack_of(sent(client, "200")));
}

static const char *referred(const struct sip *refer, const char *path)
{
    return xpath(uri_header(listed_uri(refer), "body"), path);
}

/* The order in which the REFER's 200 (r), the Connect (c) and the re-INVITE (s) arrive. */
static const char *const orders[] = {"rcs", "rsc", "src", "scr", "csr"};

TEST(clause_6_2_8_1_16_and_clause_11_1_1_2_2_1_reinvite_step_2_hold_in_any_order)
{
    static const struct {
        const char *target;
        mcptt_command command;
        const char *status, *states;
    } cases[] = {
        {FIREGROUND, MCPTT_COMMAND_EMERGENCY, NULL, "MEG2 MEGC3 MEA3 MES"},
        {FIREGROUND, MCPTT_COMMAND_EMERGENCY, "emergency-ind=true alert-ind=false",
         "MEG2 MEGC3 MES"},
        {FIREGROUND, MCPTT_COMMAND_EMERGENCY, "alert-ind=true", "MEG2 MEGC3 MEA3 MES"},
        {FIREGROUND, MCPTT_COMMAND_IMMINENT_PERIL, NULL, "MIG2 MIGC3"},
        {FIREGROUND, MCPTT_COMMAND_IMMINENT_PERIL, "alert-ind=false", "MIG2 MIGC3"},
        {FIREGROUND, MCPTT_COMMAND_IMMINENT_PERIL, "emergency-ind=true imminentperil-ind=false",
         "MEG2"},
        {FIREGROUND, MCPTT_COMMAND_IMMINENT_PERIL, "imminentperil-ind=false", ""},
        {DISPATCH, MCPTT_COMMAND_EMERGENCY, NULL, "MEPP2 MEPC3 MPEA3 MES"},
        {DISPATCH, MCPTT_COMMAND_EMERGENCY, "alert-ind=false", "MEPP2 MEPC3 MES"},
    };
    for (size_t i = 0; i < LENGTH(cases) * LENGTH(orders) * 2; i++) {
        size_t which = i % LENGTH(cases);
        const char *order = orders[i / LENGTH(cases) % LENGTH(orders)];
        bool connect_warns = cases[which].status && i >= LENGTH(cases) * LENGTH(orders);
        struct party *client = client_new();
        const struct sip *session = pre_establish(client);
        COMMAND(client, cases[which].command, .target = cases[which].target,
                .flags = MCPTT_WITH_ALERT,
                .call_type =
                    strcmp(cases[which].target, DISPATCH) ? MCPTT_CALL_NONE : MCPTT_CALL_PRIVATE);
        const struct sip *refer = sent(client, "REFER");
        for (; *order; order++) {
            if (*order == 'r')
                receive(client, RESPONSE(refer, 200));
            else if (*order == 'c')
                CONNECT(client,
                        .warning_text = connect_warns ? "149 SIP INFO request pending" : NULL);
            else
                give_status(client, session,
                            text("Resource-Priority: %s", header(refer, "Resource-Priority")),
                            cases[which].status);
        }
        assert_text(states(client, cases[which].target), cases[which].states);
        assert_true(state_of(client, cases[which].target).in_call);
        assert_text(state_of(client, cases[which].target).session_identity, FOCUS_URI);
        assert_null(running_timer(client, "confirmation"));
    }
}

TEST(clause_6_2_8_1_16_step_1_grants_the_emergency_ahead_of_the_connect)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, EMERGENCY);
    confirm(client, "REFER");
    give_status(client, session, NULL, NULL); /* a session refresh */
    assert_states(client, "MEG4 MEGC2 MES");
    receive(client,
            WITHIN(session, "INVITE", .sdp = SDP(30000), .headers = WITH_EMERGENCY_PRIORITY));
    assert_step(client, "6.2.8.1.16", "1");
    assert_states(client, "MEG2 MEGC3 MES");
}

TEST(clause_6_2_8_1_16_is_not_applied_to_a_refer_that_is_then_refused)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, EMERGENCY);
    const struct sip *refer = sent(client, "REFER");
    give_status(client, session, WITH_EMERGENCY_PRIORITY, NULL);
    receive(client, RESPONSE(refer, 403));
    assert_states(client, "MES");
}

TEST(clause_6_2_8_1_16_a_status_for_a_call_that_the_user_has_left_changes_nothing)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, IMMINENT_PERIL);
    confirm(client, "REFER");
    PRESS(client, HANGUP);
    give_status(client, session, WITH_PERIL_PRIORITY, "emergency-ind=true imminentperil-ind=false");
    assert_states(client, "");
}

TEST(clause_6_2_8_1_17_and_clause_6_2_8_1_18_undo_the_request_on_a_disconnect)
{
    struct party *client = client_new();
    pre_establish(client);
    PRESS(client, IMMINENT_PERIL);
    confirm(client, "REFER");
    DISCONNECT(client);
    assert_states(client, "");
    DIAL(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    confirm(client, "REFER");
    DISCONNECT(client);
    assert_private_states(client, "MES");
}

TEST(clause_6_2_8_1_1_by_refer_is_tried_once_more_with_alert_ind_after_a_disconnect)
{
    struct party *client = client_new();
    pre_establish(client);
    PRESS(client, ALERT);
    PRESS(client, CALL);
    confirm(client, "REFER");
    DISCONNECT(client);
    assert_info(grant(client, NULL), "alert-ind", "false");
    assert_states(client, "MEG2 MEGC3 MEA3 MES");
}

/* 6.3.2.2.5.3 step 1: without an indicator, a call during an emergency comes by Connect. */
TEST(clause_6_3_2_2_5_3_note_2_a_connect_does_not_end_an_emergency)
{
    struct party *client = client_new();
    pre_establish(client);
    notify_status(client, "emergency-ind=true");
    CONNECT(client, .target = FIREGROUND, .user = DISPATCH);
    assert_states(client, "MEG2");
}

/* 6.3.3.1.6 names the user, and not the group. */
TEST(clause_10_1_1_2_1_6_ahead_of_the_connect_is_not_taken_for_a_private_call)
{
    const char *upgrade = "emergency-ind=true alert-ind=false mcptt-calling-user-id=" LADDER1;
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    tell(client, session, upgrade);
    assert_rejected(client, 491, 0);
    CONNECT(client, .target = FIREGROUND, .user = DISPATCH);
    tell(client, session, upgrade);
    assert_states(client, "MEG2");
}

TEST(clause_10_1_1_2_4_2_has_the_session_identity_in_refer_to)
{
    struct party *client = client_new();
    pre_establish(client);
    PRESS(client, REJOIN, .session_identity = FOCUS_URI);
    assert_decision(client, "originate", "10.1.1.2.4.2");
    const char *uri = header_uri(sent(client, "REFER"), "Refer-To");
    assert_contains(uri, FOCUS_URI "?");
    assert_text(uri_header(uri, "Content-Type"), "application/" INFO_PART);
    assert_text(xpath(uri_header(uri, "body"), "//session-type"), "prearranged");
    assert_null(part(sent(client, "REFER"), "resource-lists+xml"));
}

TEST(clause_10_1_2_3_2_2_a_chat_emergency_by_reinvite_is_joined_at_once)
{
    for (int typed = 0; typed <= 1; typed++) {
        struct party *client = client_new();
        set_group(client, (mcptt_group_config){.id = typed ? STATION : FIREGROUND,
                                               .type = MCPTT_CALL_CHAT});
        client->user.answer_mode = MCPTT_ANSWER_MANUAL;
        const struct sip *session = pre_establish(client);
        receive(client,
                reinvite(session, text("%semergency-ind=true mcptt-calling-user-id=" DISPATCH
                                       " mcptt-calling-group-id=" FIREGROUND,
                                       typed ? "session-type=chat " : "")));
        assert_decision(client, "accept", "10.1.2.2.1.6");
        assert_sends(client, "200");
        CONNECT(client, .target = FIREGROUND, .user = DISPATCH, .call_type = MCPTT_CALL_CHAT);
        assert_indications(client, "");
        assert_states(client, "MEG2");
        assert_count(client, PRE_ESTABLISHED, 1);
    }
}

TEST(clause_10_1_2_2_2_1_step_3c_has_the_requested_priority_and_the_location)
{
    struct party *client = client_new();
    client->user.may = MCPTT_MAY_SEND_LOCATION_WHEN_TALKING;
    pre_establish(client);
    PRESS(client, CALL, .requested_priority = 3, WITH_LOCATION,
          .flags =
              MCPTT_WITH_FLOOR_REQUEST | MCPTT_WITH_REQUESTED_PRIORITY | MCPTT_WITH_AUTO_ANSWER);
    assert_null(uri_header(listed_uri(sent(client, "REFER")), "Answer-Mode"));
    const char *body = uri_header(listed_uri(sent(client, "REFER")), "body");
    assert_contains(body, "<user-requested-priority>3<");
    assert_contains(body, LOCATION);
}

TEST(clause_6_2_1_step_2b_takes_a_dialog_of_its_own_if_the_session_has_another_codec)
{
    struct party *client = client_new();
    client->config.codecs = "AMR-WB/16000/1,EVS/16000/1";
    pre_establish(client);
    set_group(client, (mcptt_group_config){
                          .id = FIREGROUND, .type = MCPTT_CALL_CHAT, .preferred_codecs = "EVS"});
    PRESS(client, CALL);
    assert_sends(client, "INVITE");
}

TEST(clause_11_1_1_2_2_1_step_13_has_the_location_in_the_refer_itself)
{
    struct party *client = client_new();
    pre_establish(client);
    DIAL(client, CALL, .flags = MCPTT_WITH_FLOOR_REQUEST, WITH_LOCATION);
    assert_text(part(sent(client, "REFER"), LOCATION_PART), LOCATION);
}

TEST(clause_11_1_1_2_2_1_step_11_has_the_priority_of_the_pair)
{
    struct party *client = client_new();
    receive(client, WITHIN(be_called(client, PRIVATE_CALL " emergency-ind=true"), "BYE"));
    const struct sip *session = pre_establish(client);
    DIAL(client, CALL);
    assert_header(sent(client, "REFER"), "Resource-Priority", EMERGENCY_PRIORITY);
    confirm(client, "REFER");
    give_status(client, session, WITH_EMERGENCY_PRIORITY, NULL);
    CONNECT(client, .user = NULL);
    assert_private_states(client, "MEPP2");
    assert_true(state_of(client, DISPATCH).in_call);
}

/* The Disconnect of 11.1.1.3.1.2 failure step 1 comes before the 300, after it, or not at all. */
TEST(clause_11_1_1_2_2_1_300_steps_1_to_3_call_the_holder_of_the_alias)
{
    for (int disconnect = 0; disconnect < 3; disconnect++) {
        struct party *client = client_new();
        pre_establish(client);
        CALL_ALIAS(client, PRIVATE);
        const struct sip *refer = sent(client, "REFER");
        assert_contains(listed_uri(refer), ALIAS "?");
        assert_text(referred(refer, "//call-to-functional-alias-ind"), "true");
        if (disconnect == 1)
            DISCONNECT(client);
        receive(client, RESPONSE(refer, 300, .info = "mcptt-request-uri=" DISPATCH));
        assert_reason(client, "alias-resolved");
        refer = sent(client, "REFER");
        assert_contains(listed_uri(refer), DISPATCH "?");
        assert_text(referred(refer, "count(//call-to-functional-alias-ind)"), "0");
        assert_text(referred(refer, "//called-functional-alias-URI"), ALIAS);
        if (disconnect == 2)
            DISCONNECT(client);
        receive(client, RESPONSE(refer, 200));
        CONNECT(client, .user = NULL);
        assert_text(indicated(client, "call-established")->alias, ALIAS);
        assert_true(state_of(client, DISPATCH).in_call);
    }
}

TEST(clause_11_1_1_2_2_1_an_alias_is_called_by_invite_if_the_300_is_not_passed_on)
{
    struct party *client = client_new();
    pre_establish(client);
    CALL_ALIAS(client, PRIVATE);
    confirm(client, "REFER");
    DISCONNECT(client);
    assert_text(listed_uri(sent(client, "INVITE")), ALIAS);
}

TEST(clause_11_1_1_2_2_1_step_9_lists_each_callee_and_2xx_step_2_names_the_one_who_answers)
{
    struct party *client = with_further_calls(client_new());
    pre_establish(client);
    CALL_FIRST(client, CALL);
    const struct sip *refer = sent(client, "REFER");
    const char *second = xpath(part(refer, "resource-lists+xml"), "//entry[2]/@uri");
    assert_contains(listed_uri(refer), DISPATCH "?");
    assert_contains(second, ENGINE2 "?");
    assert_text(xpath(uri_header(second, "body"), "//session-type"), "first-to-answer");
    receive(client, RESPONSE(refer, 200, .info = "mcptt-called-party-id=" ENGINE2));
    CONNECT(client, .user = NULL);
    assert_text(indicated(client, "call-established")->user, ENGINE2);
}

TEST(clause_11_1_1_2_2_1_reinvite_step_1_gives_the_key_of_a_first_to_answer_call_to_the_host)
{
    for (int emergency = 0; emergency <= 1; emergency++) {
        struct party *client = with_further_calls(client_new());
        const struct sip *session = pre_establish(client);
        if (emergency)
            CALL_FIRST(client, EMERGENCY);
        else
            CALL_FIRST(client, CALL);
        confirm(client, "REFER");
        receive(client,
                WITHIN(session, "INVITE", .headers = emergency ? WITH_EMERGENCY_PRIORITY : NULL,
                       .sdp = replaced(SDP(30000), "m=audio", "a=key-mgmt:mikey AQID\nm=audio")));
        assert_text(media_action(client, "update")->key_management, "mikey AQID");
        receive(client, ack_of(sent(client, "200")));
        CONNECT(client, .user = NULL);
        const char *subject = text("%s", client->decision->subject);
        assert_true(state_of(client, subject).in_call);
        assert_text(states(client, subject), emergency ? "MEPP2 MEPC3 MES" : "");
        COMMAND(client, MCPTT_COMMAND_HANGUP);
        assert_header(sent(client, "REFER"), "Refer-To", "<" FOCUS_URI ";method=BYE>");
        assert_text(states(client, subject), emergency ? "MES" : "");
    }
}

/* 11.1.1.3.1.2 step 6a. */
TEST(clause_11_1_1_2_2_1_step_9_falls_back_to_an_invite_for_a_single_entry)
{
    struct party *client = with_further_calls(client_new());
    pre_establish(client);
    CALL_ALIAS(client, FIRST_TO_ANSWER);
    receive(client, RESPONSE(sent(client, "REFER"), 403,
                             .headers = WARNING("145 unable to determine called party")));
    assert_info(sent(client, "INVITE"), "session-type", "first-to-answer");
    COMMAND(client, MCPTT_COMMAND_CALL, .call_type = MCPTT_CALL_FIRST_TO_ANSWER,
            .target = DISPATCH);
    assert_sends(client, "INVITE");
}

TEST(clause_8_3_1_1_offers_the_present_address_and_tries_again_after_491)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    client->context.media_address = "192.0.2.77";
    COMMAND(client, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED);
    assert_decision(client, "reinvite", "8.3.1.1");
    assert_header(sent(client, "INVITE"), "Call-ID", header(session, "Call-ID"));
    deny(client, 491);
    expire(client, "retry");
    assert_sdp(sent(client, "INVITE"), "c=IN IP4 192.0.2.77");
    assert_media(client, "");
    receive(client, RESPONSE(sent(client, "INVITE"), 200, .sdp = SDP(30000)));
    assert_text(media_action(client, "update")->local_address, "192.0.2.77");
    PRESS(client, CALL);
    assert_sends(client, "REFER");
}

TEST(clause_8_3_1_1_gives_a_new_codec_a_new_payload_number_and_survives_a_refusal)
{
    struct party *client = client_new();
    pre_establish(client);
    client->config.codecs = "EVS/16000/1";
    COMMAND(client, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED);
    assert_sdp(sent(client, "INVITE"), "a=rtpmap:98 EVS/16000/1");
    deny(client, 488);
    assert_number(indicated(client, "request-failed")->status, 488);
    assert_media(client, "");
    assert_count(client, PRE_ESTABLISHED, 1);
}

TEST(clause_8_3_1_1_needs_an_idle_session)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED);
    assert_reason(client, "no-call");
    const struct sip *session = pre_establish(client);
    COMMAND(client, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED, .leg = session->leg + 100);
    assert_reason(client, "no-call");
    CONNECT(client, .user = DISPATCH);
    COMMAND(client, MCPTT_COMMAND_MODIFY_PRE_ESTABLISHED, .leg = session->leg);
    assert_reason(client, "pre-established-in-use");
    assert_sends(client, "");
}

TEST(clause_11_1_1_2_2_1_step_8c_a_session_without_floor_control_takes_only_a_call_without_it)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_PRE_ESTABLISH);
    receive(client,
            RESPONSE(sent(client, "INVITE"), 200,
                     .sdp = replaced(SDP(30000), "m=application 30002", "m=application 0")));
    DIAL(client, CALL);
    assert_sends(client, "INVITE");
    deny(client, 480);
    DIAL(client, CALL, .flags = MCPTT_WITH_FULL_DUPLEX);
    assert_sends(client, "REFER");
}

TEST(clause_10_1_1_2_1_6_holds_although_the_origination_status_has_never_come)
{
    for (int ends = 0; ends <= 1; ends++) {
        struct party *client = client_new();
        const struct sip *session = pre_establish(client);
        PRESS(client, IMMINENT_PERIL);
        confirm(client, "REFER");
        CONNECT(client, );
        give_status(client, session, NULL, ends ? "imminentperil-ind=false" : "emergency-ind=true");
        assert_states(client, ends ? "" : "MEG2");
    }
}

TEST(a_first_to_answer_call_by_refer_names_nobody_until_a_reinvite_says_who_answered)
{
    struct party *client = with_further_calls(client_new());
    const struct sip *session = pre_establish(client);
    COMMAND(client, MCPTT_COMMAND_EMERGENCY, .call_type = MCPTT_CALL_FIRST_TO_ANSWER,
            .targets = (const char *const[]){DISPATCH, "sip:chief@mcptt.example.org", NULL});
    confirm(client, "REFER");
    CONNECT(client, );
    assert_text(indicated(client, "call-established")->user, NULL);
    give_status(client, session, WITH_EMERGENCY_PRIORITY, "mcptt-called-party-id=" DISPATCH);
    assert_private_states(client, "MEPP2 MEPC3 MES");
}

TEST(clause_10_1_2_2_1_6_a_chat_emergency_is_taken_while_another_call_is_being_left)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    PRESS(client, CALL);
    confirm(client, "REFER");
    CONNECT(client, );
    PRESS(client, HANGUP);
    receive(client,
            WITHIN(session, "INVITE", .sdp = SDP(30000),
                   .info = "session-type=chat emergency-ind=true mcptt-calling-user-id=" DISPATCH
                           " mcptt-calling-group-id=sip:other@mcptt.example.org"));
    assert_text(states(client, "sip:other@mcptt.example.org"), "MEG2");
}

TEST(clause_11_1_1_2_1_3_a_reinvite_that_names_the_call_does_not_replace_it)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    DIAL(client, EMERGENCY);
    confirm(client, "REFER");
    CONNECT(client, );
    give_status(client, session, NULL, PRIVATE_CALL);
    assert_private_states(client, "MEPP2 MEPC3 MES");
}
