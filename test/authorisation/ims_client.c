/* The client behind an IMS core: TS 24.229 5.1.1 and 5.1.2A. */
#include "support/presence.h"

#define PCSCF "sip:pcscf.ims.example.org:4060"
#define SERVICE_ROUTE "<sip:orig@scscf1.ims.example.org;lr>, <sip:as.ims.example.org;lr>"
#define WHOLE_ROUTE "<" PCSCF ";lr>, " SERVICE_ROUTE

static struct party *registered(const char *headers)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    client->config.outbound_proxy = PCSCF;
    COMMAND(client, MCPTT_COMMAND_REGISTER);
    receive(client, RESPONSE(sent(client, "REGISTER"), 200, .contact = "", .headers = headers));
    return client;
}

static const struct sip *call(struct party *client)
{
    COMMAND(client, MCPTT_COMMAND_CALL, .target = FIREGROUND, .call_type = MCPTT_CALL_PREARRANGED);
    return sent(client, "INVITE");
}

TEST(every_initial_request_has_the_proxy_and_the_service_route)
{
    struct party *client = registered("Service-Route: " SERVICE_ROUTE);
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    assert_header(sent(client, "PUBLISH"), "Route", WHOLE_ROUTE);
    assert_text(sent(client, "PUBLISH")->send->next_hop.data, PCSCF ";lr");
    receive(client, RESPONSE(sent(client, "PUBLISH"), 200, .headers = FOREVER));
    assert_header(sent(client, "SUBSCRIBE"), "Route", WHOLE_ROUTE);
    COMMAND(client, MCPTT_COMMAND_ALERT, .target = STATION);
    assert_header(sent(client, "MESSAGE"), "Route", WHOLE_ROUTE);
    assert_header(call(client), "Route", WHOLE_ROUTE);
}

TEST(a_cancel_and_a_challenged_request_keep_the_route)
{
    struct party *client = registered("Service-Route: " SERVICE_ROUTE);
    client->context.credentials =
        &(mcptt_credentials){sizeof(mcptt_credentials), "user", {"word", 4}};
    receive(client, RESPONSE(call(client), 407,
                             .headers = "Proxy-Authenticate: Digest realm=\"r\", nonce=\"n\""));
    assert_header(sent(client, "INVITE"), "Route", WHOLE_ROUTE);
    receive(client,
            RESPONSE(sent(client, "INVITE"), 180, .headers = "Record-Route: <sip:proxy;lr>"));
    COMMAND(client, MCPTT_COMMAND_HANGUP, .target = FIREGROUND);
    assert_header(sent(client, "CANCEL"), "Route", WHOLE_ROUTE);
}

TEST(a_dialog_follows_its_record_route_alone)
{
    struct party *client = registered("Service-Route: " SERVICE_ROUTE);
    receive(client, RESPONSE(call(client), 200, .contact = FOCUS, .sdp = SDP(30000),
                             .headers = "Record-Route: <sip:proxy;lr>"));
    assert_header(sent(client, "ACK"), "Route", "<sip:proxy;lr>");
}

TEST(a_renewal_has_only_the_proxy_and_its_response_replaces_the_service_route)
{
    struct party *client = registered("Service-Route: " SERVICE_ROUTE);
    expire(client, "registration");
    assert_header(sent(client, "REGISTER"), "Route", "<" PCSCF ";lr>");
    receive(client, RESPONSE(sent(client, "REGISTER"), 200));
    assert_header(call(client), "Route", "<" PCSCF ";lr>");
}

TEST(a_failed_renewal_keeps_the_route_and_is_followed_by_an_initial_registration)
{
    struct party *client = registered("Service-Route: " SERVICE_ROUTE);
    client->user.access_token = "token";
    expire(client, "registration");
    receive(client, RESPONSE(sent(client, "REGISTER"), 403));
    assert_header(call(client), "Route", WHOLE_ROUTE);
    expire(client, "registration");
    assert_info(sent(client, "REGISTER"), "mcptt-access-token", "token");
    receive(client, RESPONSE(sent(client, "REGISTER"), 403));
    assert_null(running_timer(client, "registration"));
}

TEST(a_service_route_that_is_not_a_sip_address_is_left_out)
{
    struct party *client = registered("Service-Route: <tel:1>, not an address, <sip:scscf;lr>");
    assert_header(call(client), "Route", "<" PCSCF ";lr>, <sip:scscf;lr>");
}

TEST(a_barred_identity_is_registered_but_the_default_identity_is_used)
{
    struct party *client = registered("P-Associated-URI: <sip:e1@ims.example.org>, <tel:+1555>");
    const struct sip *invite = call(client);
    assert_text(header_uri(invite, "From"), "sip:e1@ims.example.org");
    assert_text(header_uri(invite, "P-Preferred-Identity"), "sip:e1@ims.example.org");
    expire(client, "registration");
    assert_text(header_uri(sent(client, "REGISTER"), "To"), ENGINE1_PUBLIC);
    assert_text(header_uri(sent(client, "REGISTER"), "Contact"), header_uri(invite, "Contact"));
}

TEST(an_identity_that_is_listed_is_not_barred)
{
    struct party *client = registered("P-Associated-URI: <tel:+1555>, <" ENGINE1_PUBLIC ">");
    assert_text(header_uri(call(client), "P-Preferred-Identity"), ENGINE1_PUBLIC);
}

static uint64_t renewal_ms(const char *headers)
{
    return timer_action(registered(headers), "+registration")->duration_ms;
}

TEST(a_registration_is_renewed_at_half_time_or_600_s_before_its_end)
{
    assert_number(renewal_ms("Expires: 1200"), 600000);
    assert_number(renewal_ms("Expires: 3600"), 3000000);
}

TEST(a_rewritten_contact_is_renewed_by_the_shortest_time)
{
    assert_number(renewal_ms("Contact: <sip:a@198.51.100.1>;expires=900, "
                             "<sip:b@198.51.100.2>;expires=60, <sip:c@198.51.100.3>;expires=0"),
                  30000);
    assert_number(renewal_ms("Contact: <sip:b@198.51.100.2>;expires=60, "
                             "<sip:engine1@mcptt.example.org>;expires=900"),
                  450000);
}

TEST(a_rewritten_contact_is_recognised_by_its_instance_id)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    COMMAND(client, MCPTT_COMMAND_REGISTER);
    const struct sip *request = sent(client, "REGISTER");
    assert_header_has(request, "Contact", "+sip.instance=\"<urn:uuid:");
    assert_lacks(request->wire, CLIENT_ID);
    receive(client,
            RESPONSE(request, 200,
                     .contact = text("<sip:b@198.51.100.2>;expires=60, "
                                     "<sip:a@198.51.100.1>;expires=900%s",
                                     strstr(header(request, "Contact"), ";+sip.instance"))));
    assert_number(timer_action(client, "+registration")->duration_ms, 450000);
}

TEST(settings_that_expire_are_renewed_also_after_a_failure)
{
    struct party *client = party_new(MCPTT_ROLE_CLIENT, ENGINE1);
    COMMAND(client, MCPTT_COMMAND_SIGN_ON);
    receive(client, RESPONSE(sent(client, "PUBLISH"), 200, .headers = "Expires: 600\nSIP-ETag: a"));
    assert_number(timer_action(client, "+settings")->duration_ms, 300000);
    expire(client, "settings");
    time_out(client, sent(client, "PUBLISH"));
    expire(client, "settings");
    assert_header(sent(client, "PUBLISH"), "SIP-If-Match", "a");
}
