/* A user with two devices, and a controlling function that names no client. */
#include "participating/flows.h"
#include "support/presence.h"

#define AT_HANDSET "sip:handset@ims.example.org"
#define AT_CONSOLE "sip:console@ims.example.org"
#define EMERGENCY " emergency-ind=true alert-ind=false"
#define STATUS TO_ENGINE1 " mcptt-calling-group-id=" FIREGROUND " alert-ind=true"

static void sign_on(struct party *pf, const char *identity, const char *client, const char *mode)
{
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = identity,
                        .headers = "Event: poc-settings\n" FOREVER,
                        .info = text("mcptt-access-token=token mcptt-client-id=%s", client),
                        .part_type = "application/poc-settings+xml",
                        .part = text("<poc-settings xmlns='urn:oma:params:xml:ns:poc:poc-settings'>"
                                     "<entity id='1'><am-settings><answer-mode>%s</answer-mode>"
                                     "</am-settings></entity></poc-settings>",
                                     mode)));
}

static struct party *two_devices(const char *mode)
{
    struct party *pf = participating();
    pf->user.public_id = NULL;
    pf->user.answer_mode = MCPTT_ANSWER_UNKNOWN;
    pf->context.checked_token = "token";
    set_group(pf, (mcptt_group_config){.id = FIREGROUND, .type = MCPTT_CALL_PREARRANGED});
    sign_on(pf, AT_HANDSET, HANDSET, mode);
    sign_on(pf, AT_CONSOLE, CONSOLE, mode);
    return pf;
}

static void affiliate_handset(struct party *pf)
{
    receive(pf, REQUEST("PUBLISH", ORIGINATING, .from = AT_HANDSET, .headers = PRESENCE,
                        .info = "mcptt-request-uri=" ENGINE1,
                        WITH_PIDF(PIDF(ENGINE1, HANDSET, GROUP_ITEM(FIREGROUND), ""))));
}

static void mark_as_affiliated(struct party *pf)
{
    set_member(pf, (mcptt_member){.mcptt_id = ENGINE1, .flags = MCPTT_MEMBER_AFFILIATED});
}

TEST(clause_6_3_2_2_5_3_a_device_with_an_idle_session_answers_at_once)
{
    struct party *pf = two_devices("automatic");
    const struct sip *session = PRE_ESTABLISH(pf, .from = AT_CONSOLE);
    receive(pf, FROM_FOCUS());
    assert_decision(pf, "accept", "6.3.2.2.5.3");
    assert_sends(pf, "200");
    assert_number(find_action(HERE, pf, MCPTT_ACTION_MEDIA, "connect", 0)->leg, session->leg);
}

TEST(clause_6_3_2_2_6_3_each_device_rings_in_its_own_session)
{
    for (size_t winner = 0; winner < 2; winner++) {
        struct party *pf = two_devices("manual");
        const struct sip *sessions[] = {PRE_ESTABLISH(pf, .from = AT_HANDSET),
                                        PRE_ESTABLISH(pf, .from = AT_CONSOLE)};
        receive(pf, FROM_FOCUS());
        const struct sip *rings[] = {sent_nth(pf, "INVITE", 0), sent_nth(pf, "INVITE", 1)};
        for (size_t i = 0; i < 2; i++) {
            assert_same_dialog(rings[i], sessions[i]);
            receive(pf, RESPONSE(rings[i], 180));
        }
        receive(pf, RESPONSE(rings[winner], 200, .sdp = CLIENT_SDP));
        assert_sends(pf, "ACK CANCEL 200");
        assert_same_dialog(sent(pf, "CANCEL"), sessions[!winner]);
        assert_number(find_action(HERE, pf, MCPTT_ACTION_MEDIA, "connect", 0)->leg,
                      sessions[winner]->leg);
        receive(pf, RESPONSE(rings[!winner], 487));
        receive(pf, FROM_FOCUS());
        assert_same_dialog(sent_nth(pf, "INVITE", !winner), sessions[!winner]);
    }
}

TEST(clause_6_3_2_2_5_3_step_1_an_emergency_replaces_the_session_of_each_device)
{
    for (size_t winner = 0; winner < 2; winner++) {
        struct party *pf = two_devices("automatic");
        const struct sip *sessions[] = {PRE_ESTABLISH(pf, .from = AT_HANDSET),
                                        PRE_ESTABLISH(pf, .from = AT_CONSOLE)};
        receive(pf, FROM_FOCUS(.info = PRIVATE_CALL EMERGENCY));
        assert_sends(pf, "183 INVITE INVITE");
        const struct sip *invites[] = {sent_nth(pf, "INVITE", 0), sent_nth(pf, "INVITE", 1)};
        for (size_t i = 0; i < 2; i++)
            assert_header_has(invites[i], "Replaces", header(sessions[i], "Call-ID"));
        receive(pf, WITHIN(sessions[winner], "BYE"));
        assert_sends(pf, "200");
        const struct sip *ok = client_answers(pf, invites[winner]);
        receive(pf, RESPONSE(invites[!winner], 487));
        hang_up(pf, ok);
        assert_idle(pf);
        assert_number(find_action(HERE, pf, MCPTT_ACTION_MEDIA, "connect", 0)->leg,
                      sessions[!winner]->leg);
    }
}

TEST(a_device_that_fails_in_its_session_leaves_the_call_to_the_other)
{
    struct party *pf = two_devices("manual");
    const struct sip *session = PRE_ESTABLISH(pf, .from = AT_HANDSET);
    const struct sip *in_session = pass_on(pf, FROM_FOCUS());
    const struct sip *on_demand = sent_with(pf, "INVITE", "INVITE " AT_CONSOLE);
    assert_same_dialog(in_session, session);
    const struct sip *afresh = pass_on(pf, RESPONSE(in_session, 481));
    assert_text(afresh->uri, AT_HANDSET);
    receive(pf, RESPONSE(on_demand, 486));
    assert_sends(pf, "");
    hang_up(pf, client_answers(pf, afresh));
    assert_count(pf, DIALOGS, 0);

    session = PRE_ESTABLISH(pf, .from = AT_CONSOLE);
    on_demand = pass_on(pf, FROM_FOCUS());
    receive(pf, WITHIN(session, "BYE"));
    assert_sends(pf, "200");
    hang_up(pf, client_answers(pf, on_demand));
    assert_count(pf, DIALOGS, 0);
}

TEST(a_cancelled_call_frees_the_session_of_each_device)
{
    struct party *pf = two_devices("manual");
    PRE_ESTABLISH(pf, .from = AT_HANDSET);
    PRE_ESTABLISH(pf, .from = AT_CONSOLE);
    const char *invite = FROM_FOCUS();
    receive(pf, invite);
    const struct sip *rings[] = {sent_nth(pf, "INVITE", 0), sent_nth(pf, "INVITE", 1)};
    for (size_t i = 0; i < 2; i++)
        receive(pf, RESPONSE(rings[i], 180));
    receive(pf, cancel_of(invite));
    assert_sends(pf, "200 487 CANCEL CANCEL");
    for (size_t i = 0; i < 2; i++)
        receive(pf, RESPONSE(rings[i], 487));
    receive(pf, FROM_FOCUS());
    for (size_t i = 0; i < 2; i++)
        assert_same_dialog(sent_nth(pf, "INVITE", i), rings[i]);
}

TEST(a_group_request_goes_to_the_affiliated_device_whatever_other_client_it_names)
{
    struct party *pf = two_devices("manual");
    affiliate_handset(pf);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " mcptt-client-id=urn:uuid:the-callers"));
    assert_sends(pf, "INVITE");
    assert_text(sent(pf, "INVITE")->uri, AT_HANDSET);
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = STATUS));
    assert_sends(pf, "MESSAGE");
    assert_text(sent(pf, "MESSAGE")->uri, AT_HANDSET);
    mark_as_affiliated(pf);
    receive(pf, REQUEST("MESSAGE", TERMINATING, .info = STATUS));
    assert_sends(pf, "MESSAGE MESSAGE");
}

TEST(two_invites_that_name_no_client_bring_both_devices_into_the_call)
{
    struct party *pf = two_devices("manual");
    mark_as_affiliated(pf);
    PRE_ESTABLISH(pf, .from = AT_HANDSET);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL EMERGENCY));
    const struct sip *invites[] = {sent_nth(pf, "INVITE", 0), sent_nth(pf, "INVITE", 1)};
    receive(pf, FROM_FOCUS(.info = GROUP_CALL EMERGENCY));
    assert_sends(pf, "");
    const struct sip *first = client_answers(pf, invites[0]);
    const struct sip *second = client_answers(pf, invites[1]);
    assert_string_not_equal(dialog_of(first), dialog_of(second));
    receive(pf, WITHIN(second, "BYE"));
    assert_same_dialog(sent(pf, "BYE"), invites[1]);
}

TEST(an_invite_that_names_no_client_skips_the_devices_that_have_the_call)
{
    struct party *pf = two_devices("manual");
    mark_as_affiliated(pf);
    affiliate_handset(pf);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL " mcptt-client-id=" HANDSET));
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    assert_sends(pf, "INVITE");
    assert_text(sent(pf, "INVITE")->uri, AT_CONSOLE);
    receive(pf, FROM_FOCUS(.info = GROUP_CALL));
    assert_rejected(pf, 480, 0);
}

TEST(the_invitation_that_a_device_has_caused_goes_to_the_users_other_waiting_device)
{
    struct party *pf = two_devices("manual");
    mark_as_affiliated(pf);
    receive(pf, FROM_CLIENT(.from = AT_HANDSET));
    receive(pf, FROM_CLIENT(.from = AT_CONSOLE));
    receive(pf, FROM_FOCUS(.info = "mcptt-request-uri=" ENGINE1 " mcptt-calling-user-id=" ENGINE1
                                   " mcptt-calling-group-id=" FIREGROUND));
    assert_sends(pf, "INVITE");
    assert_text(sent(pf, "INVITE")->uri, AT_HANDSET);
}

TEST(a_receipt_without_a_group_still_reaches_the_users_other_device)
{
    struct party *pf = two_devices("manual");
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = AT_HANDSET,
                        .info = "mcptt-request-uri=" FIREGROUND
                                " alert-ind=true mcptt-client-id=" HANDSET));
    receive(pf, REQUEST("MESSAGE", TERMINATING,
                        .info = "mcptt-request-uri=" ENGINE1
                                " alert-ind=true alert-ind-rcvd=true mcptt-client-id=" HANDSET));
    assert_sends(pf, "MESSAGE MESSAGE");
    assert_info(sent_with(pf, "MESSAGE", "MESSAGE " AT_HANDSET), "alert-ind-rcvd", "true");
    assert_info(sent_with(pf, "MESSAGE", "MESSAGE " AT_CONSOLE), "mcptt-calling-group-id",
                FIREGROUND);
}

TEST(clause_10_1_3_3_step_1_both_devices_in_a_chat_keep_their_session_identity)
{
    struct party *pf = two_devices("manual");
    const struct sip *first =
        focus_answers(pf, pass_on(pf, FROM_CLIENT(.from = AT_HANDSET, .info = JOIN_CHAT)));
    focus_answers(pf, pass_on(pf, FROM_CLIENT(.from = AT_CONSOLE, .info = JOIN_CHAT)));
    receive(pf, REQUEST("SUBSCRIBE", header_uri(first, "Contact"), .from = AT_HANDSET,
                        .headers = "Event: conference", .info = "mcptt-request-uri=" STATION));
    assert_text(sent(pf, "SUBSCRIBE")->uri, FOCUS_URI);
}

TEST(clause_10_1_1_3_1_1_step_5_the_limit_is_the_users_and_counts_a_group_once)
{
    struct party *pf = two_devices("manual");
    pf->user.max_group_calls = 1;
    focus_answers(pf, pass_on(pf, FROM_CLIENT(.from = AT_HANDSET)));
    receive(pf, FROM_CLIENT(.from = AT_CONSOLE, .info = JOIN_CHAT));
    assert_rejected(pf, 486, 103);
    receive(pf, FROM_CLIENT(.from = AT_HANDSET));
    assert_sends(pf, "INVITE");
}
