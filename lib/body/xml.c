#include "body/xml.h"

#include "body/encoding.h"

const struct xml_node *xml_child(const struct xml_node *node, const struct xml_kind *kind,
                                 slice name)
{
    if (node) {
        EACH_CHILD (child, node)
            if (xml_is(child, kind, name))
                return child;
    }
    return NULL;
}

const struct xml_node *xml_any_child(const struct xml_node *node, slice name)
{
    const struct xml_node *child = node ? node->children : NULL;
    while (child && !slice_equal(child->name, name))
        child = child->next;
    return child;
}

slice xml_attribute(const struct xml_node *node, slice name)
{
    for (size_t i = 0; i < node->attribute_count; i++)
        if (!node->attributes[i].prefix.size && slice_equal(node->attributes[i].name, name))
            return slice_trim(node->attributes[i].value);
    return NO_TEXT;
}

slice xml_text(const struct xml_node *node)
{
    return node && node->children && xml_is_leaf(node) ? slice_trim(node->children->text) : NO_TEXT;
}

bool xml_has_too_many_attributes(slice text, uint32_t limit)
{
    const size_t shortest_attribute = sizeof " a=''" - 1;
    size_t equal_signs = 0;
    for (slice rest = text; rest.size && equal_signs <= limit; equal_signs++)
        slice_cut(&rest, '=');
    while (text.size && equal_signs > limit) {
        slice tag = slice_cut(&text, '<');
        if (tag.size / shortest_attribute <= limit || tag.data[0] == '!')
            continue;
        uint32_t count = 0;
        char quote = 0;
        for (size_t i = 0; i < tag.size && (quote || tag.data[i] != '>'); i++) {
            char c = tag.data[i];
            if (quote ? c == quote : c == '"' || c == '\'')
                quote = (char)(quote ? 0 : c);
            else if (!quote && c == '=' && ++count > limit)
                return true;
        }
    }
    return false;
}

static slice entity_for(char c)
{
    switch (c) {
    case '<':
        return S("&lt;");
    case '>':
        return S("&gt;");
    case '&':
        return S("&amp;");
    case '"':
        return S("&quot;");
    case '\t':
        return S("&#9;");
    case '\n':
        return S("&#10;");
    case '\r':
        return S("&#13;");
    default:
        return S("\xef\xbf\xbd");
    }
}

void put_xml_text(struct buffer *out, slice text)
{
    while (text.size) {
        size_t plain = span_of(text, C_XML_TEXT);
        if (!plain && (unsigned char)text.data[0] >= 0x80)
            plain = utf8_length(text);
        put(out, plain ? (slice){text.data, plain} : entity_for(text.data[0]));
        text = slice_skip(text, plain ? plain : 1);
    }
}

static void put_name(struct buffer *out, slice prefix, slice name)
{
    put_between(out, prefix, prefix.size ? S(":") : NO_TEXT, name);
}

static void put_attribute(struct buffer *out, const struct xml_attribute *attribute)
{
    put_char(out, ' ');
    put_name(out, attribute->prefix, attribute->name);
    put(out, S("=\""));
    put_xml_text(out, attribute->value);
    put_char(out, '"');
}

void put_xml_attribute(struct buffer *out, slice name, slice value)
{
    if (value.size)
        put_attribute(out, &(struct xml_attribute){NO_TEXT, name, value});
}

void put_xml_leaf(struct buffer *out, slice name, slice text)
{
    put_between(out, S("<"), name, S(">"));
    put_xml_text(out, text);
    put_between(out, S("</"), name, S(">"));
}

void put_xml_attributes(struct buffer *out, const struct xml_node *node, slice except)
{
    for (size_t i = 0; i < node->attribute_count; i++)
        if (node->attributes[i].prefix.size || !slice_equal(node->attributes[i].name, except))
            put_attribute(out, &node->attributes[i]);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by max_xml_depth */
static void put_within(struct buffer *out, const struct xml_node *node, slice in_force,
                       slice for_none)
{
    if (!node->name.size) {
        (node->is_markup ? put : put_xml_text)(out, node->text);
        return;
    }
    put_char(out, '<');
    put_name(out, node->prefix, node->name);
    slice own = slice_or(node->namespace_uri, for_none);
    if (!node->prefix.size && !slice_equal(own, in_force)) {
        put_attribute(out, &(struct xml_attribute){NO_TEXT, S("xmlns"), own});
        in_force = own;
    }
    put_xml_attributes(out, node, NO_TEXT);
    put_char(out, '>');
    EACH_CHILD (child, node)
        put_within(out, child, in_force, node->namespace_uri.size ? NO_TEXT : for_none);
    put(out, S("</"));
    put_name(out, node->prefix, node->name);
    put_char(out, '>');
}

void put_xml_node(struct buffer *out, const struct xml_node *node, const struct xml_kind *kind)
{
    put_within(out, node, kind->namespace_uri, kind->namespace_uri);
}

void put_xml_in_place(struct buffer *out, const struct xml_node *node)
{
    const struct xml_node *above = node->parent;
    while (above && above->prefix.size)
        above = above->parent;
    put_within(out, node, above ? above->namespace_uri : NO_TEXT, NO_TEXT);
}

slice xpath_id(slice path)
{
    const char *test = slice_find(path, S("@id"));
    slice rest = test ? slice_between(test, path.data + path.size) : NO_TEXT;
    slice_cut(&rest, '=');
    rest = slice_trim(rest);
    slice quoted = slice_skip(rest, 1);
    return rest.size ? slice_cut(&quoted, rest.data[0]) : NO_TEXT;
}
