/* Finding elements, reading their values, and saying what was not used. */
#include "base/uri.h"
#include "base/words.h"
#include "document/document.h"

enum {
    MAX_NOTES = 200,
    MAX_URI = 1023
};

static const struct xml_node *take_from(const struct xml_node *node, slice name)
{
    while (node && !slice_equal(node->name, name))
        node = node->next;
    if (node)
        ((struct xml_node *)node)->is_used = true;
    return node;
}

const struct xml_node *take_child(const struct xml_node *parent, const char *name)
{
    return take_from(parent ? parent->children : NULL, slice_of(name));
}

const struct xml_node *take_next(const struct xml_node *node)
{
    return take_from(node->next, node->name);
}

static const struct xml_node *take_steps(const struct xml_node *parent, slice path)
{
    if (!parent || !path.size)
        return parent;
    slice name = slice_cut(&path, '/');
    const struct xml_node *found = NULL;
    for (const struct xml_node *step = take_from(parent->children, name); step;
         step = take_next(step))
        if ((found = take_steps(step, path)))
            break;
    return found;
}

const struct xml_node *take_path(const struct xml_node *parent, const char *path)
{
    return take_steps(parent, slice_of(path));
}

const struct xml_node *take_whole(const struct xml_node *node)
{
    if (!node)
        return NULL;
    ((struct xml_node *)node)->is_used = true;
    EACH_CHILD (child, node)
        take_whole(child);
    return node;
}

void reject_at(mcptt_document *document, const struct xml_node *node, const char *fault)
{
    arena_fail(document->arena, MCPTT_ERROR_SYNTAX, "line %u: <%.*s> %s", (unsigned)node->line,
               SHOW(node->name), fault);
}

static void add_note(mcptt_document *document, const struct xml_node *node, const char *text,
                     bool is_warning)
{
    mcptt_document_note *note = ARENA_NEW(document->arena, mcptt_document_note);
    *note = (mcptt_document_note){arena_string(document->arena, slice_of(text)), node->line,
                                  is_warning};
    if (document->notes.count == MAX_NOTES)
        note->text = "further notes are left out";
    list_add(document->arena, &document->notes, note);
}

void warn_at(mcptt_document *document, const struct xml_node *node, const char *format, ...)
{
    mcptt_error sentence;
    va_list arguments;
    va_start(arguments, format);
    error_write(&sentence, MCPTT_OK, format, arguments);
    va_end(arguments);
    if (document->notes.count <= MAX_NOTES)
        add_note(document, node, sentence.message, true);
}

static void note_unused_in(mcptt_document *document, const struct xml_node *parent, slice *named)
{
    EACH_CHILD (node, parent) {
        mcptt_error sentence;
        if (node->is_used) {
            note_unused_in(document, node, named);
        } else if (document->notes.count <= MAX_NOTES &&
                   words_add(
                       document->arena, named,
                       (slice){node->name.data, node->name.size < 60 ? node->name.size : 60})) {
            error_set(&sentence, MCPTT_OK, "<%.*s> is ignored", SHOW(node->name));
            add_note(document, node, sentence.message, false);
        }
    }
}

void note_unused(mcptt_document *document, const struct xml_node *root)
{
    note_unused_in(document, root, &NO_TEXT);
}

bool boolean_in(mcptt_document *document, const struct xml_node *node, bool otherwise)
{
    slice text = xml_text(node);
    if (node && !xml_is_true(text) && !slice_same(text, S("false")) && !slice_equal(text, S("0")))
        reject_at(document, node, "must be true or false");
    return node ? xml_is_true(text) : otherwise;
}

uint32_t number_in(mcptt_document *document, const struct xml_node *node, uint32_t highest)
{
    uint32_t number = 0;
    if (node && !slice_number(xml_text(node), &number))
        reject_at(document, node, "must be a whole number");
    if (node && number > highest)
        reject_at(document, node, "is too large");
    return number;
}

static uint32_t unit_seconds(char unit, bool is_time)
{
    if (is_time)
        return unit == 'H' ? 3600 : unit == 'M' ? 60 : unit == 'S';
    return unit == 'Y' ? 365 * 86400 : unit == 'M' ? 30 * 86400 : unit == 'D' ? 86400 : 0;
}

/* An xs:duration. A part of a second counts as a whole one, so that no limit becomes none. */
uint32_t seconds_in(mcptt_document *document, const struct xml_node *node)
{
    slice rest = slice_skip(xml_text(node), 1);
    bool is_valid = slice_starts(xml_text(node), S("P")) && rest.size;
    bool is_time = false;
    uint64_t total = 0;
    while (is_valid && rest.size && total <= UINT32_MAX) {
        size_t start = !is_time && rest.data[0] == 'T';
        size_t end = start;
        is_time |= start;
        while (end < rest.size && (is_digit(rest.data[end]) || rest.data[end] == '.'))
            end++;
        slice fraction = {rest.data + start, end - start};
        uint32_t unit = end < rest.size ? unit_seconds(rest.data[end], is_time) : 0;
        uint32_t whole = 0;
        uint32_t part = 0;
        is_valid = unit && slice_number(slice_cut(&fraction, '.'), &whole) &&
                   (!fraction.size || (unit == 1 && slice_number(fraction, &part)));
        total += (uint64_t)whole * unit + (part > 0);
        rest = slice_skip(rest, end + 1);
    }
    if (node && (!is_valid || total > UINT32_MAX))
        reject_at(document, node, "must be a duration such as PT30S, of less than 136 years");
    return (uint32_t)total;
}

const char *checked_uri(mcptt_document *document, const struct xml_node *node, slice text)
{
    if (text.size <= MAX_URI && uri_is_valid(text))
        return arena_string(document->arena, uri_identity(document->arena, text));
    warn_at(document, node, "\"%.*s\" is not a URI, and is left out", SHOW(text));
    return NULL;
}

const char *entry_uri(mcptt_document *document, const struct xml_node *entry)
{
    const struct xml_node *uri = take_child(entry, "uri-entry");
    return entry ? checked_uri(document, uri ? uri : entry, xml_text(uri)) : NULL;
}
