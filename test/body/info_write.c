/* mcptt-info is written in one form (annex F.1), and what is not understood is carried on. */
#include "body/info.h"
#include "message/message.h"
#include "sip/entrances.h"

#define HOSTILE "</mc-org><a b=\"&amp;\"/>]]>\t\r\nx"

static const char *written(const struct info *info)
{
    const char *xml = info_write(new_arena(), info).data;
    assert_text(is_valid_info(xml) ? NULL : xml, NULL);
    assert_outcome(ALL, with_body(INFO_TYPE, xml), "ok");
    return xml;
}

static const char *rewritten(const char *xml)
{
    return written(&clean_message(with_body(INFO_TYPE, xml))->info);
}

TEST(a_dialect_is_rewritten_with_namespace_order_and_wrappers)
{
    assert_text(
        rewritten("<mcpttinfo><mcptt-Params><mcptt-client-id>c</mcptt-client-id>"
                  "<broadcast-ind><mcpttBoolean>0</mcpttBoolean></broadcast-ind>"
                  "<alert-ind> TRUE </alert-ind><alert-ind>1</alert-ind>"
                  "<mcptt-request-uri>sip:a@h</mcptt-request-uri></mcptt-Params></mcpttinfo>"),
        XML_DECLARATION
        "<mcpttinfo xmlns=\"urn:3gpp:ns:mcpttInfo:1.0\">\r\n<mcptt-Params>\r\n"
        "<mcptt-request-uri type=\"Normal\"><mcpttURI>sip:a@h</mcpttURI></mcptt-request-uri>\r\n"
        "<alert-ind type=\"Normal\"><mcpttBoolean>true</mcpttBoolean></alert-ind>\r\n"
        "<broadcast-ind>false</broadcast-ind>\r\n"
        "<mcptt-client-id type=\"Normal\"><mcpttString>c</mcpttString></mcptt-client-id>\r\n"
        "</mcptt-Params>\r\n</mcpttinfo>\r\n");
}

TEST(a_body_with_every_element_passes_the_schema)
{
    if (!has_info_schema())
        skip();
    static const char *const enumerated[I_COUNT] = {
        [I_REQUEST_TYPE] = "functional-alias-status-determination",
        [I_RESPONSE_TYPE] = "private-call-call-back-response",
        [I_AMBIENT_TYPE] = "local-init",
        [I_RELEASE_REASON] = "not selected for call"};
    struct info info = {0};
    for (enum info_field field = 0; field < I_COUNT; field++) {
        enum info_form form = info_schema[field].form;
        if (form == AS_BOOLEAN || form == AS_BARE_BOOLEAN)
            info_set_flag(&info, field, true);
        else if (form != AS_OPAQUE)
            info_set(&info, field, slice_of(enumerated[field] ? enumerated[field] : "sip:a@h"));
    }
    assert_text(xpath(written(&info), "count(//mcptt-Params/*)"), text("%d", I_FIRST_EXTENSION));
    assert_text(xpath(written(&info), "count(//anyExt/*)"),
                text("%d", I_COUNT - I_FIRST_EXTENSION));
    assert_false(is_valid_info(INFO_OF("<alert-ind>true</alert-ind>")));
}

TEST(unknown_content_is_carried_on_where_the_schema_allows_it)
{
    const char *xml = rewritten(
        "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0' xmlns:v='urn:v' v:a='1&amp;2'><top/>"
        "<mcptt-Params v:b='2'><anyExt><first>1</first></anyExt><loose c='3'>x<y/>z</loose>"
        "<v:own><w xmlns='urn:w'><none xmlns=''/></w></v:own><alert-ind v:d='4'>1</alert-ind>"
        "<anyExt><second/></anyExt></mcptt-Params><v:last/></mcpttinfo>");
    assert_text(xpath(xml, "concat(/*/@*, /*/*/@*, //loose/@c, //alert-ind/@*[1])"), "1&2234");
    assert_text(xpath(xml, "count(//mcptt-Params/anyExt/*)"), "3");
    assert_text(xpath(xml, "//mcptt-Params/anyExt/loose"), "xz");
    assert_text(xpath(xml, "count(/mcpttinfo/last | /mcpttinfo/anyExt/top)"), "2");
    assert_contains(xml, "<v:own><w xmlns=\"urn:w\"><none xmlns=\"\"></none></w></v:own>");
    assert_text(rewritten(xml), xml);
}

/* The schemas of later releases differ here, so these bodies are not validated. */
TEST(the_associated_group_and_the_partner_id_keep_the_form_and_place_in_which_they_came)
{
    const char *bare = INFO_OF(
        "<associated-group-id>sip:a&amp;@x</associated-group-id>"
        "<partner-mcptt-id type='Normal'><mcpttURI>sip:p@x</mcpttURI></partner-mcptt-id><loose/>");
    const char *xml =
        info_write(new_arena(), &clean_message(with_body(INFO_TYPE, bare))->info).data;
    assert_contains(xml, "<associated-group-id>sip:a&amp;@x</associated-group-id>");
    assert_text(xpath(xml, "//mcptt-Params/partner-mcptt-id/mcpttURI"), "sip:p@x");
    assert_text(xpath(xml, "count(//anyExt/*)"), "1");

    xml = rewritten(INFO_OF(
        "<associated-group-id type='Normal'><mcpttURI>sip:a@x</mcpttURI></associated-group-id>"
        "<anyExt><partner-mcptt-id "
        "type='Normal'><mcpttURI>sip:p@x</mcpttURI></partner-mcptt-id></anyExt>"));
    assert_text(xpath(xml, "//associated-group-id/mcpttURI"), "sip:a@x");
    assert_text(xpath(xml, "//anyExt/partner-mcptt-id"), "sip:p@x");
}

TEST(an_encrypted_value_passes_through)
{
    const char *xml = rewritten(
        INFO_OF("<mcptt-request-uri type='Encrypted'><e:EncryptedData xmlns:e='urn:e'>QUJD"
                "</e:EncryptedData></mcptt-request-uri>"));
    assert_text(xpath(xml, "//mcptt-request-uri[@type='Encrypted']/EncryptedData"), "QUJD");
}

TEST(a_prefixed_document_keeps_the_meaning_of_its_default_namespace)
{
    assert_contains(rewritten("<m:mcpttinfo xmlns:m='urn:3gpp:ns:mcpttInfo:1.0' xmlns='urn:v'>"
                              "<m:mcptt-Params><alert-ind/></m:mcptt-Params></m:mcpttinfo>"),
                    "<alert-ind xmlns=\"urn:v\">");
}

TEST(text_stays_text)
{
    struct info info = {0};
    info_set(&info, I_ORGANIZATION, S(HOSTILE));
    assert_text(xpath(written(&info), "//mc-org"), HOSTILE);
    info_set(&info, I_ORGANIZATION, S("\xc3\xa9\x01\xff\xf0\x9f\x9a\x92\xc3"));
    assert_text(xpath(written(&info), "//mc-org"),
                "\xc3\xa9\xef\xbf\xbd\xef\xbf\xbd\xf0\x9f\x9a\x92\xef\xbf\xbd");
}

TEST(a_template_gives_what_writing_each_body_would)
{
    struct info info = {0};
    info_set_call_type(&info, MCPTT_CALL_PRIVATE);
    info_set_flag(&info, I_EMERGENCY, false);
    struct buffer out = buffer_new(new_arena(), 0);
    struct info_template template = info_template(out.arena, &info);
    info_fill(&out, &template, S("sip:first@h"), NO_TEXT);
    info_set(&info, I_REQUEST_URI, S("sip:a&b@h"));
    assert_slice(info_fill(&out, &template, S("sip:a&b@h"), NO_TEXT), written(&info));
}
