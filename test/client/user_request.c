/* 10.1.4.2, 10.1.5.2, 11.1.5.2 and 11.1.7.2. */
#include "client/flows.h"

#define FROM_DISPATCH(values)                                                                      \
    REQUEST("MESSAGE", ENGINE1_PUBLIC, .info = "mcptt-calling-user-id=" DISPATCH " " values)
#define PRIVATE "request-type=remotely-initiated-private-call-request"
#define GROUP                                                                                      \
    "request-type=remotely-initiated-group-call-request mcptt-calling-group-id=" FIREGROUND
#define SELECTION "request-type=group-selection-change-request mcptt-calling-group-id=" FIREGROUND
#define OUTCOME "remotely-initiated-call-outcome"

static const char *call_back_with_dispatch(const struct party *client)
{
    mcptt_client_state state = state_of(client, DISPATCH);
    return text("%s %s", mcptt_call_back_name(state.call_back),
                mcptt_urgency_name(state.call_back_owed));
}

TEST(a_request_names_its_recipient_in_a_list_and_needs_the_permission)
{
    struct party *client = client_new();
    COMMAND(client, MCPTT_COMMAND_REQUEST_PRIVATE_CALL, .user = DISPATCH);
    assert_indications(client, "not-authorised");
    assert_sends(client, "");
    COMMAND(with_further_calls(client), MCPTT_COMMAND_REQUEST_PRIVATE_CALL, .user = DISPATCH,
            .flags = MCPTT_WITH_NO_NOTICE);
    const struct sip *message = sent(client, "MESSAGE");
    assert_decision(client, "originate", "11.1.7.2.1");
    assert_text(xpath(part(message, "resource-lists+xml"), "//entry/@uri"), DISPATCH);
    assert_info(message, "mcptt-called-party-id", ENGINE1);
    assert_info(message, "notify-remote-user", "false");
    receive(client, RESPONSE(message, 404));
    assert_number(indicated(client, "request-failed")->request, MCPTT_REQUEST_PRIVATE_CALL);
    receive(client, FROM_DISPATCH("response-type=remotely-initiated-private-call-response " OUTCOME
                                  "=fail"));
    assert_false(indicated(client, "user-response")->succeeded);
    assert_nothing_left(client);
}

TEST(a_private_call_is_made_on_request_and_reported_unless_the_requester_has_it)
{
    struct party *client = client_new();
    receive(client, FROM_DISPATCH(PRIVATE " mcptt-called-party-id=" ENGINE2));
    assert_sends(client, "200 INVITE");
    assert_text(indicated(client, "user-request")->target, ENGINE2);
    assert_info(grant(client, NULL), "remotely-initiated-call-request-ind", "true");
    assert_info(sent(client, "MESSAGE"), OUTCOME, "success");
    assert_info(sent(client, "MESSAGE"), "mcptt-called-party-id", ENGINE2);
    receive(client, FROM_DISPATCH(PRIVATE));
    grant(client, NULL);
    assert_sends(client, "ACK");
}

TEST(without_notice_neither_the_request_nor_its_failure_is_shown)
{
    struct party *client = client_new();
    receive(client, FROM_DISPATCH(PRIVATE " notify-remote-user=false"));
    assert_indications(client, "");
    deny(client, 486);
    assert_indications(client, "");
    assert_info(sent(client, "MESSAGE"), OUTCOME, "fail");
    confirm(client, "MESSAGE");
    assert_nothing_left(client);
}

TEST(a_hang_up_without_a_target_is_not_for_a_call_that_the_user_was_not_shown)
{
    struct party *client = client_new();
    join(client);
    receive(client, FROM_DISPATCH(PRIVATE " notify-remote-user=false"));
    assert_sends(client, "200 INVITE");
    COMMAND(client, MCPTT_COMMAND_HANGUP);
    assert_sends(client, "BYE");
}

TEST(a_group_call_that_is_up_will_do)
{
    struct party *client = client_new();
    join(client);
    receive(client, FROM_DISPATCH(GROUP));
    assert_sends(client, "200 MESSAGE");
    assert_info(sent(client, "MESSAGE"), OUTCOME, "success");
    assert_info(sent(client, "MESSAGE"), "mcptt-request-uri", FIREGROUND);
}

/* The server grants the affiliation that has just been published. */
static void grant_affiliation(struct party *client)
{
    const struct sip *publish = sent(client, "PUBLISH");
    const struct sip *subscribe = sent(client, "SUBSCRIBE");
    receive(client, RESPONSE(publish, 200, .headers = "Expires: 4294967295\nSIP-ETag: a"));
    receive(client, RESPONSE(subscribe, 200, .headers = "Expires: 4294967295"));
    receive(client,
            WITHIN(subscribe, "NOTIFY", .headers = "Event: presence\nSubscription-State: active",
                   .part_type = "application/pidf+xml",
                   .part = replaced(part(publish, "pidf+xml"),
                                    " group=", " status=\"affiliated\" group=")));
}

TEST(a_caller_who_is_not_affiliated_affiliates_and_tries_once_more)
{
    const char *not_affiliated = "Warning: 399 focus \"120 user is not affiliated to this group\"";
    struct party *client = client_new();
    receive(client, FROM_DISPATCH(GROUP));
    receive(client, RESPONSE(sent(client, "INVITE"), 403, .headers = not_affiliated));
    grant_affiliation(client);
    receive(client, RESPONSE(sent(client, "INVITE"), 403, .headers = not_affiliated));
    assert_info(sent(client, "MESSAGE"), OUTCOME, "fail");
}

TEST(a_group_is_selected_once_the_client_is_affiliated)
{
    struct party *client = client_new();
    receive(client, FROM_DISPATCH(SELECTION));
    assert_text(indicated(client, "user-request")->group, FIREGROUND);
    receive(client, FROM_DISPATCH(SELECTION " affiliation-required=true"));
    assert_indications(client, "affiliation");
    grant_affiliation(client);
    assert_indications(client, "affiliation user-request");
    assert_info(sent(client, "MESSAGE"), "selected-group-change-outcome", "success");

    client = client_new();
    receive(client, FROM_DISPATCH(SELECTION " affiliation-required=true"));
    receive(client, RESPONSE(sent(client, "PUBLISH"), 403));
    assert_info(sent(client, "MESSAGE"), "selected-group-change-outcome", "fail");
    receive(client, FROM_DISPATCH(SELECTION " affiliation-required=true"));
    expire(client, "confirmation");
    assert_info(sent(client, "MESSAGE"), "selected-group-change-outcome", "fail");
}

TEST(the_states_of_a_call_back_at_the_requester)
{
    struct party *client = with_further_calls(client_new());
    COMMAND(client, MCPTT_COMMAND_REQUEST_CALL_BACK, .target = DISPATCH,
            .urgency = MCPTT_URGENCY_HIGH, .time = "2026-01-31T23:59:00");
    assert_info(sent(client, "MESSAGE"), "urgency-ind", "high");
    assert_info(sent(client, "MESSAGE"), "time-of-request", "2026-01-31T23:59:00");
    confirm(client, "MESSAGE");
    assert_text(call_back_with_dispatch(client), "confirm-pending none");
    receive(client, FROM_DISPATCH("response-type=private-call-call-back-response"));
    assert_text(call_back_with_dispatch(client), "confirmed none");
    COMMAND(client, MCPTT_COMMAND_CANCEL_CALL_BACK, .user = DISPATCH);
    assert_text(call_back_with_dispatch(client), "cancel-pending none");
    time_out(client, sent(client, "MESSAGE"));
    assert_text(call_back_with_dispatch(client), "none none");
    COMMAND(client, MCPTT_COMMAND_REQUEST_CALL_BACK, .target = DISPATCH);
    receive(client, FROM_DISPATCH("response-type=private-call-call-back-response"));
    be_called(client, PRIVATE_CALL);
    assert_text(call_back_with_dispatch(client), "none none");
}

TEST(a_call_back_is_owed_until_it_is_cancelled_or_made)
{
    struct party *client = client_new();
    receive(client, FROM_DISPATCH("request-type=private-call-call-back-request urgency-ind=low"));
    assert_info(sent(client, "MESSAGE"), "response-type", "private-call-call-back-response");
    assert_text(call_back_with_dispatch(client), "none low");
    receive(client, FROM_DISPATCH("request-type=private-call-call-back-cancel-request"));
    assert_text(call_back_with_dispatch(client), "none none");
    receive(client, FROM_DISPATCH("request-type=private-call-call-back-request"));
    COMMAND(client, MCPTT_COMMAND_CALL, .target = DISPATCH, .call_type = MCPTT_CALL_PRIVATE);
    assert_text(call_back_with_dispatch(client), "none normal");
    assert_header(grant(client, NULL), "Answer-Mode", "Manual");
    assert_text(call_back_with_dispatch(client), "none none");
}
