/* A message, through the entrance that --via names. */
#include "command.h"

#include <ctype.h>
#include <mcptt/osip.h>
#include <osipparser2/osip_parser.h>
#include <stdlib.h>
#include <string.h>

bool entrance_read(const char *via, bool *through_osip)
{
    *through_osip = via && strcmp(via, "osip") == 0;
    return !via || *through_osip || strcmp(via, "bytes") == 0 ||
           complain("--via takes osip or bytes, not \"%s\"", via);
}

static mcptt_text without_leading_space(mcptt_text text)
{
    while (text.size && isspace((unsigned char)text.data[0]))
        text = (mcptt_text){text.data + 1, text.size - 1};
    return text;
}

static size_t size_without_space(mcptt_text text)
{
    text = without_leading_space(text);
    while (text.size && isspace((unsigned char)text.data[text.size - 1]))
        text.size--;
    return text.size;
}

static bool has_bare_line_feed(mcptt_text text)
{
    for (size_t i = 1; i < size_without_space(text); i++)
        if (text.data[i] == '\n' && text.data[i - 1] != '\r')
            return true;
    return false;
}

/* osip2 gives its reason only to its trace, which goes to standard output unless it is taken. */
static char osip_complaint[120];

static void __attribute__((format(printf, 4, 0)))
keep_complaint(const char *file, int line, osip_trace_level_t level, const char *format,
               va_list arguments)
{
    (void)file;
    (void)line;
    (void)level;
    if (*osip_complaint)
        return;
    vsnprintf(osip_complaint, sizeof osip_complaint, format, arguments);
    osip_complaint[strcspn(osip_complaint, "\r\n")] = '\0';
}

static size_t media_type_size(mcptt_text type)
{
    return size_without_space(text_cut(&type, ";"));
}

/* osip2 cuts or drops some bodies without a word. */
static bool have_same_bodies(const mcptt_message *one, const mcptt_message *other)
{
    for (size_t i = 0;; i++) {
        const mcptt_part *a = mcptt_message_part_at(one, i);
        const mcptt_part *b = mcptt_message_part_at(other, i);
        if (!a || !b)
            return a == b;
        if (size_without_space(a->content) != size_without_space(b->content) ||
            media_type_size(a->content_type) != media_type_size(b->content_type))
            return false;
    }
}

static bool have_same_defect(const mcptt_message *one, const mcptt_message *other)
{
    const mcptt_error *a = mcptt_message_defect(one);
    const mcptt_error *b = mcptt_message_defect(other);
    return a && b && strcmp(a->message, b->message) == 0;
}

static void blame_osip(const char *deed, mcptt_text bytes, const mcptt_message *direct,
                       mcptt_error *error)
{
    const mcptt_error *defect = mcptt_message_defect(direct);
    const char *cause = *osip_complaint ? osip_complaint : "its body is not as osip2 needs it";
    if (has_bare_line_feed(bytes))
        cause = "lines end in a bare LF, not CRLF";
    if (defect)
        host_fail(error, "osip2 %s the message: %s", deed, defect->message);
    else
        host_fail(error, "osip2 %s the message: %s; --via bytes reads it", deed, cause);
}

/* `direct` is the same message from the bytes entrance. It serves only to catch and explain a
 * failure. */
static mcptt_message *read_through_osip(mcptt_text bytes, const mcptt_message *direct,
                                        mcptt_error *error)
{
    osip_message_t *osip = NULL;
    mcptt_message *message = NULL;
    osip_trace_initialize_func(OSIP_WARNING, keep_complaint);
    static bool is_ready;
    if (!is_ready)
        parser_init();
    is_ready = true;
    *osip_complaint = '\0';
    bytes = without_leading_space(text_without_mark(bytes));
    if (osip_message_init(&osip) != OSIP_SUCCESS) {
        host_no_memory(error);
    } else if (osip_message_parse(osip, bytes.data, bytes.size) != OSIP_SUCCESS) {
        blame_osip("refuses", bytes, direct, error);
    } else if (!mcptt_message_from_osip(osip, NULL, &message, error) &&
               !have_same_bodies(message, direct) && !have_same_defect(message, direct)) {
        blame_osip("misreads", bytes, direct, error);
        mcptt_message_free(message);
        message = NULL;
    }
    osip_message_free(osip);
    return message;
}

mcptt_message *message_read(const char *path, mcptt_text bytes, bool through_osip)
{
    mcptt_error error;
    mcptt_message *message = NULL;
    if (!mcptt_message_from_bytes(bytes.data, bytes.size, NULL, &message, &error) && through_osip) {
        mcptt_message *direct = message;
        message = read_through_osip(bytes, direct, &error);
        mcptt_message_free(direct);
    }
    if (!message)
        complain_of_file(path, error.message);
    return message;
}

bool looks_like_xml(mcptt_text bytes)
{
    if (text_is_utf16(bytes))
        return bytes.size >= 4 && memchr(bytes.data, '<', 4);
    bytes = without_leading_space(text_without_mark(bytes));
    return bytes.size && bytes.data[0] == '<';
}
