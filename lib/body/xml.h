/* XML bodies as small trees, built from libxml2's SAX events, and the writing of XML text. */
#ifndef MCPTT_BODY_XML_H
#define MCPTT_BODY_XML_H

#include "base/buffer.h"
#include "base/reading.h"

/* An attribute, or with the prefix "xmlns" the declaration of a prefix. */
struct xml_attribute {
    slice prefix;
    slice name;
    slice value;
};

/* An element, or a text if it has no name. White space between elements is left out. */
struct xml_node {
    slice name;
    slice prefix;
    slice namespace_uri;
    slice text;
    struct xml_attribute *attributes;
    uint32_t attribute_count;
    unsigned line : 30; /* of an element */
    bool is_markup : 1; /* a text that is to be written as it is */
    bool is_used : 1;   /* for a reader that reports what it has ignored */
    struct xml_node *parent;
    struct xml_node *children;
    struct xml_node *next;
};

/* What kind of document a body must be. */
struct xml_kind {
    const char *what;      /* for errors */
    slice root;            /* nothing: any */
    slice namespace_uri;   /* a document without a namespace counts as being in this one */
    uint32_t max_elements; /* 0: as many as fit into a message */
};

/* The root element; NULL after a defect. */
const struct xml_node *xml_parse(const struct reading *in, const struct xml_kind *kind, slice bytes,
                                 slice charset);

/* Looks at the text itself: libxml2 takes quadratic time over an element's attributes before any
 * callback could count them. */
bool xml_has_too_many_attributes(slice text, uint32_t limit);

#define EACH_CHILD(each, node)                                                                     \
    for (const struct xml_node *(each) = (node)->children; (each); (each) = (each)->next)

/* Whether `node` is an element in the namespace of its kind of document. */
static inline bool xml_is_native(const struct xml_node *node, const struct xml_kind *kind)
{
    return node->name.size &&
           (!node->namespace_uri.size || node->namespace_uri.data == kind->namespace_uri.data);
}

static inline bool xml_is(const struct xml_node *node, const struct xml_kind *kind, slice name)
{
    return slice_equal(node->name, name) && xml_is_native(node, kind);
}

/* The first such child, or NULL. `node` may be NULL. */
const struct xml_node *xml_child(const struct xml_node *node, const struct xml_kind *kind,
                                 slice name);

/* The same in any namespace, since peers differ in which they use. */
const struct xml_node *xml_any_child(const struct xml_node *node, slice name);
/* The value of an attribute without a prefix, or nothing. */
slice xml_attribute(const struct xml_node *node, slice name);

/* Whether an element holds no elements. */
static inline bool xml_is_leaf(const struct xml_node *node)
{
    return !node->children || (!node->children->name.size && !node->children->next);
}

/* The trimmed text of a leaf, or nothing. `node` may be NULL. */
slice xml_text(const struct xml_node *node);

/* What stands in quotes after "@id" in an XPath, within `path`; or nothing. */
slice xpath_id(slice path);

#define XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n"

/* Appends text or an attribute value. What XML cannot hold becomes U+FFFD. */
void put_xml_text(struct buffer *out, slice text);

/* Appends ` name="value"`, unless the value is empty. */
void put_xml_attribute(struct buffer *out, slice name, slice value);
/* Appends an element that holds a text. */
void put_xml_leaf(struct buffer *out, slice name, slice text);
/* Appends the attributes, but for one named `except`. */
void put_xml_attributes(struct buffer *out, const struct xml_node *node, slice except);

/* Appends a node and all within it, where the default namespace is that of `kind`. */
void put_xml_node(struct buffer *out, const struct xml_node *node, const struct xml_kind *kind);

/* Appends a node exactly as it was in its document, where it may have no parent. */
void put_xml_in_place(struct buffer *out, const struct xml_node *node);

static inline bool xml_is_true(slice text)
{
    return slice_same(text, S("true")) || slice_equal(text, S("1"));
}

/* What keeps a parser between documents. NULL if there is no memory. */
mcptt_reader *xml_reader_new(const mcptt_allocator *allocator);
void xml_reader_free(mcptt_reader *reader);

#endif
