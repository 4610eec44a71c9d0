/* 11.1.1.2.1, for a first-to-answer call. */
#include "client/flows.h"

#define OFFERED "session-type=first-to-answer mcptt-calling-user-id=" DISPATCH
#define FIRST(client, name)                                                                        \
    COMMAND(client, MCPTT_COMMAND_##name, .call_type = MCPTT_CALL_FIRST_TO_ANSWER,                 \
            .target = DISPATCH, .targets = ((const char *const[]){ENGINE2, ENGINE1, NULL}))

TEST(a_first_to_answer_call_becomes_one_with_the_user_who_answers)
{
    struct party *client = with_further_calls(client_new());
    FIRST(client, EMERGENCY);
    const struct sip *invite = sent(client, "INVITE");
    assert_info(invite, "call-to-functional-alias-ind", "false");
    assert_info(invite, "mcptt-called-party-id", NULL);
    assert_text(xpath(part(invite, "resource-lists+xml"), "count(//entry)"), "2");
    const char *subject = text("%s", client->decision->subject);
    receive(client, RESPONSE(invite, 183));
    assert_text(indicated(client, "ringing")->user, NULL);
    receive(client, RESPONSE(invite, 200, .sdp = SDP(30000), .contact = FOCUS,
                             .info = "mcptt-called-party-id=" ENGINE2));
    assert_text(indicated(client, "call-established")->user, ENGINE2);
    assert_text(states(client, ENGINE2), "MEPP2 MEPC3 MES");
    assert_text(states(client, subject), "MES");
    COMMAND(client, MCPTT_COMMAND_HANGUP, .target = ENGINE2);
    assert_sends(client, "BYE");
}

TEST(it_needs_the_permission_and_somebody_to_call)
{
    struct party *client = client_new();
    FIRST(client, CALL);
    assert_indications(client, "not-authorised");
    assert_nothing_left(client);
    assert_contains(argument_error(with_further_calls(client), NULL,
                                   (mcptt_event){.type = MCPTT_EVENT_COMMAND,
                                                 .command = MCPTT_COMMAND_CALL,
                                                 .call_type = MCPTT_CALL_FIRST_TO_ANSWER}),
                    "event.targets");
}

TEST(a_callee_rings_only_for_so_long)
{
    struct party *client = client_new();
    receive(client, invitation(OFFERED, "Priv-Answer-Mode: Manual"));
    assert_sends(client, "180");
    assert_number(timer_action(client, "+confirmation")->duration_ms, 60000);
    expire(client, "confirmation");
    assert_rejected(client, 480, 0);
    assert_nothing_left(client);
}

TEST(a_callee_who_is_not_selected_has_its_emergency_state_put_back)
{
    struct party *client = client_new();
    const char *invite = invitation(OFFERED " emergency-ind=true", NULL);
    receive(client, invite);
    assert_text(states(client, DISPATCH), "MEPP2");
    receive(client, cancel_of(invite));
    assert_nothing_left(client);

    receive(client, invitation(OFFERED " emergency-ind=true", NULL));
    COMMAND(client, MCPTT_COMMAND_ANSWER);
    const struct sip *ok = sent(client, "200");
    receive(client, ack_of(ok));
    receive(client,
            WITHIN(ok, "BYE",
                   .info = "<mcpttinfo><mcptt-Params><anyExt><release-reason>not selected for "
                           "call</release-reason></anyExt></mcptt-Params></mcpttinfo>"));
    assert_text(indicated(client, "call-ended")->text, "not selected for call");
    assert_nothing_left(client);
}
