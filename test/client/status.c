/* What the network tells the client by re-INVITE (10.1.1.2.1.6), INFO and MESSAGE (12.1.1.3). */
#include "client/flows.h"

/* 10.1.1.2.1.6, 10.1.2.2.1.2 and 12.1.1.3: each row follows from the one before. */
TEST(a_reinvite_or_a_message_sets_the_groups_state)
{
    const char *const rows[][4] = {
        {"imminentperil-ind=true", "imminent-peril", "imminent-peril", "MIG2"},
        {"imminentperil-ind=false emergency-ind=false", "imminent-peril-cancelled",
         "imminent-peril-cancelled", ""},
        {"imminentperil-ind=true", "imminent-peril", "imminent-peril", "MIG2"},
        {"emergency-ind=true imminentperil-ind=false alert-ind=false", "emergency",
         "imminent-peril-cancelled emergency", "MEG2"},
        {"emergency-ind=true alert-ind=true", "emergency", "emergency alert", "MEG2"},
        {"emergency-ind=false alert-ind=false", "emergency-cancelled",
         "emergency-cancelled alert-cancelled", ""},
    };
    const char *const clauses[] = {"10.1.1.2.1.6", "10.1.2.2.1.2", "12.1.1.3"};
    for (size_t way = 0; way < LENGTH(clauses); way++) {
        struct party *client = client_new();
        const struct sip *dialog = way < 2 ? be_called(client, way ? CHAT_CALL : GROUP_CALL) : NULL;
        client->user.answer_mode = MCPTT_ANSWER_MANUAL;
        for (size_t i = 0; i < LENGTH(rows); i++) {
            if (dialog)
                receive(client, reinvite(dialog, rows[i][0]));
            else
                notify_status(client, rows[i][0]);
            assert_decision(client, "accept", clauses[way]);
            assert_sends(client, "200");
            assert_media(client, dialog ? "update" : "");
            assert_reason(client, rows[i][1]);
            assert_indications(client, rows[i][2]);
            assert_states(client, rows[i][3]);
        }
    }
}

/* 10.1.1.2.1.6. */
TEST(the_users_alert_ends_only_if_originated_by_names_them)
{
    const char *const cases[][2] = {{"", "MEA3 MES"},
                                    {"alert-ind=false", "MEA3 MES"},
                                    {"originated-by=" ENGINE1, "MEA3 MES"},
                                    {"alert-ind=false originated-by=" LADDER1, "MEA3 MES"},
                                    {"alert-ind=false originated-by=" ENGINE1, ""}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct party *client = client_new();
        PRESS(client, EMERGENCY, .flags = MCPTT_WITH_ALERT);
        tell(client, grant(client, NULL), text("emergency-ind=false %s", cases[i][0]));
        assert_states(client, cases[i][1]);
    }
}

TEST(the_end_of_an_imminent_peril_is_shown_in_an_emergency_only_if_there_was_one)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true");
    notify_status(client, "imminentperil-ind=false");
    assert_indications(client, "");
    notify_status(client, "imminentperil-ind=true");
    notify_status(client, "imminentperil-ind=false");
    assert_indications(client, "imminent-peril-cancelled");
    assert_states(client, "MEG2");
}

TEST(the_indicators_of_a_reinvite_count_even_if_its_media_is_refused)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    client->config.codecs = "PCMU/8000";
    tell(client, dialog, "emergency-ind=true");
    assert_rejected(client, 488, 0);
    assert_states(client, "MEG2");
    tell(client, dialog, "emergency-ind=ENCRYPTED");
    assert_rejected(client, 403, 140);
    assert_states(client, "MEG2");
}

/* RFC 3261 14.2. */
TEST(a_reinvite_may_lack_indicators_or_an_offer)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    receive(client, WITHIN(dialog, "INVITE", .sdp = SDP(31000)));
    assert_number(media_action(client, "update")->remote_speech_port, 31000);
    assert_indications(client, "");
    receive(client, WITHIN(dialog, "INVITE", .info = "emergency-ind=true"));
    assert_sdp(sent(client, "200"), "i=speech");
    assert_states(client, "MEG2");
}

/* 6.2.8.1.13, RFC 6086. */
TEST(an_info_needs_the_package_a_body_and_a_call)
{
    struct party *client = client_new();
    const struct sip *dialog = join(client);
    receive(client, WITHIN(dialog, "INFO", .info = "alert-ind=true"));
    assert_rejected(client, 469, 0);
    inform(client, dialog, NULL);
    assert_rejected(client, 415, 0);
    inform(client, dialog, "alert-ind=true");
    assert_sends(client, "200");
    assert_states(client, "");
    inform(client, pre_establish(client), "alert-ind=true");
    assert_rejected(client, 403, 0);
}

TEST(a_message_needs_a_group_and_something_readable_to_say)
{
    struct party *client = client_new();
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC, .part_type = "text/plain", .part = "hello"));
    assert_rejected(client, 415, 0);
    receive(client, REQUEST("MESSAGE", ENGINE1_PUBLIC,
                            .info = "alert-ind=true mcptt-request-uri=" ENGINE1));
    assert_rejected(client, 403, 100);
    notify_status(client, "mc-org=Fire");
    assert_rejected(client, 403, 100);
    notify_status(client, "alert-ind=ENCRYPTED");
    assert_rejected(client, 403, 140);
    assert_nothing_left(client);
}

TEST(a_late_message_does_not_cancel_the_emergency_of_a_call_with_or_without_the_option)
{
    for (int by_option = 0; by_option <= 1; by_option++) {
        struct party *client = client_new();
        client->config.options = by_option ? MCPTT_OPTION_CALL_OUTRANKS_MESSAGE : 0;
        tell(client, join(client), "emergency-ind=true");
        notify_status(client, "emergency-ind=false");
        assert_reason(client, "status-overruled");
        assert_header(sent(client, "200"), "Warning", NULL);
        assert_indications(client, "");
        assert_states(client, "MEG2");
    }
}

TEST(of_too_many_groups_a_quiet_one_is_forgotten_first)
{
    struct party *client = client_new();
    notify_status(client, "emergency-ind=true");
    const struct sip *ok = be_called(client, "mcptt-calling-group-id=" STATION);
    receive(client, WITHIN(ok, "BYE"));
    /* Past the harness, which would save and load the session a thousand times. */
    for (int i = 0; i < 1024; i++) {
        const char *wire =
            REQUEST("MESSAGE", ENGINE1_PUBLIC,
                    .info = text("emergency-ind=true mcptt-calling-group-id=sip:%d@a.org", i));
        mcptt_message *message = NULL;
        mcptt_decision *decision = NULL;
        assert_number(mcptt_message_from_bytes(wire, strlen(wire), NULL, &message, NULL), MCPTT_OK);
        mcptt_event event = {.size = sizeof event, .message = message};
        assert_number(
            mcptt_client_decide(client->session, &client->context, &event, &decision, NULL),
            MCPTT_OK);
        assert_number(mcptt_session_commit(client->session, decision, NULL), MCPTT_OK);
        mcptt_decision_free(decision);
        mcptt_message_free(message);
        assert_text(state_of(client, STATION).session_identity, i < 1022 ? FOCUS_URI : NULL);
        assert_states(client, i < 1023 ? "MEG2" : "");
    }
    assert_count(client, RECORDS, 1024);
}
