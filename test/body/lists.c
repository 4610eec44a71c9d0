/* resource-lists (RFC 4826) and conference-info (RFC 4575). */
#include "body/resource_lists.h"
#include "message/message.h"
#include "sip/entrances.h"

#define LISTS "application/resource-lists+xml"
#define CONFERENCE "application/conference-info+xml"
#define HOSTILE "sip:a\"/><b c=\"&@h"

TEST(entries_are_read_from_nested_lists_with_or_without_a_disposition)
{
    static const char body[] =
        "<resource-lists xmlns='urn:ietf:params:xml:ns:resource-lists' "
        "xmlns:cc='urn:ietf:params:xml:ns:copycontrol'><list>"
        "<entry cc:copyControl='to' uri='sip:a@h?x=1&amp;y=2'><display-name>A</display-name>"
        "</entry><list><entry uri='tel:g1'/></list><cc:entry "
        "uri='sip:no@h'/></list></resource-lists>";
    assert_read(ALL, with_body(LISTS, body), "entries", "sip:a@h?x=1&y=2|tel:g1");
    assert_read(ALL, with_body(LISTS "\r\nContent-Disposition: recipient-list", body), "entries",
                "sip:a@h?x=1&y=2|tel:g1");
    assert_outcome(ALL, with_body(LISTS, "<list/>"), "400 resource-lists body: the root must be");
}

/* RFC 5366 4 */
TEST(a_written_list_holds_each_word_as_a_recipient)
{
    mcptt_part list = resource_lists_write(new_arena(), S("sip:a\"/><b&@h sip:c@h "));
    assert_slice(list.disposition, "recipient-list");
    assert_text(xpath(list.content.data, "/resource-lists/list/entry[1]/@uri"), "sip:a\"/><b&@h");
    assert_text(xpath(list.content.data, "count(//entry)"), "2");
}

TEST(a_roster_shows_each_user_with_their_first_endpoint)
{
    slice wire = with_body(
        CONFERENCE,
        "<conference-info entity='sip:g@h' version='3'><conference-state/><users>"
        "<user entity='sip:a@h'><endpoint entity='sip:ue@h'><status> on-hold </status>"
        "</endpoint></user><user entity='sip:b@h'/><user/>"
        "<user entity='sip:c@h'><endpoint state='deleted'/></user></users></conference-info>");
    assert_read(ALL, wire, "roster", "sip:a@h,sip:ue@h,on-hold|sip:b@h,,|sip:c@h,,deleted");
    assert_true(clean_message(wire)->conference->lists_all);
    assert_outcome(ALL, with_body(CONFERENCE, "<conference-info>"), "400 conference-info body");
}

/* 6.3.3.4 */
TEST(a_written_roster_reads_back_as_full_or_partial_state)
{
    struct buffer users = buffer_new(new_arena(), 0);
    put_conference_user(&users, S(HOSTILE), NO_TEXT, NO_TEXT);
    put_deleted_user(&users, S("sip:b@h"));
    for (int partial = 0; partial < 2; partial++) {
        slice xml = conference_write(users.arena, S("sip:g@h"), 7, partial, buffer_text(&users));
        assert_text(xpath(xml.data, "//user[1]/endpoint/@entity"), HOSTILE);
        assert_text(xpath(xml.data, "/*/@state"), partial ? "partial" : "full");
        const mcptt_message *message = clean_message(with_bytes(CONFERENCE, xml));
        assert_text(held(message, "roster"), HOSTILE "," HOSTILE ",connected|sip:b@h,,deleted");
        assert_true(message->conference->version == 7 && message->conference->lists_all != partial);
    }
}
