/* Other implementations' messages, which are not part of the project. What each should hold is
 * found here by other means: by searching its text, and with libxml2's XPath. */
#define _POSIX_C_SOURCE 200809L
#include "sip/entrances.h"

#include <glob.h>
#include <stdio.h>

static const char *content_of(const char *path)
{
    enum {
        ROOM = 1 << 16
    };
    char *content = zeroed(ROOM);
    FILE *file = fopen(path, "rb");
    assert_true(file && fread(content, 1, ROOM, file) < ROOM && !fclose(file));
    return content;
}

static const char *document_in(const char *wire, const char *root)
{
    const char *close = text("</%s>", root);
    const char *start = strstr(wire, text("<%s", root));
    return start ? string_of(slice_between(start, strstr(start, close) + strlen(close)))
                 : "<none/>";
}

static void check_info(const mcptt_message *message, const char *xml)
{
    size_t count = 0;
    for (const mcptt_value *value; (value = mcptt_message_info_at(message, count)); count++)
        assert_text(value->text, xpath(xml, text("normalize-space(//%s)", value->name)));
    /* MCOP repeats an element. */
    assert_text(text("%zu", count),
                xpath(xml, "count(//mcptt-Params/*[not(self::anyExt)]"
                           "[name() != name(preceding-sibling::*[1])] | //anyExt/*)"));
}

static void check_media(const mcptt_message *message, const char *wire)
{
    size_t count = 0;
    for (const char *line = wire; (line = strstr(line + 1, "\nm=")); count++) {
        const mcptt_stream *s = mcptt_message_stream_at(message, count);
        assert_non_null(s);
        assert_contains(text("%.*s", (int)strcspn(line + 1, "\r\n"), line + 1),
                        text("m=%s %u %s %s", string_of(s->type), s->port, string_of(s->transport),
                             string_of(s->formats)));
        assert_contains(wire, text("c=IN IP4 %s", string_of(s->address)));
    }
    assert_null(mcptt_message_stream_at(message, count));
}

static void check(const mcptt_message *message, const char *wire)
{
    const char *uri = mcptt_message_request_uri(message);
    const char *start = uri ? text("%s %s ", mcptt_message_method(message), uri)
                            : text("SIP/2.0 %u ", mcptt_message_status(message));
    assert_text(text("%.*s", (int)strlen(start), wire), start);
    check_info(message, document_in(wire, "mcpttinfo"));
    check_media(message, wire);
    assert_text(mcptt_message_list_entry_at(message, 0),
                xpath(document_in(wire, "resource-lists"), "//entry/@uri"));
    const mcptt_roster_entry *user = mcptt_message_roster_at(message, 0);
    assert_text(user ? user->user : NULL,
                xpath(document_in(wire, "conference-info"), "//user/@entity"));
}

TEST(all_traffic_is_read_alike_at_every_entrance)
{
    glob_t files;
    if (glob(SOURCE_ROOT "/../shared/traffic/*.sip", 0, NULL, &files) ||
        glob(SOURCE_ROOT "/../shared/captures/*.sip", GLOB_APPEND, NULL, &files))
        skip();
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *wire = content_of(files.gl_pathv[i]);
        print_message("%s\n", strrchr(files.gl_pathv[i], '/') + 1);
        assert_read(ALL, slice_of(wire), "media", held(clean_message(slice_of(wire)), "media"));
        for (unsigned by = BYTES; by <= OSIP; by *= 2)
            check(enter_by(by, slice_of(wire), NULL, NULL), wire);
    }
    globfree(&files);
}
