/* Where the example servers will send, and where not. No socket is opened. */
#include "serve/common/directory.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

static const char world_text[] =
    "{\"server\": {\"host\": \"example.org\", \"controlling\": \"sip:focus@example.org\"},"
    " \"users\": ["
    "  {\"mcptt-id\": \"sip:a@example.org\", \"public-id\": \"sip:near@example.org\","
    "   \"contact\": \"127.0.0.9:7000;transport=tcp\"},"
    "  {\"mcptt-id\": \"sip:b@example.org\", \"contact\": \"192.0.2.1\"},"
    "  {\"mcptt-id\": \"sip:c@example.org\", \"contact\": \"device.example.org\"},"
    "  {\"mcptt-id\": \"sip:d@example.org\"}]}";

static struct world *world;
static struct directory directory;
static struct peer found;

static void listen_on(const char *address)
{
    assert_true(peer_read(text_from(address), &directory.local));
}

static int set_up(void **state)
{
    (void)state;
    world = world_parse(text_from(world_text), &(mcptt_error){0});
    directory = (struct directory){world};
    listen_on("127.0.0.1:5060");
    return world ? 0 : -1;
}

static int tear_down(void **state)
{
    (void)state;
    directory_clear(&directory);
    world_free(world);
    return 0;
}

static enum hop hop_at(uint64_t now_ms, const char *uri)
{
    return directory_next_hop(&directory, text_from(uri), now_ms, &found);
}

static void assert_goes(const char *uri, const char *address, enum protocol protocol)
{
    assert_int_equal(hop_at(0, uri), HOP_FOUND);
    assert_string_equal(peer_name(&found).text, address);
    assert_int_equal(found.protocol, protocol);
}

static int register_d(const char *contact)
{
    char *text = printed("REGISTER sip:example.org SIP/2.0\r\nVia: SIP/2.0/UDP 127.0.0.1\r\n"
                         "From: <sip:d@example.org>;tag=1\r\nTo: <sip:d@example.org>\r\n"
                         "Call-ID: 1\r\nCSeq: 1 REGISTER\r\nContact: %s\r\n\r\n",
                         contact);
    mcptt_message *request = NULL;
    assert_int_equal(mcptt_message_from_bytes(text, text_from(text).size, NULL, &request, NULL), 0);
    struct registration result = directory_register(&directory, request, NULL, 0);
    free(result.headers);
    mcptt_message_free(request);
    free(text);
    return result.status;
}

static void a_hop_is_the_server_a_user_or_an_address(void **state)
{
    (void)state;
    assert_goes("sip:focus@EXAMPLE.org;gr", "127.0.0.1:5060", IN_PROCESS);
    assert_goes("sip:session@127.0.0.1;gr", "127.0.0.1:5060", IN_PROCESS);
    assert_goes("sip:near@example.org", "127.0.0.9:7000", OVER_TCP);
    assert_goes("sip:a@example.org", "127.0.0.9:7000", OVER_TCP);
    assert_goes("sip:x;y@127.0.0.2:9;lr;Transport=TCP?a=b", "127.0.0.2:9", OVER_TCP);
    assert_goes("sip:127.0.0.2;maddr=192.0.2.1", "127.0.0.2:5060", OVER_UDP);
    assert_int_equal(hop_at(0, "sip:d@example.org"), HOP_USER_ABSENT);
}

static void no_name_is_resolved(void **state)
{
    (void)state;
    static const char *const uris[] = {"sip:x@localhost",
                                       "sip:c@example.org",
                                       "sip:127.0.0.1@host",
                                       "sip:x@127.0.0.1.example.org",
                                       "sips:x@127.0.0.2",
                                       "sip:x@127.0.0.2;transport=tls",
                                       "sip:x@[::1",
                                       "sip:x@127.0.0.2:65536",
                                       "tel:+1",
                                       ""};
    for (size_t i = 0; i < COUNT_OF(uris); i++)
        assert_int_equal(hop_at(0, uris[i]), HOP_NOT_NUMERIC);
}

static void from_loopback_only_loopback_is_reached(void **state)
{
    (void)state;
    static const char *const uris[] = {"sip:x@192.0.2.1", "sip:b@example.org", "sip:x@0.0.0.0",
                                       "sip:x@127.0.0.1:0", "sip:x@[::1]"};
    for (size_t i = 0; i < COUNT_OF(uris); i++)
        assert_int_equal(hop_at(0, uris[i]), HOP_OUT_OF_REACH);
    assert_int_equal(register_d("<sip:d@192.0.2.1>"), 400);
    listen_on("[::1]:5060");
    assert_int_equal(hop_at(0, "sip:x@[::ffff:192.0.2.1]"), HOP_OUT_OF_REACH);
    assert_int_equal(hop_at(0, "sip:x@[2001:db8::1]"), HOP_OUT_OF_REACH);
    assert_goes("sip:x@[::1]:9", "[::1]:9", OVER_UDP);
    listen_on("192.0.2.2:5060");
    assert_goes("sip:b@example.org", "192.0.2.1:5060", OVER_UDP);
}

static void a_registration_expires(void **state)
{
    (void)state;
    assert_int_equal(register_d("\"<a;b>\" <sip:d@127.0.0.3>;x=\";expires=9\";expires=2"), 200);
    assert_int_equal(register_d("<sip:another@127.0.0.4>;expires=0"), 200);
    assert_int_equal(hop_at(1999, "sip:d@example.org"), HOP_FOUND);
    assert_string_equal(peer_name(&found).text, "127.0.0.3:5060");
    assert_int_equal(hop_at(2000, "sip:d@example.org"), HOP_USER_ABSENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_hop_is_the_server_a_user_or_an_address, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(no_name_is_resolved, set_up, tear_down),
        cmocka_unit_test_setup_teardown(from_loopback_only_loopback_is_reached, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_registration_expires, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
