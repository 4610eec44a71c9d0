#include "protect/parts.h"

slice media_type_of(const mcptt_part *part)
{
    slice rest = part->content_type;
    return slice_trim(slice_cut(&rest, ';'));
}

bool part_has_type(const mcptt_part *part, slice type)
{
    return slice_same(media_type_of(part), type);
}

bool part_is_xml(const mcptt_part *part)
{
    slice type = media_type_of(part);
    slice end = type.size > 4 ? slice_skip(type, type.size - 4) : NO_TEXT;
    return (slice_same(end, S("+xml")) || slice_same(end, S("/xml"))) &&
           !slice_same(type, S(SIGNATURES_TYPE));
}

bool part_needs_signature(const mcptt_part *part)
{
    static const slice listed[] = {
        STATIC_S(INFO_TYPE),
        STATIC_S(SETTINGS_TYPE),
        STATIC_S(LIST_TYPE),
        STATIC_S("application/vnd.3gpp.mcptt-mbms-usage-info+xml"),
        STATIC_S("application/vnd.3gpp.mcptt-mbs-usage-info+xml"),
        STATIC_S("application/vnd.3gpp.mcptt-location-info+xml"),
        STATIC_S("application/vnd.3gpp.mcptt-affiliation-command+xml"),
        STATIC_S("application/vnd.3gpp.mcptt-floor-request+xml"),
        STATIC_S("application/conference-info+xml"),
        STATIC_S("application/pidf+xml"),
        STATIC_S("application/xcap-diff+xml"),
    };
    for (size_t i = 0; i < COUNT_OF(listed); i++)
        if (part_has_type(part, listed[i]))
            return true;
    return false;
}

static bool type_starts(const mcptt_part *part, slice start)
{
    slice type = media_type_of(part);
    return type.size > start.size && slice_same((slice){type.data, start.size}, start);
}

bool part_is_of_other_service(const mcptt_part *part)
{
    return type_starts(part, S("application/vnd.3gpp.mcdata")) ||
           type_starts(part, S("application/vnd.3gpp.mcvideo"));
}

slice content_id_of(const mcptt_part *part)
{
    slice id = slice_trim(part->content_id);
    bool has_brackets = id.size > 1 && id.data[0] == '<' && id.data[id.size - 1] == '>';
    return has_brackets ? (slice){id.data + 1, id.size - 2} : id;
}

static int value_of_hex_digit(char c)
{
    c = to_lower(c);
    return is_digit(c) ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

slice percent_decoded(struct arena *arena, slice text)
{
    if (!slice_find_char(text, '%'))
        return text;
    struct buffer out = buffer_new(arena, text.size);
    for (size_t i = 0; i < text.size; i++) {
        bool may_be_escape = text.data[i] == '%' && i + 2 < text.size;
        int high = may_be_escape ? value_of_hex_digit(text.data[i + 1]) : -1;
        int low = high < 0 ? -1 : value_of_hex_digit(text.data[i + 2]);
        put_char(&out, (char)(low < 0 ? text.data[i] : high << 4 | low));
        i += low < 0 ? 0 : 2;
    }
    return buffer_finish(&out);
}

slice uri_header(slice uri, slice name)
{
    slice_cut(&uri, '?');
    while (uri.size) {
        slice value = slice_cut(&uri, '&');
        if (slice_same(slice_cut(&value, '='), name))
            return value;
    }
    return NO_TEXT;
}

slice with_uri_header(struct arena *arena, slice uri, slice name, slice value)
{
    struct buffer escaped = buffer_new(arena, 2 * value.size);
    put_escaped(&escaped, value, S("-_.!~*'()"));
    return with_replaced(arena, uri, uri_header(uri, name), buffer_finish(&escaped));
}

bool refers_with_body(struct arena *arena, slice refer_to)
{
    slice rest = percent_decoded(arena, refer_to);
    for (; rest.size; rest = slice_skip(rest, 1))
        if ((rest.data[0] == '?' || rest.data[0] == '&') && rest.size > S("body=").size &&
            slice_same((slice){rest.data + 1, S("body=").size}, S("body=")))
            return true;
    return false;
}

struct xml_node *part_parse(struct filtering *filtering, const mcptt_part *part,
                            struct defect *defect)
{
    static const struct xml_kind any = {"XML body", STATIC_S(""), STATIC_S("")};
    defect->status = 0;
    return (struct xml_node *)xml_parse(
        &(struct reading){filtering->arena, &filtering->limits, defect}, &any, part->content,
        mcptt_header_parameter(part->content_type, "charset"));
}

void part_rewrite(struct arena *arena, mcptt_part *part, const struct xml_node *root)
{
    struct buffer out = buffer_new(arena, 2 * part->content.size + 1024);
    if (root->name.size || !slice_starts(root->text, S("<?xml")))
        put(&out, S(XML_DECLARATION));
    put_xml_in_place(&out, root);
    part->content = buffer_finish(&out);
    if (mcptt_header_has_parameter(part->content_type, "charset")) /* it is UTF-8 now */
        part->content_type = media_type_of(part);
}

struct xml_node *node_after(const struct xml_node *node, bool enters_it)
{
    if (enters_it && node->children)
        return node->children;
    while (node && !node->next)
        node = node->parent;
    return node ? node->next : NULL;
}

struct xml_attribute *attribute_named(const struct xml_node *node, slice name)
{
    for (size_t i = 0; i < node->attribute_count; i++)
        if (!node->attributes[i].prefix.size && slice_equal(node->attributes[i].name, name))
            return &node->attributes[i];
    return NULL;
}

slice with_replaced(struct arena *arena, slice whole, slice piece, slice replacement)
{
    return join(arena, slice_between(whole.data, piece.data), replacement,
                slice_between(piece.data + piece.size, whole.data + whole.size));
}
