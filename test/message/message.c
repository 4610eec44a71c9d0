/* The entrances' arguments and memory, and what a message holds for routing and for REFER. */
#include "message/message.h"
#include "sip/entrances.h"

#include <mcptt/osip.h>

#define ESCAPED_INFO                                                                               \
    "%3Cmcpttinfo%3E%3Cmcptt-Params%3E%3Csession-type%3Echat%3C/session-type%3E"                   \
    "%3C/mcptt-Params%3E%3C/mcpttinfo%3E"

TEST(a_wrong_argument_is_an_error_and_gives_no_message)
{
    mcptt_message *message = zeroed(1);
    mcptt_error error;
    assert_number(mcptt_message_from_bytes(NULL, 1, NULL, &message, NULL), MCPTT_ERROR_ARGUMENT);
    assert_null(message);
    assert_number(mcptt_message_from_bytes("x", 1, NULL, NULL, NULL), MCPTT_ERROR_ARGUMENT);
    assert_number(mcptt_message_from_osip(NULL, NULL, &message, NULL), MCPTT_ERROR_ARGUMENT);
    assert_number(mcptt_message_from_fields(NULL, NULL, &message, NULL), MCPTT_ERROR_ARGUMENT);
    assert_text(outcome(BYTES, S("x"), &(mcptt_read_options){0}),
                "error options.size must be the size of the struct");
    mcptt_fields fields = {.size = sizeof fields, .header_count = 1};
    assert_true(mcptt_message_from_fields(&fields, NULL, &message, &error));
    assert_text(error.message, "fields.headers is NULL");
    fields = (mcptt_fields){.size = sizeof fields, .method.size = 3};
    assert_true(mcptt_message_from_fields(&fields, NULL, &message, &error));
    assert_contains(error.message, "a size but no data");
    mcptt_message_free(NULL);
}

TEST(each_allocation_may_fail_without_a_leak_or_a_wrong_message)
{
    mcptt_init();
    slice wire = with_body(INFO_TYPE, text(INFO_OF("%s<mc-org>%s</mc-org>"),
                                           repeated("<a b='#'>#</a>", 40), repeated("x", 20000)));
    const char *expected = held(clean_message(wire), "info");
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        const mcptt_message *message = NULL;
        size_t allowed = 0;
        for (; !message; allowed++) {
            struct budget *budget = budget_of(allowed);
            mcptt_read_options options = {sizeof options, &budget->allocator};
            mcptt_error error;
            message = enter_by(by, wire, &options, &error);
            assert_true(message || (error.code == MCPTT_ERROR_MEMORY && !budget->held));
        }
        assert_true(allowed > 2);
        assert_text(held(message, "info"), expected);
    }
}

TEST(identities_are_ready_for_routing_in_normal_form)
{
    slice wire = with_body(INFO_TYPE "\r\nP-Asserted-Identity: <tel:+123>, <sip:ue@H;x>",
                           INFO_OF("<mcptt-request-uri>SIP:g@H</mcptt-request-uri>"));
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        const mcptt_message *message = enter_by(by, wire, NULL, NULL);
        assert_text(message->asserted_id.data, "sip:ue@h");
        assert_text(message->requested_id.data, "sip:g@h");
        assert_text(message->target_id.data, "sip:b@h.example");
        assert_text(message->key.data, "c c@h 1");
    }
}

TEST(an_unreadable_part_is_shown_to_the_host_but_not_passed_on)
{
    const mcptt_message *message =
        enter_by(BYTES, with_body("application/conference-info+xml", "<cut"), NULL, NULL);
    assert_text(held(message, "parts"), "application/conference-info+xml=<cut");
    assert_null(view_part(&message->sip, BODY_CONFERENCE));
}

static slice as_refer(slice invite)
{
    return edited(edited(invite, "INVITE", "REFER"), "INVITE", "REFER");
}

static void assert_refers(slice invite, const char *what, const char *expected)
{
    assert_outcome(ALL, as_refer(invite), "ok");
    for (unsigned by = BYTES; by <= OSIP; by *= 2) {
        const mcptt_message *message = enter_by(by, as_refer(invite), NULL, NULL);
        assert_slice(message->referred_uri, "sip:g@h");
        assert_text(held(message->referred, what), expected);
    }
}

/* RFC 3515 2.1 */
TEST(refer_to_carries_headers_and_a_body_of_evident_type)
{
    assert_refers(with_headers("Refer-To: sip:g@h"), "info", "");
    assert_refers(with_headers("r: <sip:g@h?Answer-Mode=Auto%3Brequire&>"), "Answer-Mode",
                  "Auto;require");
    assert_refers(with_headers("r: <sip:g@h?body=" ESCAPED_INFO ">"), "info",
                  "session-type='chat'");
    assert_refers(with_headers("r: <sip:g@h?body=v%3D0%0Am%3Daudio%200%20x%201>"), "media",
                  "audio :0 x 1 - []");
    assert_refers(with_headers("r: <sip:g@h?body=--b%0Ac:a/b%0A%0A%001%0A--b-->"), "parts", "a/b=");
    assert_refers(with_headers("r: <sip:g@h?Content-Type=a/b&body=1>"), "parts", "a/b=1");
}

/* RFC 5368 */
TEST(refer_to_may_point_at_a_list_whose_first_entry_describes_the_call)
{
    static const char type[] =
        "application/resource-lists+xml\r\nRefer-To: <cid:1@h?Priv-Answer-Mode='Auto'>";
    static const char list[] =
        "<resource-lists><list><entry uri='sip:g@h?a=*&amp;body=" ESCAPED_INFO
        "'/></list></resource-lists>";
    assert_refers(with_body(type, list), "info", "session-type='chat'");
    const char *two = replaced(list, "</list>", "<entry uri='sip:b@h'/></list>");
    assert_refers(with_body(type, two), "info", "session-type='chat'");
}

TEST(refer_to_cannot_smuggle_a_header_line)
{
    assert_outcome(ALL, as_refer(with_headers("r: <sip:g@h?Answer-Mode=Auto%0D%0AExtra:1>")),
                   "400 Answer-Mode header: holds a control character");
}

static const char *within(const char *value, mcptt_text found)
{
    if (!found.size)
        return "";
    assert_true(found.data >= value && found.data + found.size <= value + strlen(value));
    return text("%.*s", (int)found.size, found.data);
}

/* RFC 3261 20.10. */
TEST(a_header_value_gives_its_uri_and_its_own_parameters)
{
    const char *const cases[][3] = {
        {"<sip:a@b.org>;tag=1", "sip:a@b.org", "1"},
        {"sip:a@b.org;tag=1", "sip:a@b.org", "1"},
        {"<sip:a@b.org;tag=inner>", "sip:a@b.org;tag=inner", ""},
        {"\"<x>;tag=name\" <sip:a@b.org;lr> ; x ; TAG = 2", "sip:a@b.org;lr", "2"},
        {"<sip:a@b.org>;tags=1;tag=\"a;b\"", "sip:a@b.org", "a;b"},
        {"<sip:a@b.org>;tag", "sip:a@b.org", ""},
        {"", "", ""},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const char *value = cases[i][0];
        assert_text(within(value, mcptt_header_uri(slice_of(value))), cases[i][1]);
        assert_text(within(value, mcptt_header_parameter(slice_of(value), "tag")), cases[i][2]);
    }
    assert_number(mcptt_header_uri(NO_TEXT).size, 0);
    assert_number(mcptt_header_parameter(NO_TEXT, "tag").size, 0);
    assert_number(mcptt_header_parameter(S("a;=b"), "").size, 0);
    assert_number(mcptt_header_parameter(S("a;b=c"), NULL).size, 0);
}
