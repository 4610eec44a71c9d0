/* A reader that is kept, and where a body departs from its schema. */
#include "sip/entrances.h"

#include <string.h>

static mcptt_message *read_with(mcptt_reader *reader, const char *xml)
{
    const char *wire =
        text("MESSAGE sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP h;branch=z9hG4bK1\r\n"
             "From: <sip:a@b>;tag=1\r\nTo: <sip:a@b>\r\nCall-ID: c\r\nCSeq: 1 MESSAGE\r\n"
             "Content-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n%s",
             xml);
    mcptt_read_options options = {.size = sizeof options, .reader = reader};
    mcptt_message *message = NULL;
    assert_int_equal(mcptt_message_from_bytes(wire, strlen(wire), &options, &message, NULL),
                     MCPTT_OK);
    return message;
}

#define BODY(content)                                                                              \
    "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params>" content                          \
    "</mcptt-Params></mcpttinfo>"

static const char *what_is_read(mcptt_reader *reader, const char *xml)
{
    mcptt_message *message = read_with(reader, xml);
    const mcptt_error *defect = mcptt_message_defect(message);
    const mcptt_value *first = mcptt_message_info_at(message, 0);
    const char *result = text("%s|%s", defect ? defect->message : "", first ? first->text : "");
    mcptt_message_free(message);
    return result;
}

TEST(a_reader_carries_nothing_from_one_message_to_the_next)
{
    static const char *const bodies[] = {
        BODY("<session-type>chat</session-type>"),
        BODY("\n\n<session-type xmlns:p='urn:p'>private</session-type>"),
        BODY("<p:session-type>chat</p:session-type>"),
        "<?xml version='1.1' standalone='yes'?>" BODY("<mc-org>\xc3\xa9&amp;</mc-org>"),
        "<!DOCTYPE a [<!ENTITY e 'x'>]>" BODY("<mc-org>&e;</mc-org>"),
        BODY("<mc-org>&e;</mc-org>"),
        "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params>",
        "<mcpttinfo><mcptt-Params><mc-org><![CDATA[x]]></mc-org></mcptt-Params></mcpttinfo>"};
    enum {
        COUNT = sizeof bodies / sizeof *bodies
    };
    mcptt_reader *reader = NULL;
    assert_int_equal(mcptt_reader_new(NULL, NULL, NULL), MCPTT_ERROR_ARGUMENT);
    assert_int_equal(mcptt_reader_new(NULL, &reader, NULL), MCPTT_OK);
    assert_text(what_is_read(reader, bodies[0]), "|chat");
    for (size_t first = 0; first < COUNT; first++) {
        for (size_t second = 0; second < COUNT; second++) {
            what_is_read(reader, bodies[first]);
            assert_text(what_is_read(reader, bodies[second]), what_is_read(NULL, bodies[second]));
        }
    }
    for (int i = 0; i < 400; i++) /* more names than a parser is kept for */
        assert_text(what_is_read(reader, text(BODY("<n%0200d>v</n%0200d>"), i, i)), "|v");
    mcptt_reader_free(reader);
    mcptt_reader_free(NULL);
}

TEST(each_departure_from_the_schema_is_told_of_its_own_element)
{
    mcptt_message *message =
        read_with(NULL, BODY("<alert-ind><mcpttBoolean>true</mcpttBoolean></alert-ind>"
                             "<emergency-ind>maybe</emergency-ind><MC-org>x</"
                             "MC-org><request-type>y</request-type>"));
    assert_number(mcptt_message_info_departures(message, "alert-ind"), 0);
    assert_number(mcptt_message_info_departures(message, "emergency-ind"),
                  MCPTT_DEPARTS_IN_ORDER | MCPTT_DEPARTS_IN_WRAPPER | MCPTT_DEPARTS_IN_VALUE);
    assert_number(mcptt_message_info_departures(message, "mc-org"), MCPTT_DEPARTS_IN_NAME);
    assert_number(mcptt_message_info_departures(message, "request-type"), MCPTT_DEPARTS_IN_PLACE);
    assert_number(mcptt_message_info_departures(message, "session-type"), 0);
    assert_number(mcptt_message_info_departures(message, NULL), 0);
    mcptt_message_free(message);
    message = read_with(NULL, "");
    assert_number(mcptt_message_info_departures(message, "alert-ind"), 0);
    mcptt_message_free(message);
}
