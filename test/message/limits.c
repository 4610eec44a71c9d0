/* At each limit a message is read; past it, the defect is 413 and names the limit. */
#include "sip/entrances.h"
#include "support/harness.h"

#define MIXED "multipart/mixed;boundary=b"
#define OPTIONS(...) (&(mcptt_read_options){.size = sizeof(mcptt_read_options), __VA_ARGS__})
#define assert_limit(make, limit, options, sentence)                                               \
    (expect_outcome(HERE, ALL, make(limit), options, "ok"),                                        \
     expect_outcome(HERE, ALL, make((limit) + 1), options, "413 " sentence))

static slice info_with(const char *parameters)
{
    return with_body(INFO_TYPE, text("<mcpttinfo>%s</mcpttinfo>", parameters));
}

static slice header_values(size_t count)
{
    return with_headers(text("Supported: %sz", repeated("a,", count - 6)));
}

static slice parts(size_t count)
{
    return with_body(MIXED,
                     text("%s--b--", repeated("--b\r\nContent-Type: a/b\r\n\r\n#\r\n", count)));
}

static slice nesting(size_t depth)
{
    const char *type = "a/b";
    const char *body = "x";
    while (depth--) {
        body = text("--%zub\r\nContent-Type: %s\r\n\r\n%s\r\n--%zub--", depth, type, body, depth);
        type = text("multipart/mixed;boundary=%zub", depth);
    }
    return with_body(type, body);
}

static slice xml_depth(size_t depth)
{
    return info_with(text("%s%s", repeated("<a>", depth - 1), repeated("</a>", depth - 1)));
}

static slice xml_attributes(size_t count)
{
    return info_with(text("<a xmlns:p='u:=>'%s/>", repeated(" a#=\"'=\"", count - 1)));
}

static slice info_elements(size_t count)
{
    return info_with(repeated("<a/>", count - 1));
}

static slice namespace_name(size_t size)
{
    return info_with(text("<a xmlns='u:%s'/>", repeated("x", size - 2)));
}

static slice sdp_sections(size_t count)
{
    return with_body("application/sdp", text(SDP_HEAD "%s", repeated(SPEECH, count)));
}

static slice sdp_lines(size_t count)
{
    return with_body("application/sdp", text("v=0\r\n%s", repeated("a=#\r\n", count - 1)));
}

static slice sdp_bytes(size_t size)
{
    return with_body("application/sdp", text("v=0\ns=%s", repeated("x", size - 6)));
}

TEST(the_default_limits_hold_to_the_unit)
{
    assert_limit(header_values, 512, NULL, "more than 512 header values (max_header_values)");
    assert_limit(parts, 32, NULL, "more than 32 body parts (max_parts)");
    assert_limit(nesting, 4, NULL, "multiparts are nested more than 4 deep (max_nesting)");
    assert_limit(xml_depth, 32, NULL,
                 "mcptt-info body: elements are nested more than 32 deep (max_");
    assert_limit(xml_attributes, 64, NULL,
                 "mcptt-info body: an element has more than 64 attributes");
}

TEST(the_host_may_move_them_up_to_a_ceiling)
{
    assert_limit(header_values, 600, OPTIONS(.max_header_values = 600), "more than 600 header");
    assert_limit(parts, 1, OPTIONS(.max_parts = 1), "more than 1 body parts");
    assert_limit(nesting, 32, OPTIONS(.max_nesting = 1000), "multiparts are nested more than 32");
    assert_limit(xml_depth, 200, OPTIONS(.max_xml_depth = 1000), "mcptt-info body: elements are");
    assert_limit(xml_attributes, 2, OPTIONS(.max_xml_attributes = 2),
                 "mcptt-info body: an element");
}

TEST(the_fixed_limits_hold_to_the_unit)
{
    assert_limit(info_elements, 4096, NULL, "mcptt-info body: more than 4096 elements");
    assert_limit(namespace_name, 256, NULL, "mcptt-info body: a namespace name is over 256 bytes");
    assert_limit(sdp_sections, 32, NULL, "SDP body: more than 32 media sections");
    assert_limit(sdp_lines, 1024, NULL, "SDP body: more than 1024 lines");
    assert_limit(sdp_bytes, 65536, NULL, "SDP body: more than 65536 bytes");
}

/* The count includes the few names that libxml2 starts with. */
TEST(a_document_may_not_have_endless_different_names)
{
    static const char *const kinds[] = {"<a b#='' c#='' d#='' e#=''/>", "<?a#?><?b#?><?c#?><?d#?>"};
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        assert_outcome(ALL, info_with(repeated(kinds[i], 2040)), "ok");
        assert_outcome(ALL, info_with(repeated(kinds[i], 2049)),
                       "413 mcptt-info body: more than 8192 different names");
    }
}

static slice whole_bytes(size_t size)
{
    static const char head[] = INVITE_HEAD "Content-Type: a/b\r\n\r\n";
    return slice_of(text("%s%s", head, repeated("x", size - strlen(head))));
}

/* The other entrances do not see the wire text, and leave some of its framing uncounted. */
TEST(the_size_of_a_message_is_limited)
{
    assert_outcome(ALL, whole_bytes(1 << 20), "ok");
    assert_outcome(BYTES, whole_bytes((1 << 20) + 1),
                   "413 the message is over 1048576 bytes (max_");
    expect_outcome(HERE, ALL, whole_bytes(1040), OPTIONS(.max_bytes = 1000),
                   "413 the message is over 1000 bytes (max_bytes)");
}

TEST(headers_too_large_to_answer_are_an_error_that_names_the_limit)
{
    mcptt_error error;
    slice wire = edited(S(INVITE_HEAD "\r\n"), "To:", text("s: %s\r\nTo:", repeated("x", 1 << 20)));
    assert_null(enter_by(BYTES, wire, NULL, &error));
    assert_number(error.code, MCPTT_ERROR_LIMIT);
    assert_contains(error.message, "max_bytes");
}

TEST(past_a_limit_the_request_is_still_answered)
{
    struct party *pf = party_new(MCPTT_ROLE_PARTICIPATING, ENGINE1);
    slice wire = edited(S(INVITE_HEAD "\r\n"), "Via:", text("%sVia:", repeated("X: #\r\n", 600)));
    assert_number(mcptt_message_defect(enter_by(BYTES, wire, NULL, NULL))->code, MCPTT_ERROR_LIMIT);
    receive(pf, wire.data);
    assert_header_has(sent(pf, "413"), "Warning", "max_header_values");
}
