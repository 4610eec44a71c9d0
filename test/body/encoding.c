/* The encodings of XML bodies (RFC 7303 3), and what a document must not make libxml2 do. */
#define _POSIX_C_SOURCE 200809L
#include "sip/entrances.h"

#include <libxml/parser.h>

/* A host may still use the global switches that libxml2 has deprecated. */
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define DECLARED(name) "<?xml version='1.0' encoding = \"" name "\"?>"
#define IN_UTF8 INFO_OF("<mc-org>Z\xc3\xbcrich</mc-org>")
#define IN_LATIN1 INFO_OF("<mc-org>Z\xfcrich</mc-org>")
#define NAME_READ "mc-org='Z\xc3\xbcrich'"

/* From ISO-8859-1, in which \1 stands for the byte-order mark and \2\3 for U+1F692. */
static slice utf16(const char *latin1, bool big_endian)
{
    static const uint16_t special[] = {0, 0xfeff, 0xd83d, 0xde92};
    struct buffer out = buffer_new(new_arena(), 0);
    for (const unsigned char *c = (const unsigned char *)latin1; *c; c++) {
        unsigned unit = *c < LENGTH(special) ? special[*c] : *c;
        put_char(&out, (char)(big_endian ? unit >> 8 : unit));
        put_char(&out, (char)(big_endian ? unit : unit >> 8));
    }
    return buffer_text(&out);
}

static void assert_name_is_read(const char *charset, slice body)
{
    const char *type = text(INFO_TYPE "%s", charset);
    slice head = slice_of(text("--b\r\nContent-Type: %s\r\n\r\n", type));
    assert_read(ALL, with_bytes(type, body), "info", NAME_READ);
    assert_read(
        ALL,
        with_bytes("multipart/mixed;boundary=b", join(new_arena(), head, body, S("\r\n--b--"))),
        "info", NAME_READ);
}

TEST(utf8_is_read_with_or_without_a_byte_order_mark)
{
    assert_name_is_read("", S(IN_UTF8));
    assert_name_is_read("", S("\xef\xbb\xbf" DECLARED("UTF-8") IN_UTF8));
    assert_name_is_read("", S("\r\n\xef\xbb\xbf\r\n" DECLARED("UTF-8") IN_UTF8));
    assert_name_is_read("", S(DECLARED("UTF-16") IN_UTF8)); /* converted, but not relabelled */
}

TEST(utf16_is_read_in_both_byte_orders)
{
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        assert_name_is_read("", utf16("\1" DECLARED("UTF-16") IN_LATIN1 "\r\n", big_endian));
        assert_name_is_read(";charset=utf-16", utf16(IN_LATIN1, big_endian));
        assert_read(ALL, with_bytes(INFO_TYPE, utf16(INFO_OF("<mc-org>\2\3</mc-org>"), big_endian)),
                    "info", "mc-org='\xf0\x9f\x9a\x92'");
        assert_outcome(ALL, with_bytes(INFO_TYPE, utf16(INFO_OF("\2"), big_endian)),
                       "400 mcptt-info body, line 1");
    }
}

TEST(the_mark_outranks_the_charset_and_that_the_declaration)
{
    assert_name_is_read("", S(DECLARED("iso-8859-1") IN_LATIN1));
    assert_name_is_read(";charset=\"ISO-8859-1\"", S(DECLARED("UTF-8") IN_LATIN1));
    assert_name_is_read(";charset=ISO-8859-1", S("\xef\xbb\xbf" IN_UTF8));
}

TEST(another_encoding_is_refused_by_name_unless_the_text_is_ascii)
{
    assert_outcome(ALL, with_body(INFO_TYPE, DECLARED("Shift_JIS") IN_LATIN1),
                   "415 mcptt-info body: the encoding \"Shift_JIS\" is not supported");
    assert_outcome(ALL, with_body(INFO_TYPE, DECLARED("US-ASCII") INFO_OF("")), "ok");
    assert_outcome(ALL, with_body(INFO_TYPE, IN_LATIN1),
                   "400 mcptt-info body, line 1: In"); /* the wording is libxml2's */
}

static int host_calls;

static xmlParserInputPtr host_loader(const char *url, const char *id, xmlParserCtxtPtr parser)
{
    (void)id;
    host_calls++;
    return xmlNoNetExternalEntityLoader(url, NULL, parser);
}

static void remove_file(void *path)
{
    remove(path);
}

TEST(a_doctype_is_refused_and_nothing_is_loaded_whatever_the_host_has_switched_on)
{
    char *path = text("/tmp/mcptt-entity-XXXXXX");
    int file = mkstemp(path);
    assert_true(file >= 0 && write(file, "secret", 6) == 6 && !close(file));
    until_test_ends(path, remove_file);
    const char *const documents[] = {
        text("<!DOCTYPE a [<!ENTITY e SYSTEM '%s'>]>" INFO_OF("<mc-org>&e;</mc-org>"), path),
        text("<!DOCTYPE a [<!ENTITY %% e SYSTEM '%s'>%%e;]>" INFO_OF(""), path),
        text("<!DOCTYPE a SYSTEM '%s'>" INFO_OF(""), path),
        "<!DOCTYPE a [<!ENTITY e 'inner'>]>" INFO_OF("<mc-org>&e;</mc-org>")};
    xmlExternalEntityLoader usual = xmlGetExternalEntityLoader();
    xmlSetExternalEntityLoader(host_loader);
    int was = xmlSubstituteEntitiesDefault(1);

    for (size_t i = 0; i < LENGTH(documents); i++)
        assert_outcome(ALL, with_body(INFO_TYPE, documents[i]),
                       "400 mcptt-info body: a DOCTYPE is not allowed");
    assert_number(host_calls, 0);

    /* The host's own parsing does load it, so the count above could have risen. */
    xmlFreeDoc(xmlReadDoc((const xmlChar *)documents[0], NULL, NULL, XML_PARSE_NOENT));
    assert_number(host_calls, 1);
    xmlSubstituteEntitiesDefault(was);
    xmlSetExternalEntityLoader(usual);
}

TEST(nothing_is_printed)
{
    const slice bodies[] = {S("<a><b></a>"),
                            S("<p:a xmlns='relative'/>"),
                            S("<?xml version='9.9'?><a xml:space='x'/>"),
                            S(DECLARED("Shift_JIS") "<a>\x81</a>"),
                            S(DECLARED("none-such") "<a/>"),
                            S("<a>\xff\xfe</a>"),
                            S("\xff\xfe<\0\0\xd8>"),
                            S("<!DOCTYPE a SYSTEM 'absent'><a/>"),
                            S("Lo\xa7\x94")};
    FILE *output = tmpfile();
    size_t defects = 0;
    fflush(NULL);
    int saved[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    dup2(fileno(output), STDOUT_FILENO);
    dup2(fileno(output), STDERR_FILENO);
    for (unsigned by = BYTES; by <= OSIP; by *= 2)
        for (size_t i = 0; i < LENGTH(bodies); i++)
            defects += outcome(by, with_bytes(INFO_TYPE, bodies[i]), NULL)[0] == '4';
    fflush(NULL);
    for (int i = 0; i < 2; i++) {
        dup2(saved[i], STDOUT_FILENO + i);
        close(saved[i]);
    }
    off_t printed = lseek(fileno(output), 0, SEEK_END);
    fclose(output);
    assert_number(printed, 0);
    assert_number(defects, 3 * LENGTH(bodies));
}
