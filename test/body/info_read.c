/* mcptt-info (annex F.1), as other implementations write it. */
#include "message/message.h"
#include "sip/entrances.h"

#define INFO(parameters) with_body(INFO_TYPE, INFO_OF(parameters))
#define PARAMETERS "<mcptt-Params><alert-ind>true</alert-ind></mcptt-Params>"

TEST(a_boolean_is_read_wrapped_or_bare_and_in_any_spelling)
{
    static const char *const cases[][2] = {
        {"<mcpttBoolean>true</mcpttBoolean>", "=true"},
        {"\n <mcpttBoolean> 0 </mcpttBoolean>\n", "=false"},
        {"true", "=true"},
        {" TRUE ", "=true"},
        {" 1 ", "=true"},
        {"False", "=false"},
        {"<!-- c -->t<![CDATA[r]]>&#117;<?p?>e", "=true"},
        {"yes", " unreadable"},
        {"", " unreadable"},
        {"<other>true</other>", " unreadable"},
        {"<EncryptedData xmlns='http://www.w3.org/2001/04/xmlenc#'/>", " encrypted"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const char *body = text(INFO_OF("<emergency-ind>%s</emergency-ind>"), cases[i][0]);
        assert_read(ALL, with_body(INFO_TYPE, body), "info", text("emergency-ind%s", cases[i][1]));
    }
    assert_read(ALL, INFO("<broadcast-ind>true</broadcast-ind>"), "info", "broadcast-ind=true");
    assert_read(ALL, INFO("<alert-ind type='Encrypted'>1</alert-ind>"), "info",
                "alert-ind encrypted");
}

TEST(an_identity_is_read_wrapped_or_bare_and_of_any_scheme)
{
    assert_read(
        ALL,
        INFO("<mcptt-request-uri type='Normal'><mcpttURI>tel:g1</mcpttURI></mcptt-request-uri>"
             "<mcptt-calling-user-id><mcpttURI>sip:a@h</mcpttURI></mcptt-calling-user-id>"
             "<mcptt-calling-group-id> grp:x </mcptt-calling-group-id><originated-by/>"),
        "info",
        "mcptt-request-uri='tel:g1'|mcptt-calling-user-id='sip:a@h'|"
        "mcptt-calling-group-id='grp:x'|originated-by unreadable");
    static const char *const clients[] = {"<mcpttString>urn:uuid:1</mcpttString>", "urn:uuid:1",
                                          "<mcpttURI>urn:uuid:1</mcpttURI>"};
    for (size_t i = 0; i < LENGTH(clients); i++)
        assert_read(ALL,
                    with_body(INFO_TYPE,
                              text(INFO_OF("<mcptt-client-id>%s</mcptt-client-id>"), clients[i])),
                    "info", "mcptt-client-id='urn:uuid:1'");
}

TEST(the_namespace_and_the_declaration_are_optional)
{
    static const char *const documents[] = {
        "<mcpttinfo>" PARAMETERS "</mcpttinfo>",
        "<?xml version='1.0'?><mcpttinfo>" PARAMETERS "</mcpttinfo>",
        "\r\n\r\n<?xml version='1.0' encoding='utf-8'?><!-- c --><mcpttinfo "
        "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' "
        "xmlns='urn:3gpp:ns:mcpttInfo:1.0'>" PARAMETERS "</mcpttinfo>\r\n",
        "<mi:mcpttinfo xmlns:mi='urn:3gpp:ns:mcpttInfo:1.0'><mi:mcptt-Params><mi:alert-ind>"
        "<mi:mcpttBoolean>1</mi:mcpttBoolean></mi:alert-ind></mi:mcptt-Params></mi:mcpttinfo>"};
    for (size_t i = 0; i < LENGTH(documents); i++)
        assert_read(ALL, with_body(INFO_TYPE, documents[i]), "info", "alert-ind=true");
}

TEST(elements_in_any_order_come_out_in_the_schemas)
{
    assert_read(ALL,
                INFO("<alert-ind-rcvd>true</alert-ind-rcvd><mcptt-client-id>c</mcptt-client-id>"
                     "<alert-ind>false</alert-ind><Emergency-Ind>true</Emergency-Ind>"),
                "info",
                "emergency-ind=true|alert-ind=false|mcptt-client-id='c'|alert-ind-rcvd=true");
}

TEST(a_repeated_element_must_agree_with_itself)
{
    assert_read(ALL, INFO("<alert-ind>false</alert-ind><alert-ind>0</alert-ind>"), "info",
                "alert-ind=false");
    assert_outcome(ALL, INFO("<alert-ind>false</alert-ind><alert-ind>true</alert-ind>"),
                   "400 mcptt-info body: <alert-ind> stands twice");
    assert_outcome(ALL, INFO("</mcptt-Params><mcptt-Params>"),
                   "400 mcptt-info body: <mcptt-Params> stands twice");
}

TEST(extensions_are_read_in_any_ext_or_beside_it)
{
    assert_read(ALL,
                INFO("<criteria>a</criteria><mc-org>o</mc-org><anyExt><flag><mcpttBoolean>1"
                     "</mcpttBoolean></flag><tree><leaf/></tree></anyExt>"),
                "info", "mc-org='o'|criteria='a'|flag=true");
}

TEST(a_foreign_or_misplaced_element_does_not_raise_an_emergency)
{
    assert_read(ALL,
                INFO("<emergency-ind xmlns='urn:other'>true</emergency-ind>"
                     "<anyExt><emergency-ind>true</emergency-ind></anyExt>"),
                "info", "");
}

TEST(absent_is_neither_true_nor_false)
{
    const mcptt_message *message = clean_message(INFO("<alert-ind>false</alert-ind>"));
    assert_true(info_is(&message->info, I_ALERT, false));
    assert_false(info_is(&message->info, I_EMERGENCY, false));
    assert_text(mcptt_message_info(message, "alert-ind")->text, "false");
    assert_null(mcptt_message_info(message, "emergency-ind"));
    assert_number(info_call_type(&message->info), MCPTT_CALL_NONE);
    assert_number(info_priority(&message->info), MCPTT_PRIORITY_NORMAL);
    assert_read(ALL, with_body(INFO_TYPE, "<mcpttinfo/>"), "info", "");
    assert_read(ALL, with_body("application/sdp", SDP_HEAD), "info", "");
}

TEST(the_call_type_and_the_highest_priority_are_named)
{
    struct info info = clean_message(INFO("<session-type>Chat</session-type>"
                                          "<imminentperil-ind>1</imminentperil-ind>"))
                           ->info;
    assert_text(mcptt_call_type_name(info_call_type(&info)), "chat");
    assert_number(info_priority(&info), MCPTT_PRIORITY_IMMINENT_PERIL);
    info_set_flag(&info, I_EMERGENCY, true);
    assert_number(info_priority(&info), MCPTT_PRIORITY_EMERGENCY);
}

TEST(xml_that_is_not_well_formed_is_400_with_its_line)
{
    static const char *const cases[][2] = {
        {"<mcpttinfo>\n" PARAMETERS "\n</mcptt-info>", ", line 3: Opening and ending tag mismatch"},
        {"<mcpttinfo>" PARAMETERS, ", line 1: "},
        {"<mcpttinfo><p:a/></mcpttinfo>", ", line 1: Namespace prefix p"},
        {"<mcpttinfo>&unknown;</mcpttinfo>", ", line 1: Entity 'unknown'"},
        {"<mcpttinfo/><mcpttinfo/>", ", line 1: Extra content"},
        {"<mcpttinfo xmlns='urn:other'/>", ": the root must be <mcpttinfo>"},
        {"{}", ": it is not XML"},
    };
    for (size_t i = 0; i < LENGTH(cases); i++)
        assert_outcome(ALL, with_body(INFO_TYPE, cases[i][0]),
                       text("400 mcptt-info body%s", cases[i][1]));
}
