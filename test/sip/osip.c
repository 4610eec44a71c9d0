/* Where osip2 changes a message as it parses: the entrance undoes it, or names the loss. What it
 * can do neither for is pinned here too, since docs/messages.md lists it. */
#include "message/message.h"
#include "sip/entrances.h"

#include <mcptt/osip.h>
#include <osipparser2/osip_parser.h>

static slice sent_to(const char *uri)
{
    return edited(S(INVITE_HEAD "\r\n"), "sip:b@h.example", uri);
}

static slice with_length(const char *length)
{
    return edited(with_body("a/b", "12345"), "Length: 5", text("Length: %s", length));
}

TEST(every_header_that_osip2_models_reads_as_it_was_written)
{
    static const char *const cases[][2] = {
        {"Route", "<sip:[2001:db8::1]:5060;lr>"},
        {"Record-Route", "<sip:p.example;lr;x=1>;y"},
        {"Contact", "\"A; b\" <sip:a:pw@h?x=1&y=2>;+tag=\"a,b;c%3A\";q=0.5"},
        {"Accept", "application/sdp;level=1"},
        {"Allow", "INVITE"},
        {"MIME-Version", "1.0"},
        {"Call-Info", "<http://h.example/a>;purpose=icon"},
        {"Alert-Info", "<http://h.example/b>"},
        {"Error-Info", "<sip:e@h>"},
        {"Refer-To", "<cid:1@h?Priv-Answer-Mode='Auto'>"},
        {"Resource-Share", "media-sharing;rules=\"a::UL-DL,b::UL-DL\""},
        {"Geolocation", "<cid:a>, <cid:b>"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_read(ALL, with_headers(text("%s: %s", cases[i][0], cases[i][1])), cases[i][0],
                    cases[i][1]);
    assert_read(ALL, with_headers("Via: SIP/2.0/TCP [::1]:5;rport;received=::2"), "Via",
                "SIP/2.0/UDP h.example;branch=z9hG4bK1|SIP/2.0/TCP [::1]:5;rport;received=::2");
}

TEST(a_known_name_gets_its_letter_case_back)
{
    const mcptt_message *message =
        enter_by(OSIP, with_headers("P-Asserted-Identity: <sip:a@h>"), NULL, NULL);
    assert_slice(mcptt_message_header(message, "p-asserted-identity")->name, "P-Asserted-Identity");
}

TEST(an_empty_header_is_an_absent_one)
{
    assert_read(ALL, with_headers("Supported:\r\nSupported: \r\nContact:\r\nAllow:"), "Supported",
                "");
}

TEST(what_osip2_unescaped_is_escaped_again)
{
    static const char *const uris[] = {
        "sip:a%40b%20c@h", "sip:a@h;x=%3B%3E", "sip:a@h?a=b%0D%0AExtra:%201",
        "tel:+1%20;ext=2", "urn:service:sos",  "sip:[::1]:5060"};
    for (size_t i = 0; i < LENGTH(uris); i++)
        assert_read(ALL, sent_to(uris[i]), "start", text("INVITE %s", uris[i]));
    for (unsigned by = BYTES; by <= OSIP; by *= 2)
        assert_slice(enter_by(by, sent_to("sip:%2B1%3Ba@h"), NULL, NULL)->target_id, "sip:+1;a@h");
}

TEST(what_osip2_lets_through_is_still_checked)
{
    assert_outcome(OSIP, S("INVITE sip:b@h SIP/2.0\r\n\r\n"), "error From header: missing");
    assert_outcome(ALL, sent_to("sipx:a@h"), "400 start line");
    assert_outcome(ALL, with_headers("Contact: <sip:a@h h>"), "400 Contact header: cannot read");
    assert_outcome(OSIP, with_headers("P-Asserted-Identity: <urn:a,b>"),
                   "400 P-Asserted-Identity header: cannot read \"<urn:a\"");
    assert_outcome(OSIP, with_headers("Contact: <sip:x>"), OSIP_REFUSES);
}

TEST(a_body_that_osip2_dropped_or_cut_is_named)
{
    static const char *const lengths[] = {"abc", "-1", "4294967299"};
    for (size_t i = 0; i < LENGTH(lengths); i++)
        assert_outcome(BYTES | OSIP, with_length(lengths[i]), "400 Content-Length header");
    assert_outcome(ALL, edited(with_length("5"), "Content-Type", "X"),
                   "400 Content-Type header: missing, but there is a body");
    assert_read(ALL, edited(with_length("5"), "Content-Length", "X"), "parts", "a/b=12345");
    assert_outcome(OSIP, with_length("9"), OSIP_REFUSES);
}

TEST(a_part_with_a_compact_content_type_has_that_type)
{
    assert_read(ALL, with_body("multipart/mixed;boundary=b", "--b\r\nc: a/b\r\n\r\n1\r\n--b--"),
                "parts", "a/b=1");
}

TEST(some_losses_leave_no_trace)
{
    slice routes = with_headers("Route: <sip:a1;lr>, junk, <sip:c1;lr>");
    assert_read(OSIP, routes, "Route", "<sip:a1;lr>|<sip:c1;lr>");
    assert_outcome(RAW, routes, "400 Route header: cannot read \"junk\"");
    assert_read(OSIP, sent_to("sip:ann%00x@h"), "start", "INVITE sip:ann@h");
    assert_read(RAW, sent_to("sip:ann%00x@h"), "start", "INVITE sip:ann%00x@h");
    assert_read(OSIP, sent_to("sip:a@h;a=;b=c"), "start", "INVITE sip:a@h");
    assert_read(OSIP, sent_to("sip:a@h?body=a%00b"), "start", "INVITE sip:a@h?body=a");
    assert_read(OSIP, sent_to("sip:a@h?body=a%0D%0A"), "start", "INVITE sip:a@h?body=a");
    assert_read(OSIP, with_headers("Subject: a\rPrivacy: id"), "Privacy", "id");
    assert_outcome(RAW, with_headers("Subject: a\rPrivacy: id"), "400 Subject header: holds a");
    assert_read(OSIP, with_headers("Authorization: Bearer a.b"), "Authorization", "");
    assert_read(RAW, with_headers("Authorization: Bearer a.b"), "Authorization", "Bearer a.b");
    assert_read(OSIP, with_length("3"), "parts", "a/b=123");
}

static void free_osip(void *osip)
{
    osip_message_free(osip);
}

static const char *read_from(const osip_message_t *osip, const char *what)
{
    mcptt_message *message = NULL;
    assert_number(mcptt_message_from_osip(osip, NULL, &message, NULL), MCPTT_OK);
    const mcptt_error *defect = mcptt_message_defect(message);
    const char *result = text("%s", defect ? defect->message : held(message, what));
    mcptt_message_free(message);
    return result;
}

static osip_message_t *plain_osip(void)
{
    osip_message_t *osip = NULL;
    osip_message_init(&osip);
    assert_number(osip_message_parse(osip, INVITE_HEAD "\r\n", sizeof INVITE_HEAD + 1), 0);
    return until_test_ends(osip, free_osip);
}

TEST(the_hosts_changes_count_and_osip2s_cached_text_does_not)
{
    osip_message_t *osip = plain_osip();
    char *cached = NULL;
    size_t size = 0;
    osip_message_to_str(osip, &cached, &size);
    osip_free(cached);
    osip_to_set_tag(osip->to, osip_strdup("new"));
    assert_text(read_from(osip, "To"), "<sip:b@h.example>;tag=new");
    osip_message_set_header(osip, "Subject", "a\r\nExtra: 1");
    assert_text(read_from(osip, "Subject"), "Subject header: holds a control character");
}

TEST(a_multipart_that_the_host_set_as_one_body_is_split)
{
    static const char body[] = "--b\r\nContent-Type: a/b\r\n\r\n1\r\n--b--\r\n";
    osip_message_t *osip = plain_osip();
    osip_message_set_content_type(osip, "multipart/mixed;boundary=b");
    osip_message_set_body(osip, body, sizeof body - 1);
    assert_text(read_from(osip, "parts"), "a/b=1");
}
