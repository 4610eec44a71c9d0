/* P-Charging-Vector: TS 24.229 5.7.1.1, 5.7.2 and 5.7.3. */
#include "authorisation/core.h"

#define VECTOR "P-Charging-Vector"
#define RECEIVED VECTOR ": icid-value=\"a1+b/=\";icid-generated-at=192.0.2.6;orig-ioi=core.example"
#define IN_REQUEST "icid-value=\"a1+b/=\";orig-ioi=fire.example"
#define IN_RESPONSE "icid-value=\"a1+b/=\";orig-ioi=core.example;term-ioi=fire.example"

static struct party *charging(void)
{
    struct party *pf = participating();
    pf->config.ioi = "fire.example";
    return pf;
}

TEST(a_call_has_the_received_icid_in_every_request_and_response)
{
    struct party *pf = charging();
    const struct sip *invite = pass_on(pf, FROM_CLIENT(.headers = RECEIVED));
    assert_header(invite, VECTOR, IN_REQUEST);
    receive(pf, RESPONSE(invite, 200, .contact = FOCUS, .sdp = FOCUS_SDP,
                         .headers = VECTOR ": icid-value=other;term-ioi=partner.example"));
    const struct sip *ok = sent(pf, "200");
    assert_header(ok, VECTOR, IN_RESPONSE);
    assert_header(sent(pf, "ACK"), VECTOR, IN_REQUEST);
    /* A stack that owns the dialog sends only these headers. */
    assert_contains(text("%.*s", (int)ok->send->headers.size, ok->send->headers.data), VECTOR);
    receive(pf, ack_of(ok));
    receive(pf, WITHIN(invite, "BYE"));
    assert_header(sent(pf, "BYE"), VECTOR, IN_REQUEST);
    assert_header(sent(pf, "200"), VECTOR, "icid-value=\"a1+b/=\";term-ioi=fire.example");
}

TEST(a_refusal_and_the_response_to_a_register_echo_the_vector)
{
    struct party *pf = charging();
    receive(pf, FROM_CLIENT(.from = DISPATCH_PUBLIC, .headers = RECEIVED));
    assert_header(sent(pf, "404"), VECTOR, IN_RESPONSE);
    receive(pf, REQUEST("REGISTER", SHARED, .headers = RECEIVED));
    assert_header(sent(pf, "200"), VECTOR, IN_RESPONSE);
}

TEST(an_icid_is_made_if_none_is_received_or_a_client_has_written_it)
{
    struct party *pf = charging();
    const char *first = header(pass_on(pf, FROM_CLIENT()), VECTOR);
    assert_contains(first, ";orig-ioi=fire.example");
    pf->context.sender = MCPTT_SENDER_CLIENT;
    pf->context.asserted_identity = ENGINE1_PUBLIC;
    const char *second =
        header(pass_on(pf, FROM_CLIENT(.info = JOIN_CHAT, .headers = RECEIVED)), VECTOR);
    assert_lacks(second, "a1+b");
    assert_lacks(second, first);
}

TEST(without_an_ioi_a_vector_is_only_passed_on)
{
    struct party *pf = participating();
    assert_header_has(pass_on(pf, FROM_CLIENT(.headers = RECEIVED)), VECTOR, "core.example");
    assert_header(pass_on(pf, FROM_CLIENT(.info = JOIN_CHAT)), VECTOR, NULL);
}

TEST(each_status_message_of_a_controlling_function_has_one_vector_and_the_route)
{
    struct party *cf = party_new(MCPTT_ROLE_CONTROLLING, FIREGROUND);
    cf->config.ioi = "fire.example";
    cf->config.outbound_proxy = ENTRY_POINT;
    cf->context.user = NULL;
    set_group(cf, (mcptt_group_config){.id = FIREGROUND,
                                       .type = MCPTT_CALL_PREARRANGED,
                                       .allow = MCPTT_ALLOW_EMERGENCY_ALERT});
    const char *const members[] = {ENGINE1, ENGINE2, DISPATCH};
    for (size_t i = 0; i < LENGTH(members); i++)
        set_member(cf, (mcptt_member){.mcptt_id = members[i],
                                      .flags = MCPTT_MEMBER_AFFILIATED,
                                      .allow = MCPTT_ALLOW_EMERGENCY_ALERT});
    receive(cf, REQUEST("MESSAGE", CONTROLLING, .headers = ACCEPT_CONTACT RECEIVED,
                        .info = "mcptt-request-uri=" FIREGROUND " mcptt-calling-user-id=" ENGINE1
                                " alert-ind=true"));
    assert_header(sent_nth(cf, "MESSAGE", 1), VECTOR, IN_REQUEST);
    assert_header(sent_nth(cf, "MESSAGE", 1), "Route", "<" ENTRY_POINT ";orig;lr>");
}
