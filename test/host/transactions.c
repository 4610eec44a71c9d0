/* RFC 3261 17 and 18.2, with each message on another node than the last. */
#include "cluster.h"

#define PRIVATE "session-type=private"
#define CALLEE "sip:user1@mcptt.example.org"
#define CALLEE_CONTACT "<sip:user1@127.0.0.1:6001>"

static struct cluster *silent_cluster(void)
{
    struct cluster *cluster = cluster_new(true, 0);
    cluster->holds_packets = true;
    return cluster;
}

/* The harness's builders put a Via of their own into a response. */
static const char *answer(const struct datagram *request, const char *status, const char *rest)
{
    const mcptt_message *read = message_of(request->wire);
    const char *wire = text("SIP/2.0 %s\r\n", status);
    for (const char *const *name =
             (const char *const[]){"Via", "From", "To", "Call-ID", "CSeq", NULL};
         *name; name++) {
        mcptt_text value = mcptt_message_header(read, *name)->value;
        bool needs_tag = strcmp(*name, "To") == 0 && !mcptt_header_has_parameter(value, "tag");
        wire = text("%s%s: %.*s%s\r\n", wire, *name, (int)value.size, value.data,
                    needs_tag ? ";tag=callee" : "");
    }
    return text("%sContact: " CALLEE_CONTACT "\r\n%s\r\n%s", wire,
                *rest ? "Content-Type: application/sdp\r\n" : "", rest);
}

static const char *acknowledging(const char *invite, const struct datagram *response,
                                 const char *branch)
{
    mcptt_text to = mcptt_message_header(message_of(response->wire), "To")->value;
    const char *ack = replaced(replaced(cancel_of(invite), "CANCEL", "ACK"), "CANCEL", "ACK");
    mcptt_text old = mcptt_message_header(message_of(ack), "To")->value;
    ack = replaced(ack, text("To: %.*s", (int)old.size, old.data),
                   text("To: %.*s", (int)to.size, to.data));
    return replaced(ack, "z9hG4bK", branch);
}

static const char *times_of(const struct cluster *cluster, const char *start)
{
    const char *times = "";
    for (const struct datagram *sent = cluster->sent; sent; sent = sent->next)
        if (strncmp(sent->wire, start, strlen(start)) == 0)
            times = text("%d %s", (int)(sent->at_ms - 1005 + 125) / 500 * 500, times);
    return times;
}

TEST(an_invite_is_repeated_until_it_times_out_and_the_failure_until_its_ack)
{
    struct cluster *cluster = cluster_new(false, 0);
    cluster->holds_packets = true;
    const char *invite = call_from_client(PRIVATE, CALLEE);
    give(cluster, 0, 0, invite);
    run_for(cluster, 45000);
    assert_text(times_of(cluster, "INVITE"), "0 500 1500 3500 7500 15500 31500 ");
    assert_text(times_of(cluster, "SIP/2.0 4"), "32000 32500 33500 35500 39500 43500 ");
    give(cluster, 0, 0, acknowledging(invite, last_sent(cluster, "SIP/2.0 4"), "z9hG4bK"));
    take_sent(cluster);
    run_for(cluster, 70000);
    assert_text(take_sent(cluster), "");
    assert_cluster_at_rest(cluster);
}

TEST(a_repeated_request_gets_the_same_response_from_any_node)
{
    struct cluster *cluster = silent_cluster();
    const char *options = REQUEST("OPTIONS", ORIGINATING);
    give(cluster, 0, 0, options);
    const char *first = cluster->sent->wire;
    give(cluster, 1, 0, options);
    assert_text(cluster->sent->wire, first);
    assert_text(take_sent(cluster), "200 200");
}

TEST(a_200_is_repeated_until_an_ack_reaches_any_node)
{
    struct cluster *cluster = silent_cluster();
    const char *invite = call_from_client(PRIVATE, CALLEE);
    give(cluster, 0, 0, invite);
    const char *accepted = answer(last_sent(cluster, "INVITE"), "200 OK", SDP(40010));
    take_sent(cluster);
    give(cluster, 1, 1, accepted);
    const struct datagram *ok = last_sent(cluster, "SIP/2.0 200");
    assert_text(take_sent(cluster), "ACK 200");
    restart_node(cluster, 1);
    give(cluster, 0, 0, invite);
    give(cluster, 0, 1, accepted);
    run_for(cluster, 2000);
    assert_text(cluster->sent->wire, ok->wire);
    assert_text(take_sent(cluster), "ACK 200 200");
    give(cluster, 0, 0, acknowledging(invite, ok, "z9hG4bKack"));
    run_for(cluster, 40000);
    assert_text(take_sent(cluster), "");
}

TEST(a_cancel_on_the_other_node_reaches_the_callee_and_each_487_is_acknowledged)
{
    struct cluster *cluster = silent_cluster();
    const char *invite = call_from_client(PRIVATE, CALLEE);
    give(cluster, 0, 0, invite);
    const struct datagram *onward = last_sent(cluster, "INVITE");
    give(cluster, 0, 1, answer(onward, "180 Ringing", ""));
    take_sent(cluster);
    give(cluster, 1, 0, cancel_of(invite));
    mcptt_text via = mcptt_message_header(message_of(onward->wire), "Via")->value;
    const struct datagram *cancel = last_sent(cluster, "CANCEL");
    assert_contains(cancel->wire, text("%.*s\r", (int)via.size, via.data));
    assert_text(take_sent(cluster), "200 487 CANCEL");

    give(cluster, 0, 1, answer(cancel, "200 OK", ""));
    for (int node = 0; node < NODES; node++) {
        give(cluster, node, 1, answer(onward, "487 Request Terminated", ""));
        assert_contains(cluster->sent->wire, text("%.*s\r", (int)via.size, via.data));
        assert_contains(cluster->sent->wire, ";tag=callee\r");
        assert_contains(cluster->sent->wire, "\nCSeq: 1 ACK\r");
        assert_text(take_sent(cluster), "ACK");
    }
}

TEST(endless_ringing_is_cancelled)
{
    struct cluster *cluster = silent_cluster();
    give(cluster, 0, 0, call_from_client(PRIVATE, CALLEE));
    give(cluster, 1, 1, answer(last_sent(cluster, "INVITE"), "180 Ringing", ""));
    take_sent(cluster);
    run_for(cluster, 184000);
    assert_text(take_sent(cluster), "");
    run_for(cluster, 1200);
    assert_contains(take_sent(cluster), "CANCEL");
    run_for(cluster, 260000);
    assert_cluster_at_rest(cluster);
}

TEST(an_undeliverable_request_is_refused_at_once_and_not_repeated)
{
    struct cluster *cluster = silent_cluster();
    give(cluster, 0, 0, call_from_client(PRIVATE, CALLEE));
    uint64_t transaction = last_sent(cluster, "INVITE")->transaction;
    take_sent(cluster);
    assert_int_equal(mcptt_host_undeliverable(cluster->nodes[0].host, transaction, 200, NULL),
                     MCPTT_ERROR_ARGUMENT);
    for (int twice = 0; twice < 2; twice++)
        assert_int_equal(mcptt_host_undeliverable(cluster->nodes[0].host, transaction, 480, NULL),
                         MCPTT_OK);
    take_outputs(&cluster->nodes[0]);
    run_for(cluster, 700);
    assert_text(take_sent(cluster), "480 480");
}

TEST(a_response_goes_to_where_the_request_came_from_whatever_its_via_claims)
{
    static const char *const cases[][3] = {
        {"Via: SIP/2.0/UDP 127.0.0.1:7000", "sip:127.0.0.1:7000", "7000;branch"},
        {"Via: SIP/2.0/UDP phone.example.org", "sip:127.0.0.1:5060", ";received=127.0.0.1"},
        {"v: SIP/2.0/UDP 10.0.0.1:7000;RPORT", "sip:127.0.0.1:6000", ";rport=6000"},
        {"Via: SIP/2.0/UDP 127.0.0.1:7000;received=192.0.2.1;rport=1;x=\"a,b;c\"",
         "sip:127.0.0.1:6000", "\"a,b;c\""},
        {"VIA :SIP/2.0/TCP\r\n [::1]:7000", "sip:127.0.0.1:7000;transport=tcp",
         ";received=127.0.0.1"}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        struct cluster *cluster = silent_cluster();
        give(cluster, 0, 0,
             text("OPTIONS " ORIGINATING
                  " SIP/2.0\r\n%s;branch=z9hG4bK1, SIP/2.0/UDP far\r\nFrom: <sip:a@b>;tag=1\r\n"
                  "To: <sip:c@d>\r\nCall-ID: 1\r\nCSeq: 1 OPTIONS\r\n\r\n",
                  cases[i][0]));
        assert_text(cluster->sent->next_hop, cases[i][1]);
        assert_contains(cluster->sent->wire, cases[i][2]);
        assert_contains(cluster->sent->wire, "Via: SIP/2.0/UDP far\r\n");
        assert_lacks(cluster->sent->wire, "192.0.2.1");
    }
}

TEST(a_client_cannot_speak_as_a_server)
{
    struct cluster *cluster = silent_cluster();
    give(cluster, 0, 0,
         REQUEST("INVITE", TERMINATING, .contact = FOCUS, .sdp = SDP(30000),
                 .info = PRIVATE " mcptt-request-uri=" CALLEE " mcptt-calling-user-id=" DISPATCH));
    assert_text(take_sent(cluster), "403");
}

TEST(a_session_that_was_saved_between_its_200_and_the_ack_repeats_it)
{
    struct cluster *old = cluster_new(false, 0);
    struct cluster *cluster = silent_cluster();
    old->holds_packets = true;
    give(old, 0, 0, call_from_client(PRIVATE, CALLEE));
    give(old, 0, 1, answer(last_sent(old, "INVITE"), "200 OK", SDP(40010)));
    adopt_all(cluster, old);
    assert_text(cluster->sent->wire, last_sent(old, "SIP/2.0 200")->wire);
    assert_number(store_count(&cluster->store, 'p'), 1);
    run_for(cluster, 33000);
    assert_text(last_sent(cluster, "BYE sip:user0")->next_hop, "sip:user0@127.0.0.1:6000");
    run_for(cluster, 260000);
    assert_cluster_at_rest(cluster);
}

TEST(a_saved_request_takes_its_response_or_times_out)
{
    for (int is_answered = 0; is_answered < 2; is_answered++) {
        struct cluster *old = cluster_new(false, 0);
        struct cluster *cluster = silent_cluster();
        old->holds_packets = true;
        give(old, 0, 0, call_from_client(PRIVATE, CALLEE));
        adopt_all(cluster, old);
        if (is_answered)
            give(cluster, 1, 1, answer(last_sent(old, "INVITE"), "486 Busy Here", ""));
        run_for(cluster, is_answered ? 100 : 32200);
        last_sent(cluster, is_answered ? "SIP/2.0 486" : "SIP/2.0 408");
        run_for(cluster, 260000);
        assert_cluster_at_rest(cluster);
    }
}

TEST(a_reinvite_that_only_a_proxy_has_answered_is_given_up_after_32_seconds)
{
    struct cluster *cluster = silent_cluster();
    const char *invite = call_from_client(PRIVATE, CALLEE);
    give(cluster, 0, 0, invite);
    give(cluster, 1, 1, answer(last_sent(cluster, "INVITE"), "200 OK", SDP(40010)));
    const struct datagram *ok = last_sent(cluster, "SIP/2.0 200");
    give(cluster, 0, 0, acknowledging(invite, ok, "z9hG4bKack"));
    mcptt_text to = mcptt_message_header(message_of(ok->wire), "To")->value;
    mcptt_text old = mcptt_message_header(message_of(invite), "To")->value;
    const char *again = replaced(replaced(invite, "<session-type>private</session-type>",
                                          "<emergency-ind>1</emergency-ind>    "),
                                 text("To: %.*s", (int)old.size, old.data),
                                 text("To: %.*s", (int)to.size, to.data));
    take_sent(cluster);
    give(cluster, 0, 0, replaced(replaced(again, "1 INVITE", "2 INVITE"), "z9hG4bK", "z9hG4bKre"));
    give(cluster, 1, 1, answer(last_sent(cluster, "INVITE"), "100 Trying", ""));
    take_sent(cluster);
    run_for(cluster, 29000);
    assert_text(take_sent(cluster), "");
    run_for(cluster, 2000); /* the sender of the upgrade gets a failure first */
    assert_contains(last_sent(cluster, "SIP/2.0 500")->wire, "2 INVITE");
    assert_lacks(take_sent(cluster), "BYE");
    run_for(cluster, 1200);
    assert_contains(take_sent(cluster), "BYE");
}
