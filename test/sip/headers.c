/* Start lines and headers, as other implementations write them. */
#include "message/message.h"
#include "sip/entrances.h"

#define ICSI "+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\""
#define PLAIN S(INVITE_HEAD "\r\n")

static slice response(const char *start_line)
{
    return slice_of(text("%s\r\n" DIALOG_LINES "\r\n", start_line));
}

TEST(a_request_and_a_response_show_their_start)
{
    assert_read(ALL, PLAIN, "start", "INVITE sip:b@h.example");
    assert_read(ALL, response("SIP/2.0 183 Session Progress"), "start", "INVITE 183");
    assert_read(RAW, response("SIP/2.0 200"), "start", "INVITE 200");
}

TEST(every_known_name_is_found_in_full_and_compact_form)
{
    for (int id = H_OTHER + 1; id < H_COUNT; id++) {
        const struct header_kind *kind = &header_kinds[id];
        assert_number(header_by_name(kind->name), id);
        assert_number(header_by_name((slice){&kind->compact, 1}), kind->compact ? id : H_OTHER);
    }
}

/* RFC 3261 7.3.1 and 7.3.3 */
TEST(names_may_be_compact_and_in_any_case)
{
    slice wire = S("INVITE sip:b@h SIP/2.0\r\nv: SIP/2.0/udp h\r\nF: <sip:a@h>;TAG=1\r\n"
                   "t:<sip:b@h>\r\ni : c\r\ncseq: 1 INVITE\r\nx: 90\r\nK: timer\r\n"
                   "rEsOuRcE-pRiOrItY: mcpttp.15\r\nX-Own: 1\r\nl: 0\r\n\r\n");
    assert_read(ALL, wire, "Call-ID", "c");
    assert_read(ALL, wire, "Session-Expires", "90");
    assert_read(ALL, wire, "Supported", "timer");
    assert_read(ALL, wire, "Resource-Priority", "mcpttp.15");
    assert_read(ALL, wire, "Content-Length", "");
    const mcptt_message *message = clean_message(wire);
    assert_slice(message->sip.from_tag, "1");
    assert_slice(mcptt_message_header(message, "k")->name, "Supported");
    assert_slice(mcptt_message_header(message, "x-own")->value, "1");
    assert_null(mcptt_message_header(message, "Subject"));
    assert_true(view_supports(&message->sip, S("TIMER")));
}

TEST(folded_lines_and_comma_lists_give_one_field_for_each_value)
{
    assert_read(ALL, with_headers("Supported: timer,\r\n\t100rel ,\r\n tdialog\r\nSupported: path"),
                "Supported", "timer|100rel|tdialog|path");
    assert_read(BYTES, with_headers("Subject: a\r\n   b"), "Subject", "a b");
    assert_read(ALL, with_headers("P-Asserted-Identity: \"A, \\\"B\" <sip:a,b@h>, <tel:+123>"),
                "P-Asserted-Identity", "\"A, \\\"B\" <sip:a,b@h>|<tel:+123>");
    assert_read(ALL, with_headers("Resource-Priority: mcptt.0\r\nResource-Priority: mcpttp.8"),
                "Resource-Priority", "mcptt.0|mcpttp.8");
}

TEST(feature_tags_are_found_however_accept_contact_is_split)
{
    static const char *const forms[] = {
        "Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\nAccept-Contact: *;" ICSI,
        "Accept-Contact: *;" ICSI ";+g.3gpp.mcptt;require;explicit;require;explicit",
        "a: *;+g.3gpp.icsi-ref=\"urn%3Aa,urn%3Ab\", *;+G.3GPP.MCPTT",
        "Accept-Contact: *;+g.3gpp.mcptt"};
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        for (size_t i = 0; i < LENGTH(forms); i++) {
            const struct sip_view *sip = &enter_by(by, with_headers(forms[i]), NULL, NULL)->sip;
            assert_true(header_has_parameter(sip, H_ACCEPT_CONTACT, S("+g.3gpp.mcptt")));
            assert_true(header_has_parameter(sip, H_ACCEPT_CONTACT, S("+g.3gpp.icsi-ref")) ==
                        (i < 3));
        }
    }
    assert_read(ALL, with_headers("P-Preferred-Service: urn:urn-7:x"), "P-Preferred-Service",
                "urn:urn-7:x");
}

/* 11.1.1.3.2 step 2 */
TEST(isfocus_counts_as_a_parameter_and_nowhere_else)
{
    static const struct {
        const char *contact;
        bool is_focus;
    } cases[] = {{"<sip:s@h>;" ICSI ";isfocus", true},
                 {"<sip:s@h>;IsFocus;" ICSI, true},
                 {"sip:s@h;isfocus", true},
                 {"<sip:s@h;isfocus>", true},
                 {"<sip:isfocus@h>", false},
                 {"\";isfocus\" <sip:s@h>", false},
                 {"<sip:s@h>;x=\";isfocus;\"", false},
                 {"<sip:s@h>;isfocus=\"FALSE\"", false}};
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        for (size_t i = 0; i < LENGTH(cases); i++) {
            slice wire = with_headers(text("Contact: %s", cases[i].contact));
            assert_number(enter_by(by, wire, NULL, NULL)->is_from_focus, cases[i].is_focus);
        }
    }
}

TEST(a_session_identity_is_kept_in_any_form)
{
    static const char *const forms[] = {"<sip:g@h;gr=7>", "<sip:g@h;mcptt-session=7>",
                                        "<sip:session-7@h>", "*"};
    for (size_t i = 0; i < LENGTH(forms); i++)
        assert_read(ALL, with_headers(text("Contact: %s", forms[i])), "Contact", forms[i]);
}

/* RFC 3261 20.10 */
TEST(without_brackets_the_parameters_are_the_headers)
{
    slice wire = edited(PLAIN, "<sip:a@h.example>", "sip:a@h.example");
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        const struct sip_view *sip = &enter_by(by, wire, NULL, NULL)->sip;
        assert_slice(sip->from_uri, "sip:a@h.example");
        assert_slice(sip->from_tag, "1");
    }
}

TEST(large_numbers_do_not_wrap)
{
    const struct sip_view *sip =
        &clean_message(with_headers("Expires: 4294967295\r\nMin-SE: 99999999999;a\r\nRSeq: x"))
             ->sip;
    assert_number(header_number(sip, H_EXPIRES, 0), UINT32_MAX);
    assert_number(header_number(sip, H_MIN_SE, 0), UINT32_MAX);
    assert_number(header_number(sip, H_RSEQ, 7), 7);
}

/* 4.4 */
TEST(the_first_mcptt_warning_number_is_found)
{
    slice wire = with_headers("Warning: 301 h \"100 other\", 399 h \"no, \\\"code\\\"\"\r\n"
                              "Warning: 399 h \"149 pending\", 399 \"150 without a host\"");
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        const mcptt_message *message = enter_by(by, wire, NULL, NULL);
        assert_number(mcptt_message_warning(message), 149);
        assert_true(view_has_warning(&message->sip, 150) && !view_has_warning(&message->sip, 100));
    }
    assert_number(mcptt_message_warning(clean_message(PLAIN)), 0);
}

TEST(a_message_that_cannot_be_answered_is_an_error_that_names_the_header)
{
    static const char *const cases[][3] = {
        {"Via:", "X:", "error Via header: missing"},
        {"From:", "X:", "error From header: missing"},
        {"To:", "X:", "error To header: missing"},
        {"Call-ID:", "X:", "error Call-ID header: missing"},
        {"CSeq:", "X:", "error CSeq header: missing"},
        {"1 INVITE", "one INVITE", "error CSeq header: cannot read"},
        {"1 INVITE", "4294967296 INVITE", "error CSeq header: cannot read"},
        {"c@h", "c;to-tag=x", "error Call-ID header: holds"},
        {"tag=1", "tag=a/b", "error From header: the tag"},
        {"<sip:b@h.example>", "<sip:b@h:port>", "error To header: cannot read"},
        {"UDP h.example", "UDP h!", "error Via header: cannot read"},
        {"INVITE sip", "INV/TE sip", "error start line"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_outcome(ALL, edited(PLAIN, cases[i][0], cases[i][1]), cases[i][2]);
    assert_outcome(ALL, response("SIP/2.0 99999 Odd"), "error start line: the status");
    assert_outcome(RAW, edited(PLAIN, "c@h", "c\x01"), "error Call-ID header: holds a control");
    assert_outcome(BYTES, S("GET / HTTP/1.1\r\n\r\n"), "error line 1: \"GET / HTTP/1.1\" is");
}

TEST(what_osip2_would_refuse_in_the_answer_is_unreadable)
{
    assert_outcome(RAW, edited(PLAIN, "c@h", "@h"), "error Call-ID header: starts or ends");
    assert_outcome(RAW, edited(PLAIN, "c@h", "c@"), "error Call-ID header: starts or ends");
    assert_outcome(RAW, edited(PLAIN, "z9hG4bK1", "z9(1"), "error Via header: cannot read");
    assert_outcome(RAW, with_headers("Contact: <urn:a,b>"), "400 Contact header: cannot read");
}

TEST(any_other_fault_is_a_defect_with_its_status)
{
    assert_outcome(ALL, edited(PLAIN, "1 INVITE", "1 BYE"), "400 CSeq header: the method");
    assert_outcome(ALL, edited(PLAIN, "sip:b@h.example ", "sip:b@h:x "), "400 start line");
    assert_outcome(BYTES | OSIP, edited(PLAIN, "SIP/2.0\r", "SIP/3.0\r"), "505 start line");
    assert_outcome(ALL, with_headers("Subject: a\x1b"), "400 Subject header: holds a control");
    assert_outcome(ALL, with_headers("A B: c"), "400 \"");
    assert_outcome(RAW, with_headers("From: <sip:z@h>"), "400 From header: there are two");
    assert_outcome(RAW, with_headers("Content-Length: 1"), "400 Content-Length header: there are");
    assert_outcome(BYTES, with_headers("no colon"), "400 line 7: \"no colon\" is not a header");
    static const char *const contacts[] = {"<sip:a@h",       "<sip:a@h>x",         "a\"b <sip:a@h>",
                                           "<sip:a@h>;p=;q", "<sip:a@h>;p=\"open", "<sip:x>"};
    for (size_t i = 0; i < LENGTH(contacts); i++)
        assert_outcome(RAW, with_headers(text("m: %s", contacts[i])), "400 Contact header");
}
