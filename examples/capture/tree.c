/* A message as Wireshark and tshark -V print it: a tree in which each line of the message is
 * followed, further in, by its analysis. */
#include <string.h>

#include "capture/pasted.h"

enum {
    STEP = 4
};

static void put(struct pasted *pasted, mcptt_text text)
{
    bytes_add(pasted->source, &pasted->message, text);
}

static void put_line(struct pasted *pasted, mcptt_text text)
{
    put(pasted, text);
    put(pasted, text_from("\r\n"));
}

/* With each written \r\n as a line end. */
static void put_escaped(struct pasted *pasted, mcptt_text text)
{
    while (text.size) {
        size_t size = text_find(text, "\\r\\n");
        put_line(pasted, text_head(text, size));
        text = text_tail(text, size + strlen("\\r\\n"));
    }
}

/* Each tag, attribute and text has a line of its own. */
static void take_xml(struct pasted *pasted, mcptt_text text)
{
    if (pasted->tree.is_in_tag)
        put(pasted, text_from(" "));
    put(pasted, text);
    pasted->tree.is_in_tag =
        (pasted->tree.is_in_tag || text_starts(text, "<")) && !text_ends(text, ">");
}

static void take_body(struct pasted *pasted, mcptt_text text, size_t indent)
{
    size_t field = text_find(text, "): ");
    if (text_is(text, "eXtensible Markup Language")) {
        pasted->tree.place = TREE_XML;
        pasted->tree.xml_indent = indent;
    } else if (text_starts(text, "First boundary: ") || text_starts(text, "Boundary: ") ||
               text_starts(text, "Last boundary: ")) {
        put_escaped(pasted, text_tail(text, text_find(text, ": ") + 2));
    } else if (text_starts(text, "Content-") && text_ends(text, "\\r\\n")) {
        put_escaped(pasted, text);
    } else if (field > 2 && field < text.size && text.data[field - 2] == '(' &&
               text.data[field - 3] == ' ') { /* SDP: "Media Attribute (a): ptime:20" */
        put(pasted, (mcptt_text){text.data + field - 1, 1});
        put(pasted, text_from("="));
        put_line(pasted, text_tail(text, field + strlen("): ")));
    } else if (text_starts(text, "Media Type") ? text_has(text, " bytes)")
                                               : text_starts(text, "Data (")) {
        source_remark(pasted->source, pasted->source->position, "the tree does not show a body");
    }
}

static void end_headers(struct pasted *pasted)
{
    if (pasted->tree.place <= TREE_HEADERS)
        put(pasted, text_from("\r\n"));
    pasted->tree.place = TREE_BODY;
}

bool tree_take(struct pasted *pasted, mcptt_text line)
{
    struct tree *tree = &pasted->tree;
    size_t indent = text_span(line, " ");
    mcptt_text text = text_trim(line);
    if (!tree->place)
        return false;
    bool is_section = text_is(text, "Message Header") || text_is(text, "Message Body");
    if ((indent <= tree->indent && !is_section) || pasted->message.size > LARGEST_MESSAGE) {
        end_headers(pasted);
        message_end(pasted);
        return false;
    }
    if (tree->place == TREE_XML && indent <= tree->xml_indent)
        tree->place = TREE_BODY;
    bool is_header = tree->place == TREE_HEADERS && indent == tree->indent + STEP;
    if (text_has(text_head(text, 16), "[truncated]") && (is_header || tree->place > TREE_HEADERS))
        source_remark(pasted->source, pasted->source->position,
                      "the tree cuts this line short, so it is left out");
    else if (text_is(text, "Message Header") && tree->place == TREE_START)
        tree->place = TREE_HEADERS;
    else if (text_is(text, "Message Body"))
        end_headers(pasted);
    else if (is_header && is_header_line(text))
        put_line(pasted, text);
    else if (tree->place == TREE_XML)
        take_xml(pasted, text);
    else if (tree->place == TREE_BODY)
        take_body(pasted, text, indent);
    return true;
}
