#include "base/uri.h"
#include "base/inside.h"

static const char *pieces(const char *given)
{
    struct uri uri = uri_split(slice_of(given));
    return text("%s|%s|%s|%s|%s", string_of(uri.scheme), string_of(uri.user), string_of(uri.host),
                string_of(uri.parameters), string_of(uri.headers));
}

/* RFC 3261 19.1.1 */
TEST(a_uri_splits_into_its_pieces)
{
    assert_text(pieces("sips:a;b@h:5061;lr;x=1?c=d&e=f"), "sips|a;b|h:5061|lr;x=1|c=d&e=f");
    assert_text(pieces("sip:[::1]:5060"), "sip||[::1]:5060||");
    assert_text(pieces("sip:who?@h"), "sip|who?|h||");
    assert_text(pieces("sip:h?Replaces=c@h2"), "sip||h||Replaces=c@h2");
    assert_text(pieces("tel:+1;ext=2?a=b"), "tel|+1;ext=2|||a=b");
    assert_slice(uri_without_headers(S("sip:who?@h;lr?a=b")), "sip:who?@h;lr");
}

TEST(uris_of_any_scheme_are_valid)
{
    static const char *const valid[] = {"sip:a@h",
                                        "SIPS:a:pw@h_1.example:65535;lr",
                                        "sip:[2001:db8::1]:5060",
                                        "tel:g101",
                                        "grp:alpha",
                                        "urn:uuid:1",
                                        "sip:zo\xc3\xab@h",
                                        "sip:a@h?b=c%3Bd"};
    for (size_t i = 0; i < LENGTH(valid); i++)
        assert_text(uri_is_valid(slice_of(valid[i])) ? valid[i] : NULL, valid[i]);
}

TEST(what_would_break_a_header_or_osip2_is_no_uri)
{
    static const char *const invalid[] = {
        "",          "nobody",     "sip:a b@h",      "sip:a@h>", "sip:a@h\r\nX:1", "sip:a@",
        "sip:a@h:x", "sip:[::1",   "sip:a@h:65536",  "sip:x",    "tel:1",          "h323:a@h",
        "sipx:a@h",  "sip:@host",  "sip::pw@h",      "sip:a:@h", "sip:a@h?b=c;d",  "sip:h;lr",
        "tel:%41",   "sip:hh?a=@", "sip:h.:00000001"};
    for (size_t i = 0; i < LENGTH(invalid); i++)
        assert_text(uri_is_valid(slice_of(invalid[i])) ? invalid[i] : NULL, NULL);
}

/* RFC 3261 19.1.4 */
TEST(an_identity_has_one_normal_form)
{
    static const char *const cases[][2] = {
        {"sip:ann@example.org", "sip:ann@example.org"},
        {"SIP:Ann@Example.ORG;user=phone?a=b", "sip:Ann@example.org"},
        {"sip:%61nn%2b%3b@h", "sip:ann+;@h"},
        {"sip:a%40b%00@h", "sip:a%40b%00@h"},
        {"sip:zo\xc3\xab@h", "sip:zo%C3%AB@h"},
        {"sip:100%zz%4@h", "sip:100%25zz%254@h"},
        {"TEL:+1;ext=2", "tel:+1;ext=2"},
        {"No Scheme", "No%20Scheme"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char normal[64];
        assert_number(mcptt_identity_normalise(cases[i][0], normal, sizeof normal),
                      strlen(cases[i][1]));
        assert_text(normal, cases[i][1]);
        assert_slice(uri_identity(new_arena(), slice_of(cases[i][0])), cases[i][1]);
    }
}

TEST(normalising_works_as_snprintf_does)
{
    char small[5];
    assert_number(mcptt_identity_normalise("sip:a@h", NULL, 0), 7);
    assert_number(mcptt_identity_normalise("sip:a@h", small, sizeof small), 7);
    assert_text(small, "sip:");
    assert_number(mcptt_identity_normalise(NULL, small, sizeof small), 0);
    assert_text(small, "");
}

TEST(identities_differ_by_user_and_nobody_is_nobody)
{
    struct arena *arena = new_arena();
    assert_true(uri_same_identity(arena, S("sip:a@H;gr"), S("sip:%61@h")));
    assert_false(uri_same_identity(arena, S("sip:A@h"), S("sip:a@h")));
    assert_false(uri_same_identity(arena, S("sip:a%00x@h"), S("sip:a@h")));
    assert_false(uri_same_identity(arena, NO_TEXT, NO_TEXT));
}

TEST(escaping_carries_any_byte)
{
    struct buffer out = buffer_new(new_arena(), 0);
    put_escaped(&out, S("a/\r\n\0%\xff."), S("/"));
    assert_slice(buffer_text(&out), "a/%0D%0A%00%25%FF%2E");
    assert_true(slice_equal(uri_unescape(out.arena, buffer_text(&out)), S("a/\r\n\0%\xff.")));
}

TEST(a_telephone_number_has_one_form)
{
    const char *cases[][3] = {
        {"tel:+1-555-(555).0101", "tel:+15555550101", "tel:+15555550101"},
        {"TEL:70-42;Phone-Context=+1-555;ext=1-2", "tel:7042;phone-context=+1555;ext=12",
         "tel:7042;phone-context=+1555;ext=12"},
        {"tel:7042;phone-context=My-Org.example", "tel:7042;phone-context=my-org.example",
         "tel:7042;phone-context=my-org.example"},
        {"sip:+1-555@h.example;USER=phone", "sip:+1-555@h.example", "tel:+1555"},
        {"sip:+1555@h.example", "sip:+1555@h.example", ""},
        {"sip:112@h.example;user=phone", "sip:112@h.example", ""},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        char form[64];
        mcptt_identity_normalise(cases[i][0], form, sizeof form);
        assert_text(form, cases[i][1]);
        assert_number(mcptt_identity_number(cases[i][0], form, sizeof form), strlen(cases[i][2]));
        assert_text(form, cases[i][2]);
    }
}

TEST(a_parameter_without_a_value_can_be_seen)
{
    slice route = S("<sip:p.example;lr;transport=tcp>;x");
    slice uri = mcptt_header_uri(route);
    assert_true(mcptt_uri_has_parameter(uri, "lr") && !mcptt_uri_has_parameter(uri, "x"));
    assert_true(mcptt_header_has_parameter(route, "x") && !mcptt_header_has_parameter(route, "lr"));
    assert_text(string_of(mcptt_uri_parameter(uri, "transport")), "tcp");
    assert_text(string_of(mcptt_uri_parameter(S("tel:+1;ext=2"), "ext")), "2");
}
