/* Cancellation by MESSAGE (12.1.1.5, 10.1.6.2.1), and requests that outlive their call. */
#include "client/flows.h"

static void receipt(struct party *client, const char *emergency)
{
    receive(
        client,
        REQUEST("MESSAGE", ENGINE1_PUBLIC,
                .info = text("<mcpttinfo "
                             "xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params><mcptt-calling-group-"
                             "id><mcpttURI>" FIREGROUND
                             "</mcpttURI></mcptt-calling-group-id><emergency-ind><mcpttBoolean>%s</"
                             "mcpttBoolean></emergency-ind>"
                             "<anyExt><emergency-ind-rcvd>true</emergency-ind-rcvd></anyExt></"
                             "mcptt-Params></mcpttinfo>",
                             emergency)));
}

TEST(with_no_call_an_emergency_is_cancelled_by_message_and_its_receipt_has_the_last_word)
{
    const mcptt_role roles[] = {MCPTT_ROLE_CLIENT, MCPTT_ROLE_IWF};
    for (size_t i = 0; i < 2 * LENGTH(roles); i++) {
        struct party *client = user_new(roles[i / 2]);
        notify_status(client, "emergency-ind=true");
        PRESS(client, CANCEL_EMERGENCY);
        assert_decision(client, "originate", "12.1.1.5");
        assert_text(sent(client, "MESSAGE")->uri, i / 2 ? CONTROLLING : ORIGINATING);
        assert_info(sent(client, "MESSAGE"), "emergency-ind", "false");
        confirm(client, "MESSAGE");
        assert_states(client, "MEG3");
        receipt(client, i % 2 ? "true" : "false");
        assert_indications(client, i % 2 ? "request-failed" : "emergency-cancelled");
        assert_states(client, i % 2 ? "MEG2" : "");
        assert_at_rest(client);
    }
}

TEST(without_a_receipt_the_2xx_counts)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true");
    PRESS(client, CANCEL_EMERGENCY);
    confirm(client, "MESSAGE");
    expire(client, "confirmation");
    assert_indications(client, "emergency-cancelled");
    assert_nothing_left(client);
}

TEST(with_no_call_an_imminent_peril_is_cancelled_by_message)
{
    for (int refused = 0; refused <= 1; refused++) {
        struct party *client = client_new();
        notify_status(client, "imminentperil-ind=true");
        PRESS(client, CANCEL_IMMINENT_PERIL);
        assert_info(sent(client, "MESSAGE"), "imminentperil-ind", "false");
        receive(client, RESPONSE(sent(client, "MESSAGE"), refused ? 403 : 200));
        assert_indications(client, refused ? "request-failed" : "imminent-peril-cancelled");
        assert_states(client, refused ? "MIG2" : "");
    }
}

TEST(with_no_call_the_controlling_function_is_asked_whatever_the_client_believes)
{
    struct party *client = client_new();
    PRESS(client, CANCEL_EMERGENCY, .flags = MCPTT_WITH_ALERT, .user = LADDER1);
    assert_info(sent(client, "MESSAGE"), "emergency-ind", "false");
    assert_info(sent(client, "MESSAGE"), "originated-by", LADDER1);
    notify_status(client, "emergency-ind=true");
    PRESS(client, IMMINENT_PERIL);
    assert_info(sent(client, "INVITE"), "imminentperil-ind", "true");
    grant(client, NULL);
    assert_states(client, "MIG2 MIGC3");
}

TEST(the_end_of_the_users_alert_ends_their_emergency_state_so_their_next_call_is_ordinary)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    confirm(client, "MESSAGE");
    notify_status(client, "alert-ind=false originated-by=" ENGINE1);
    assert_states(client, "");
    PRESS(client, CALL);
    assert_info(sent(client, "INVITE"), "emergency-ind", NULL);
}

TEST(a_restarted_client_takes_its_users_standing_alert_back)
{
    struct party *client = client_new();
    notify_status(client, "alert-ind=true mcptt-calling-user-id=" ENGINE1);
    assert_states(client, "MEA3 MES");
}

TEST(a_repeated_alert_that_fails_leaves_the_first_standing)
{
    struct party *client = client_new();
    PRESS(client, ALERT);
    confirm(client, "MESSAGE");
    PRESS(client, ALERT, WITH_LOCATION);
    time_out(client, sent(client, "MESSAGE"));
    assert_indications(client, "request-failed");
    assert_states(client, "MEA3 MES");
}

TEST(an_upgrade_whose_call_ends_gets_a_call_of_its_own_and_a_cancellation_a_message)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    PRESS(client, EMERGENCY, WITH_LOCATION);
    receive(client, WITHIN(dialog, "BYE"));
    assert_info(sent(client, "INVITE"), "emergency-ind", "true");
    assert_text(part(sent(client, "INVITE"), LOCATION_PART), LOCATION);
    dialog = grant(client, NULL);
    PRESS(client, CANCEL_EMERGENCY);
    receive(client, WITHIN(dialog, "BYE"));
    assert_info(sent(client, "MESSAGE"), "emergency-ind", "false");
}

TEST(a_call_that_a_message_contradicts_is_refreshed_in_case_its_bye_was_lost)
{
    struct party *client = client_new();
    PRESS(client, CALL);
    grant(client, "Allow: INVITE, UPDATE");
    notify_status(client, "emergency-ind=true");
    receive(client, RESPONSE(sent(client, "UPDATE"), 481));
    assert_indications(client, "call-ended");
    assert_states(client, "MEG2");
}

TEST(a_kind_of_call_that_is_not_built_is_refused_without_a_sign_to_the_user)
{
    struct party *client = client_new();
    const struct sip *session = pre_establish(client);
    const char *values = "session-type=regroup mcptt-calling-user-id=" DISPATCH;
    const char *const requests[] = {invitation(values, NULL), reinvite(session, values)};
    for (size_t i = 0; i < LENGTH(requests); i++) {
        receive(client, requests[i]);
        assert_rejected(client, 403, 100);
        assert_indications(client, "");
    }
}

TEST(a_call_for_help_does_not_wait_for_the_answer_to_the_users_own_call)
{
    const char *const targets[] = {FIREGROUND, DISPATCH};
    for (size_t i = 0; i < LENGTH(targets); i++) {
        struct party *client = client_new();
        COMMAND(client, MCPTT_COMMAND_CALL, .target = targets[i],
                .call_type = i ? MCPTT_CALL_PRIVATE : MCPTT_CALL_NONE);
        const struct sip *ordinary = sent(client, "INVITE");
        receive(client, RESPONSE(ordinary, 180));
        COMMAND(client, MCPTT_COMMAND_EMERGENCY, .flags = MCPTT_WITH_ALERT);
        assert_sends(client, "INVITE CANCEL");
        const struct sip *urgent = sent(client, "INVITE");
        assert_info(urgent, "alert-ind", "true");
        receive(client, RESPONSE(ordinary, 487));
        assert_indications(client, "");
        receive(client, RESPONSE(urgent, 200, .contact = FOCUS, .sdp = SDP(30000)));
        assert_text(states(client, targets[i]),
                    i ? "MEPP2 MEPC3 MPEA3 MES" : "MEG2 MEGC3 MEA3 MES");
    }
}

TEST(nor_for_the_connect_of_a_call_by_refer)
{
    struct party *client = client_new();
    pre_establish(client);
    PRESS(client, CALL);
    confirm(client, "REFER");
    PRESS(client, IMMINENT_PERIL);
    assert_sends(client, "INVITE REFER");
    assert_header_has(sent(client, "REFER"), "Refer-To", "method=BYE");
}

TEST(an_alert_that_is_repeated_while_its_call_rings_goes_by_message)
{
    struct party *client = client_new();
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
    const struct sip *invite = sent(client, "INVITE");
    PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT, WITH_LOCATION);
    assert_sends(client, "MESSAGE");
    assert_text(part(sent(client, "MESSAGE"), LOCATION_PART), LOCATION);
    receive(client, RESPONSE(invite, 200, .contact = FOCUS, .sdp = SDP(30000)));
    assert_sends(client, "ACK");
}

TEST(a_private_alert_that_outlasts_its_emergency_is_cancelled_or_ends_with_the_call)
{
    for (int cancels = 0; cancels <= 1; cancels++) {
        struct party *client = client_new();
        COMMAND(client, MCPTT_COMMAND_EMERGENCY, .target = DISPATCH,
                .call_type = MCPTT_CALL_PRIVATE, .flags = MCPTT_WITH_ALERT);
        tell(client, grant(client, NULL), "emergency-ind=false");
        assert_text(states(client, DISPATCH), "MPEA3 MES");
        COMMAND(client, cancels ? MCPTT_COMMAND_CANCEL_ALERT : MCPTT_COMMAND_HANGUP);
        if (cancels) {
            assert_info(sent(client, "INVITE"), "alert-ind", "false");
            grant(client, NULL);
        }
        assert_text(states(client, DISPATCH), "");
    }
}
