/* 10.1.4.4, 10.1.5.4, 11.1.5.4 and 11.1.7.4. */
#include "controlling/call.h"

#define ASK(values, recipient)                                                                     \
    REQUEST("MESSAGE", CONTROLLING, .headers = ACCEPT_CONTACT, .list = (recipient),                \
            .info = "mcptt-calling-user-id=" DISPATCH " " values)
#define CALL_BACK "request-type=private-call-call-back-request"
#define GROUP_CALL                                                                                 \
    "request-type=remotely-initiated-group-call-request mcptt-request-uri=" FIREGROUND
#define SELECTION "request-type=group-selection-change-request mcptt-request-uri=" FIREGROUND

TEST(a_request_goes_to_its_recipient_with_its_body_but_no_indicator)
{
    struct party *cf = with_further_calls(party_new(MCPTT_ROLE_CONTROLLING, DISPATCH));
    const char *request =
        ASK(CALL_BACK " urgency-ind=high alert-ind=false functional-alias-URI=" STATION, ENGINE1);
    receive(cf, request);
    const struct sip *message = sent(cf, "MESSAGE");
    assert_decision(cf, "forward", "11.1.5.4");
    assert_text(message->uri, TERMINATING);
    assert_info(message, "mcptt-request-uri", ENGINE1);
    assert_info(message, "urgency-ind", "high");
    assert_info(message, "alert-ind", NULL);
    assert_info(message, "functional-alias-URI", STATION);
    receive(cf, request);
    assert_verdict(cf, "ignore");
    receive(cf, RESPONSE(message, 202));
    assert_sends(cf, "200");
    assert_nothing_left(cf);
    receive(cf, ASK(CALL_BACK, ENGINE1));
    time_out(cf, sent(cf, "MESSAGE"));
    assert_sends(cf, "408");
    assert_nothing_left(cf);
}

TEST(a_request_needs_the_icsi_and_one_recipient)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, DISPATCH);
    receive(cf, REQUEST("MESSAGE", CONTROLLING, .list = ENGINE1, .info = CALL_BACK));
    assert_reason(cf, "feature-tags-missing");
    receive(cf, ASK(CALL_BACK, ENGINE1 "|" ENGINE2));
    assert_rejected(cf, 403, 145);
    receive(cf, ASK("request-type=transfer-private-call-request", ENGINE1));
    assert_rejected(cf, 403, 100);
    assert_nothing_left(cf);
}

TEST(a_group_call_is_asked_of_an_affiliated_member_and_a_selection_of_any)
{
    struct party *cf = fireground();
    receive(cf, ASK(GROUP_CALL, ENGINE1));
    assert_info(sent(cf, "MESSAGE"), "mcptt-calling-group-id", FIREGROUND);
    assert_info(sent(cf, "MESSAGE"), "affiliation-required", NULL);
    affiliate(cf, ENGINE1, false);
    receive(cf, ASK(GROUP_CALL, ENGINE1));
    assert_rejected(cf, 403, 120);
    receive(cf, ASK(SELECTION, ENGINE1));
    assert_info(sent(cf, "MESSAGE"), "affiliation-required", "true");
    receive(cf, ASK(SELECTION, PEER_URI));
    assert_rejected(cf, 403, 120);
    cf = FIREGROUND_WITH(.policy = MCPTT_GROUP_PRECONFIGURED_ONLY);
    receive(cf, ASK(SELECTION, ENGINE1));
    assert_rejected(cf, 403, 167);
}

TEST(an_alert_is_not_lost_for_a_request_beside_it)
{
    struct party *cf = fireground();
    receive(cf, ASK(SELECTION " alert-ind=true", ENGINE1));
    assert_number(state_of(cf).alerts, 1);
}
