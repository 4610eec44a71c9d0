/* Nobody speaks as another. */
#include "participating/flows.h"

#define FORCED "Priv-Answer-Mode: Auto\n"
#define CANCELLED "mcptt-calling-group-id=" FIREGROUND " " TO_ENGINE1 " emergency-ind=false"

static void assert_nothing_reaches_the_client(const struct party *pf)
{
    assert_verdict(pf, "reject");
    assert_sends(pf, text("%u", pf->decision->status));
    assert_nothing_left(pf);
}

static void forge_both(struct party *pf, const char *uri)
{
    receive(pf, REQUEST("INVITE", uri, .contact = FOCUS, .sdp = FOCUS_SDP, .headers = FORCED,
                        .info = PRIVATE_CALL " emergency-ind=true"));
    assert_nothing_reaches_the_client(pf);
    receive(pf, REQUEST("MESSAGE", uri, .info = CANCELLED));
    assert_nothing_reaches_the_client(pf);
}

TEST(a_clients_request_is_never_a_terminating_one)
{
    const char *const uris[] = {TERMINATING,
                                ORIGINATING,
                                CONTROLLING,
                                ENGINE1,
                                ENGINE1_PUBLIC,
                                FIREGROUND,
                                "sip:nobody@mcptt.example.org"};
    for (int shared = 0; shared <= 1; shared++) {
        struct party *pf = participating();
        pf->context.sender = MCPTT_SENDER_CLIENT;
        pf->config.terminating = shared ? ORIGINATING : TERMINATING;
        for (size_t i = 0; i < LENGTH(uris); i++)
            forge_both(pf, uris[i]);
    }
}

TEST(an_unknown_senders_request_terminates_only_at_the_terminating_identity_or_the_called_user)
{
    struct party *pf = participating();
    forge_both(pf, FIREGROUND);
    forge_both(pf, "sip:nobody@mcptt.example.org");
    assert_reason(pf, "sender-not-trusted");
    const char *const uris[] = {TERMINATING, ENGINE1, ENGINE1_PUBLIC};
    for (size_t i = 0; i < LENGTH(uris); i++) {
        receive(pf, REQUEST("MESSAGE", uris[i], .info = CANCELLED));
        assert_sends(pf, "MESSAGE");
    }
}

TEST(a_trusted_server_may_use_any_address)
{
    struct party *pf = participating();
    pf->context.sender = MCPTT_SENDER_SERVER;
    receive(pf, REQUEST("MESSAGE", "sip:alias@mcptt.example.org", .info = CANCELLED));
    assert_sends(pf, "MESSAGE");
}

TEST(a_clients_request_is_routed_to_its_own_user)
{
    struct party *pf = participating();
    const mcptt_message *forged = message_of(FROM_FOCUS());
    mcptt_route route = {.size = sizeof route};
    assert_number(mcptt_route_message_from(&pf->config, MCPTT_ROLE_NONE, MCPTT_SENDER_CLIENT,
                                           forged, &route, NULL),
                  MCPTT_OK);
    assert_number(route.by, MCPTT_ROUTE_BY_PUBLIC_ID);
    assert_number(mcptt_route_message_from(&pf->config, MCPTT_ROLE_NONE, MCPTT_SENDER_SERVER,
                                           forged, &route, NULL),
                  MCPTT_OK);
    assert_text(route.id, ENGINE1);
    assert_number(mcptt_route_message_from(&pf->config, MCPTT_ROLE_NONE, (mcptt_sender)3, forged,
                                           &route, NULL),
                  MCPTT_ERROR_ARGUMENT);
}

TEST(a_client_cannot_speak_in_the_dialog_with_the_focus_or_in_another_clients)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, GROUP_CALL);
    pf->context.sender = MCPTT_SENDER_CLIENT;
    receive(pf, WITHIN(call.focus, "BYE"));
    assert_rejected(pf, 403, 0);
    pf->context.asserted_identity = DISPATCH_PUBLIC;
    receive(pf, WITHIN(call.client, "BYE"));
    assert_rejected(pf, 403, 0);
    pf->context.asserted_identity = ENGINE1_PUBLIC;
    receive(pf, WITHIN(call.client, "BYE"));
    assert_sends(pf, "200 BYE");
}

TEST(a_reinvite_or_refer_from_a_client_without_a_binding_gets_warning_141)
{
    struct party *pf = participating();
    struct call call = terminating_call(pf, PRIVATE_CALL);
    const struct sip *session = PRE_ESTABLISH(pf);
    pf->context.sender = MCPTT_SENDER_CLIENT;
    pf->context.asserted_identity = ENGINE1_PUBLIC;
    pf->user.public_id = NULL;
    receive(pf, WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP));
    assert_rejected(pf, 404, 141);
    receive(pf, WITHIN(session, "REFER", .headers = "Refer-To: <" FIREGROUND ">"));
    assert_rejected(pf, 404, 141);
    receive(pf, WITHIN(session, "REFER", .headers = "Refer-To: <" FIREGROUND ";method=BYE>"));
    assert_rejected(pf, 403, 141);
    receive(pf, WITHIN(call.focus, "INVITE", .sdp = CLIENT_SDP));
    assert_rejected(pf, 403, 0);
}

TEST(a_client_cannot_answer_for_the_focus)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_CLIENT());
    pf->context.sender = MCPTT_SENDER_CLIENT;
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP));
    assert_verdict(pf, "ignore");
    assert_sends(pf, "");
}

TEST(a_clients_response_names_nobody_but_its_user)
{
    const int statuses[] = {180, 200, 486};
    for (size_t i = 0; i < LENGTH(statuses); i++) {
        struct party *pf = participating();
        receive(pf, RESPONSE(
                        pass_on(pf, FROM_FOCUS(.headers = MANUAL)), statuses[i], .sdp = CLIENT_SDP,
                        .headers = "P-Asserted-Identity: <" DISPATCH_PUBLIC ">",
                        .info = "mcptt-calling-user-id=" DISPATCH " mcptt-called-party-id=" DISPATCH
                                " mcptt-calling-group-id=" FIREGROUND));
        const struct sip *response = sent(pf, text("%d", statuses[i]));
        assert_info(response, "mcptt-calling-user-id", ENGINE1);
        assert_info(response, "mcptt-called-party-id", ENGINE1);
        assert_info(response, "mcptt-calling-group-id", NULL);
        assert_text(header_uri(response, "P-Asserted-Identity"), ENGINE1_PUBLIC);
    }
}

TEST(a_resource_priority_without_grounds_goes_on_only_where_the_focus_judges_it)
{
    const char *const claim = "Resource-Priority: " EMERGENCY_PRIORITY;
    struct party *pf = participating();
    struct call call = originating_call(pf, CALL_GROUP);
    receive(pf, WITHIN(call.client, "UPDATE", .sdp = CLIENT_SDP, .headers = claim));
    assert_header(sent(pf, "UPDATE"), "Resource-Priority", NULL);
    receive(pf, RESPONSE(sent(pf, "UPDATE"), 200, .sdp = FOCUS_SDP));
    receive(pf, WITHIN(call.client, "INVITE", .sdp = CLIENT_SDP, .headers = claim,
                       .info = "emergency-ind=false"));
    assert_header(sent(pf, "INVITE"), "Resource-Priority", EMERGENCY_PRIORITY);
}

TEST(a_request_without_an_asserted_identity_is_refused_for_that)
{
    struct party *pf = participating();
    receive(pf, FROM_CLIENT(.unasserted = true));
    assert_rejected(pf, 404, 141);
    assert_reason(pf, "no-asserted-identity");
}

TEST(a_kind_of_call_that_is_not_built_is_refused_in_both_directions)
{
    struct party *pf = participating();
    receive(pf, FROM_FOCUS(.info = "session-type=regroup " TO_ENGINE1));
    assert_rejected(pf, 403, 100);
    receive(pf, FROM_CLIENT(.info = "session-type=regroup mcptt-request-uri=" FIREGROUND));
    assert_rejected(pf, 403, 100);
}
