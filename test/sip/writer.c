/* Dialogs, and the messages written in them. */
#include "sip/writer.h"
#include "message/message.h"
#include "sip/entrances.h"

#include <mcptt/osip.h>
#include <osipparser2/osip_parser.h>

#define OUR_VIA "SIP/2.0/UDP us.example;branch=z9hG4bK2"

static struct draft *new_draft(void)
{
    struct draft *draft = zeroed(sizeof *draft);
    draft_init(draft, new_arena());
    return draft;
}

static const struct sip_view *invite_with(const char *lines)
{
    return &clean_message(with_headers(lines))->sip;
}

static struct dialog dialog_with(const char *lines)
{
    return dialog_from_request(new_arena(), invite_with(lines), S("ours"));
}

static const mcptt_send *info_in(struct dialog dialog, const struct draft *draft)
{
    return write_request(draft, &dialog, &(struct request_line){M_INFO, 7, 69});
}

static const struct sip *parsed_back(const mcptt_send *send)
{
    size_t size = mcptt_send_write(send, OUR_VIA, NULL, 0);
    char *wire = zeroed(size);
    mcptt_send_write(send, OUR_VIA, wire, size);
    assert_outcome(ALL, slice_of(wire), "ok");
    return parsed(wire);
}

/* RFC 3261 12.1.1 and 12.2.1.1 */
TEST(a_request_follows_the_route_set_to_the_target)
{
    const mcptt_send *send =
        info_in(dialog_with("m: <sip:ue@h?a=b>\r\nRecord-Route: <sip:p1;lr>, \"P\" <sip:p2;lr>;x"),
                new_draft());
    const struct sip *request = parsed_back(send);
    assert_text(request->uri, "sip:ue@h");
    assert_header(request, "Route", "<sip:p1;lr>, <sip:p2;lr>");
    assert_header(request, "From", "<sip:b@h.example>;tag=ours");
    assert_header(request, "To", "<sip:a@h.example>;tag=1");
    assert_header(request, "CSeq", "7 INFO");
    assert_header(request, "Max-Forwards", "69");
    assert_slice(send->next_hop, "sip:p1;lr");
    assert_true(send->in_dialog);
}

TEST(a_strict_router_takes_the_place_of_the_target)
{
    const struct sip *request = parsed_back(
        info_in(dialog_with("m: <sip:ue@h>\r\nRecord-Route: <sip:p1>, <sip:p2;lr>"), new_draft()));
    assert_text(request->uri, "sip:p1");
    assert_header(request, "Route", "<sip:p2;lr>, <sip:ue@h>");
}

/* RFC 3261 12.1.2 */
TEST(a_response_gives_the_route_set_in_reverse)
{
    struct dialog dialog = dialog_with("Subject: none");
    slice wire = edited(with_headers("m: <sip:new@h>\r\nRecord-Route: <sip:p1;lr>, <sip:p22;lr>"),
                        "INVITE sip:b@h.example SIP/2.0", "SIP/2.0 200 OK");
    dialog_learn_peer(new_arena(), &dialog,
                      &clean_message(edited(wire, ">\r\nCall", ">;tag=2\r\nCall"))->sip);
    const struct sip *request = parsed_back(info_in(dialog, new_draft()));
    assert_text(request->uri, "sip:new@h");
    assert_text(tag(request, "To"), "2");
    assert_header(request, "Route", "<sip:p22;lr>, <sip:p1;lr>");
}

/* RFC 3891 3 and RFC 4538 4 */
TEST(a_dialog_is_named_as_its_peer_sees_it)
{
    struct dialog dialog = dialog_with("Subject: none");
    assert_slice(dialog_replaces(new_arena(), &dialog), "c@h;to-tag=1;from-tag=ours");
    assert_slice(dialog_target_dialog(new_arena(), &dialog), "c@h;local-tag=1;remote-tag=ours");
    assert_true(dialog_is_replaced_by(&dialog, S("c@h ;from-tag=1; to-tag=ours")));
    assert_false(dialog_is_replaced_by(&dialog, S("c@h;to-tag=1;from-tag=ours")));
    assert_true(dialog_is_targeted_by(&dialog, S("c@h;local-tag=ours;remote-tag=1")));
    assert_true(dialog_is_targeted_by(&dialog, S("c@h;local-tag=1;remote-tag=ours")));
    assert_false(dialog_is_targeted_by(&dialog, S("c@h;local-tag=ours")));
}

/* RFC 3261 8.2.6.2 */
TEST(a_response_repeats_its_requests_headers)
{
    slice echo = response_echo(
        new_arena(), invite_with("v: SIP/2.0/TCP far\r\nRecord-Route: <sip:p1;lr>;x"), S("ours"));
    const mcptt_send *send = write_response(new_draft(), echo, 180, NO_TEXT);
    const struct sip *response = parsed_back(send);
    assert_header(response, "Via", "SIP/2.0/UDP h.example;branch=z9hG4bK1, SIP/2.0/TCP far");
    assert_header(response, "Record-Route", "<sip:p1;lr>;x");
    assert_text(tag(response, "To"), "ours");
    assert_slice(send->phrase, "Ringing");
    assert_slice(write_response(new_draft(), echo, 202, NO_TEXT)->phrase, "OK");
    assert_slice(write_response(new_draft(), echo, 699, NO_TEXT)->phrase, "Failure");
}

TEST(osip2_parses_the_answer_wherever_the_request_had_white_space)
{
    const char *wire = with_headers("Record-Route: P <sip:p1;lr>;x=1").data;
    size_t answered = 0;
    for (int at = 0; wire[at]; at++) {
        for (const char *space = " \t"; *space; space++) {
            const mcptt_message *request = enter_by(
                BYTES, slice_of(text("%.*s%c%s", at, wire, *space, wire + at)), NULL, NULL);
            if (!request)
                continue;
            slice echo = response_echo(new_arena(), &request->sip, S("ours"));
            parsed_back(write_response(new_draft(), echo, 200, NO_TEXT));
            answered++;
        }
    }
    assert_true(answered > 100);
    assert_read(RAW, edited(slice_of(wire), "1 INVITE", "1\tINVITE"), "CSeq", "1 INVITE");
    assert_read(RAW, edited(slice_of(wire), "UDP h", "UDP\th"), "Via",
                "SIP/2.0/UDP h.example;branch=z9hG4bK1");
}

static struct draft *full_draft(void)
{
    struct draft *draft = new_draft();
    copy_header(draft, invite_with("Supported: a, b"), H_SUPPORTED);
    add_header(draft, H_SUBJECT, slice_of(repeated("long", 300)));
    add_header(draft, H_PRIVACY, NO_TEXT);
    add_address(draft, H_CONTACT, S("sip:us@h"), S(";isfocus"));
    add_address(draft, H_REFERRED_BY, NO_TEXT, NO_TEXT);
    add_number(draft, H_EXPIRES, 0);
    remove_header(draft, H_SUBJECT);
    add_body(draft, BODY_INFO, S(INFO_OF("")));
    add_body(draft, BODY_LOCATION, NO_TEXT);
    add_body(draft, BODY_SDP, S(SDP_HEAD SPEECH));
    for (int i = 0; i < DRAFT_PART_ROOM; i++)
        add_part(draft, (mcptt_part){S("a/b"), S("<1@h>"), S("render"), S("8bit"), S("x")});
    return draft;
}

/* 6.5 */
TEST(several_bodies_make_a_multipart_with_the_sdp_first)
{
    const mcptt_send *send = info_in(dialog_with("s: x"), full_draft());
    assert_read(ALL, slice_of(parsed_back(send)->wire), "parts",
                "application/sdp=" SDP_HEAD SPEECH "|" INFO_TYPE
                "=" INFO_OF("") "|a/b=x|a/b=x|a/b=x|a/b=x");
    assert_slice(send->content_type, "multipart/mixed;boundary=-Xmcptt");
    assert_contains(send->wire.data, text("Content-Length: %zu\r\n\r\n--", send->body.size));
    assert_slice(send->headers,
                 "Supported: a\r\nSupported: b\r\nContact: <sip:us@h>;isfocus\r\nExpires: 0\r\n");
}

TEST(a_single_body_stands_alone_with_its_headers)
{
    struct draft *draft = new_draft();
    add_part(draft, (mcptt_part){S("a/b"), S("<1@h>"), .content = S("x")});
    const struct sip *request = parsed_back(info_in(dialog_with("s: x"), draft));
    assert_header(request, "Content-ID", "<1@h>");
    assert_text(part(request, "b"), "x");
}

TEST(content_cannot_forge_a_part)
{
    struct draft *draft = new_draft();
    add_body(draft, BODY_SDP, S(SDP_HEAD));
    add_body(draft, BODY_OTHER, S("\r\n---Xmcptt\r\nContent-Type: a/forged\r\n\r\nx"));
    slice content_type;
    slice body = draft_body(draft, &content_type);
    assert_null(mcptt_message_part_at(clean_message(with_bytes(content_type.data, body)), 2));
    assert_null(part(parsed_back(info_in(dialog_with("s: x"), draft)), "forged"));
}

static void restore_a_cut_draft(void *draft)
{
    slice saved = draft_save(full_draft());
    draft_restore(draft, (slice){saved.data, saved.size - 1});
}

TEST(a_saved_draft_gives_the_same_message_or_is_damaged)
{
    struct draft *copy = new_draft();
    draft_restore(copy, draft_save(full_draft()));
    assert_slice(info_in(dialog_with("s: x"), copy)->wire,
                 string_of(info_in(dialog_with("s: x"), full_draft())->wire));
    assert_number(arena_run(copy->headers.arena, restore_a_cut_draft, copy, NULL),
                  MCPTT_ERROR_DAMAGED);
}

TEST(the_host_takes_a_message_as_headers_or_text)
{
    const mcptt_send *send = info_in(dialog_with("s: x"), new_draft());
    const char *all = "";
    mcptt_header field;
    for (mcptt_text lines = send->dialog_headers; mcptt_header_next(&lines, &field);)
        all = text("%s%s=%.2s ", all, string_of(field.name), field.value.data);
    assert_text(all, "Max-Forwards=69 From=<s To=<s Call-ID=c@ CSeq=7  ");

    char small[4] = "old";
    assert_number(mcptt_send_write(send, NULL, small, sizeof small), send->wire.size);
    assert_text(small, "old");
    assert_number(mcptt_send_write(send, OUR_VIA "\r\nExtra: 1", NULL, 0), 0);
}

TEST(the_host_takes_a_message_as_osip2s)
{
    const mcptt_send *send = info_in(dialog_with("s: x"), full_draft());
    osip_message_t *osip = NULL;
    assert_number(mcptt_send_to_osip(send, OUR_VIA, &osip, NULL), MCPTT_OK);
    assert_true(osip->vias.nb_elt == 1 && osip->bodies.nb_elt == 6);
    osip_message_free(osip);
    assert_number(mcptt_send_to_osip(send, "junk", &osip, NULL), MCPTT_ERROR_SYNTAX);
    assert_number(mcptt_send_to_osip(send, "a\nb", &osip, NULL), MCPTT_ERROR_ARGUMENT);
    assert_number(mcptt_send_to_osip(NULL, OUR_VIA, &osip, NULL), MCPTT_ERROR_ARGUMENT);
    assert_null(osip);
}

TEST(quoted_text_stays_within_its_quotes)
{
    struct buffer out = buffer_new(new_arena(), 0);
    put_quoted(&out, S("a\"\\\r\nb"));
    assert_slice(buffer_text(&out), "a\\\"\\\\  b");
}
