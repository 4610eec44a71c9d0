/* P-Asserted-Identity, with MCPTT_OPTION_ASSERT_OWN_IDENTITY and with nothing to copy. */
#include "participating/flows.h"

#define FROM_THE_FOCUS "P-Asserted-Identity: <" CONTROLLING ">"
#define FROM_THE_CLIENT "P-Asserted-Identity: <" ENGINE1_PUBLIC ">"
#define assert_asserts(message, identity)                                                          \
    assert_header(message, "P-Asserted-Identity", "<" identity ">")

static struct party *asserting_itself(void)
{
    struct party *pf = participating();
    pf->config.options |= MCPTT_OPTION_ASSERT_OWN_IDENTITY;
    return pf;
}

TEST(an_originating_call_has_the_originating_identity_throughout)
{
    struct party *pf = asserting_itself();
    const struct sip *invite =
        pass_on(pf, FROM_CLIENT(.info = "session-type=private", .list = DISPATCH));
    assert_asserts(invite, ORIGINATING); /* 6.3.2.1.3 step 4 */
    assert_info(invite, "mcptt-calling-user-id", ENGINE1);
    receive(pf, RESPONSE(invite, 180, .headers = FROM_THE_FOCUS));
    assert_asserts(sent(pf, "180"), ORIGINATING);
    receive(pf,
            RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP, .headers = FROM_THE_FOCUS));
    const struct sip *ok = sent(pf, "200");
    assert_asserts(ok, ORIGINATING);
    receive(pf, ack_of(ok));
    const struct sip *reinvite = pass_on(pf, WITHIN(ok, "INVITE", .sdp = CLIENT_SDP));
    assert_asserts(reinvite, ORIGINATING);
    assert_asserts(focus_answers(pf, reinvite), ORIGINATING);
    receive(pf, WITHIN(invite, "BYE", .headers = FROM_THE_FOCUS));
    assert_asserts(sent(pf, "BYE"), ORIGINATING); /* 6.3.2.2.8.1 step 3 */
}

TEST(a_terminating_call_has_the_terminating_identity_throughout)
{
    struct party *pf = asserting_itself();
    const struct sip *invite = pass_on(pf, FROM_FOCUS(.headers = MANUAL));
    assert_asserts(invite, TERMINATING);
    receive(pf, RESPONSE(invite, 180, .headers = FROM_THE_CLIENT));
    assert_asserts(sent(pf, "180"), TERMINATING);
    const struct sip *ok = client_answers(pf, invite);
    assert_asserts(ok, TERMINATING);
    assert_asserts(client_answers(pf, pass_on(pf, WITHIN(ok, "INVITE", .sdp = FOCUS_SDP))),
                   TERMINATING);
    receive(pf, WITHIN(invite, "BYE"));
    assert_asserts(sent(pf, "BYE"), TERMINATING); /* 6.3.2.1.6 step 4 */
}

TEST(calls_in_a_pre_established_session_have_the_functions_identity)
{
    struct party *pf = asserting_itself();
    assert_asserts(call_in_pre_established(pf, GROUP_CALL).focus, TERMINATING);
    assert_asserts(pass_on(pf, refer(PRE_ESTABLISH(pf), STATION, JOIN_CHAT)), ORIGINATING);
}

TEST(clause_12_1_2_messages_have_the_functions_identity)
{
    struct party *pf = asserting_itself();
    receive(pf, REQUEST("MESSAGE", ORIGINATING, .from = ENGINE1_PUBLIC,
                        .info = "mcptt-request-uri=" FIREGROUND " alert-ind=true"));
    assert_asserts(sent(pf, "MESSAGE"), ORIGINATING);
    receive(pf, RESPONSE(sent(pf, "MESSAGE"), 200));
    assert_asserts(sent(pf, "200"), ORIGINATING);
    receive(pf,
            REQUEST("MESSAGE", TERMINATING, .from = CONTROLLING,
                    .info = TO_ENGINE1 " mcptt-calling-group-id=" FIREGROUND " alert-ind=true"));
    assert_asserts(sent(pf, "MESSAGE"), TERMINATING);
}

TEST(clause_6_3_2_2_5_2_step_2_the_183_has_the_functions_identity_by_default)
{
    struct party *pf = participating();
    const struct sip *invite = pass_on(pf, FROM_FOCUS());
    assert_asserts(sent(pf, "183"), TERMINATING);
    assert_asserts(invite, CONTROLLING);
}
