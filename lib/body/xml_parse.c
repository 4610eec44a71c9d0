/* The one place where XML is parsed. libxml2's callbacks must not unwind, so they use arena_try().
 */
#include "base/allocator.h"
#include "body/encoding.h"
#include "body/xml.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>

#if LIBXML_VERSION >= 21200
typedef const xmlError parse_error;
#else
typedef xmlError parse_error;
#endif
#if LIBXML_VERSION < 21300
#define xmlCtxtSetOptions xmlCtxtUseOptions
#endif
#if LIBXML_VERSION < 21400
#define xmlCtxtGetDict(parser) ((parser)->dict)
#endif

enum {
    MAX_NAMESPACE_URI = 256,
    MAX_NAMES = 8192,
    MAX_KEPT_BYTES = 32768
};

struct builder {
    const struct reading *in;
    const struct xml_kind *kind;
    xmlParserCtxtPtr parser;
    struct xml_node document;
    struct xml_node *open;
    struct xml_node **link; /* where the next node goes */
    uint32_t depth;
    uint32_t element_count;
    char *text; /* since the last tag */
    size_t text_size;
    size_t text_capacity;
    const xmlChar *last_uri; /* libxml2 gives one pointer for one name */
    slice last_namespace;
    bool is_small; /* too small to hold too many names */
    bool failed;
    bool exhausted;
};

static void stop(struct builder *b)
{
    b->failed = true;
    xmlStopParser(b->parser);
}

/* Stopping the parser would free the text that a callback is still reading, so it runs on. */
static inline void *take(struct builder *b, size_t bytes)
{
    void *memory = b->exhausted ? NULL : arena_try(b->in->arena, bytes);
    b->exhausted = !memory;
    return memory;
}

static inline slice keep(struct builder *b, slice s)
{
    char *copy = s.size ? take(b, s.size) : NULL;
    return copy ? (slice){memcpy(copy, s.data, s.size), s.size} : NO_TEXT;
}

static slice keep_string(struct builder *b, const xmlChar *string)
{
    return keep(b, slice_of((const char *)string));
}

static struct xml_node *add_node(struct builder *b)
{
    struct xml_node *node = take(b, sizeof *node);
    if (node) {
        *node = (struct xml_node){.parent = b->open};
        *b->link = node;
        b->link = &node->next;
    }
    return node;
}

static inline void end_text(struct builder *b, bool keep_blank)
{
    if (!b->text_size)
        return;
    slice text = {b->text, b->text_size};
    b->text_size = 0;
    if (!keep_blank && is_all(text, C_SPACE))
        return;
    struct xml_node *node = add_node(b);
    if (node)
        node->text = keep(b, text);
}

static void on_text(void *user, const xmlChar *characters, int count)
{
    struct builder *b = user;
    size_t size = b->text_size + (size_t)count;
    if (size > b->text_capacity) {
        char *larger = take(b, 2 * size);
        if (!larger)
            return;
        b->text = memcpy(larger, b->text, b->text_size);
        b->text_capacity = 2 * size;
    }
    memcpy(b->text + b->text_size, characters, (size_t)count);
    b->text_size = size;
}

static slice keep_namespace(struct builder *b, const xmlChar *uri)
{
    if (uri != b->last_uri) {
        slice name = slice_of((const char *)uri);
        b->last_uri = uri;
        if (name.size > MAX_NAMESPACE_URI) {
            defect_note(b->in->defect, 413, "%s: a namespace name is over %d bytes", b->kind->what,
                        MAX_NAMESPACE_URI);
            b->failed = true;
            name = NO_TEXT;
        }
        b->last_namespace =
            slice_equal(name, b->kind->namespace_uri) ? b->kind->namespace_uri : keep(b, name);
    }
    return b->last_namespace;
}

static void keep_attributes(struct builder *b, struct xml_node *node, size_t declaration_count,
                            const xmlChar **declarations, size_t count, const xmlChar **attributes)
{
    struct xml_attribute *kept = take(b, (declaration_count + count) * sizeof *kept);
    node->attributes = kept;
    for (const xmlChar **d = declarations; kept && declaration_count--; d += 2)
        if (d[0])
            kept[node->attribute_count++] =
                (struct xml_attribute){S("xmlns"), keep_string(b, d[0]), keep_string(b, d[1])};
    for (const xmlChar **a = attributes; kept && count--; a += 5)
        kept[node->attribute_count++] =
            (struct xml_attribute){keep_string(b, a[1]), keep_string(b, a[0]),
                                   keep(b, slice_between((const char *)a[3], (const char *)a[4]))};
}

/* libxml2's table of names stops growing, after which each new name costs more than the last. */
static bool names_fit(struct builder *b)
{
    if (b->is_small || xmlDictSize(xmlCtxtGetDict(b->parser)) <= MAX_NAMES)
        return true;
    defect_note(b->in->defect, 413, "%s: more than %d different names", b->kind->what, MAX_NAMES);
    return false;
}

static bool element_fits(struct builder *b)
{
    if (++b->depth > b->in->limits->max_xml_depth)
        defect_note(b->in->defect, 413, "%s: elements are nested more than %u deep (max_xml_depth)",
                    b->kind->what, b->in->limits->max_xml_depth);
    else if (b->kind->max_elements && ++b->element_count > b->kind->max_elements)
        defect_note(b->in->defect, 413, "%s: more than %u elements", b->kind->what,
                    b->kind->max_elements);
    else
        return names_fit(b);
    return false;
}

static void on_instruction(void *user, const xmlChar *target, const xmlChar *content)
{
    (void)target;
    (void)content;
    if (!names_fit(user))
        stop(user);
}

static void on_start(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int declaration_count, const xmlChar **declarations, int attribute_count,
                     int defaulted, const xmlChar **attributes)
{
    (void)defaulted;
    struct builder *b = user;
    if (!element_fits(b)) {
        stop(b);
        return;
    }
    end_text(b, false);
    struct xml_node *node = add_node(b);
    if (!node)
        return;
    node->line = (unsigned)xmlSAX2GetLineNumber(b->parser) & (INT32_MAX >> 1);
    node->name = keep_string(b, name);
    node->prefix = prefix ? keep_string(b, prefix) : NO_TEXT;
    node->namespace_uri = keep_namespace(b, uri);
    if (declaration_count + attribute_count)
        keep_attributes(b, node, (size_t)declaration_count, declarations, (size_t)attribute_count,
                        attributes);
    b->open = node;
    b->link = &node->children;
}

static void on_end(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name;
    (void)prefix;
    (void)uri;
    struct builder *b = user;
    b->depth--;
    if (b->exhausted || !b->open->parent)
        return;
    end_text(b, !b->open->children);
    b->link = &b->open->next;
    b->open = b->open->parent;
}

/* Without a DOCTYPE there is no entity to expand or to load, whatever the host has switched on. */
static void on_doctype(void *user, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    (void)name;
    (void)public_id;
    (void)system_id;
    struct builder *b = user;
    defect_note(b->in->defect, 400, "%s: a DOCTYPE is not allowed", b->kind->what);
    stop(b);
}

static void on_error(void *user, parse_error *error)
{
    struct builder *b = user;
    if (error->code == XML_ERR_NO_MEMORY) {
        b->exhausted = true;
    } else if (error->level >= XML_ERR_ERROR && error->code != XML_WAR_NS_URI) {
        slice message = slice_of(error->message);
        message = slice_line(&message);
        defect_note(b->in->defect, 400, "%s, line %d: %.*s", b->kind->what, error->line,
                    (int)message.size, message.data);
        b->failed = true;
    }
}

/* The parser was given the address of `builder` for its callbacks. */
struct mcptt_reader {
    struct builder builder;
    mcptt_allocator allocator;
};

static void make_parser(struct builder *b)
{
    xmlSAXHandler events = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .ignorableWhitespace = on_text,
        .cdataBlock = on_text,
        .processingInstruction = on_instruction,
        .internalSubset = on_doctype,
        .serror = on_error,
    };
    xmlInitParser();
    b->parser = xmlCreatePushParserCtxt(&events, b, NULL, 0, NULL);
    if (!b->parser)
        arena_exhausted(b->in->arena);
}

static void drop_parser(struct builder *b)
{
    xmlFreeParserCtxt(b->parser);
    b->parser = NULL;
}

/* A parser never forgets a name, and a sender chooses them. */
static bool is_worth_keeping(const struct builder *b)
{
    return !b->failed && !b->exhausted &&
           xmlDictGetUsage(xmlCtxtGetDict(b->parser)) <= MAX_KEPT_BYTES;
}

static void run_parser(struct builder *b, slice text, bool may_keep)
{
    if (b->parser && xmlCtxtResetPush(b->parser, NULL, 0, NULL, NULL))
        drop_parser(b);
    if (!b->parser)
        make_parser(b);
    /* With a handler of our own nothing is printed. XML_PARSE_NOERROR would silence that too. */
    xmlCtxtSetOptions(b->parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOENT);
    int code = xmlParseChunk(b->parser, text.data, (int)text.size, 1);
    /* Only for want of memory does it give up without a word. */
    b->exhausted |= code == XML_ERR_NO_MEMORY || (code && !b->failed);
    b->failed = b->failed || b->depth;
    if (!may_keep || !is_worth_keeping(b))
        drop_parser(b);
    if (b->exhausted)
        arena_exhausted(b->in->arena);
}

mcptt_reader *xml_reader_new(const mcptt_allocator *allocator)
{
    mcptt_reader *reader = allocate(allocator, sizeof *reader);
    if (reader)
        *reader = (mcptt_reader){.allocator = *allocator};
    return reader;
}

void xml_reader_free(mcptt_reader *reader)
{
    if (reader->builder.parser)
        drop_parser(&reader->builder);
    release(&reader->allocator, reader);
}

static const struct xml_node *parse_once(const struct reading *in, const struct xml_kind *kind,
                                         slice text)
{
    bool is_small = text.size < MAX_NAMES;
    mcptt_reader *reader = is_small ? in->limits->reader : NULL;
    char room[256];
    struct builder own;
    struct builder *b = reader ? &reader->builder : &own;
    *b = (struct builder){in,
                          kind,
                          reader ? b->parser : NULL,
                          .open = &b->document,
                          .link = &b->document.children,
                          .text = room,
                          .text_capacity = sizeof room,
                          .is_small = is_small};
    run_parser(b, text, reader);
    b->text = NULL; /* a reader outlives `room` */
    struct xml_node *root = b->document.children;
    if (b->failed || !root) {
        defect_note(in->defect, 400, "%s: the XML is not well-formed", kind->what);
        return NULL;
    }
    if (kind->root.size && !xml_is(root, kind, kind->root)) {
        defect_note(in->defect, 400, "%s: the root must be <%s> in %s", kind->what, kind->root.data,
                    kind->namespace_uri.data);
        return NULL;
    }
    root->parent = NULL;
    return root;
}

const struct xml_node *xml_parse(const struct reading *in, const struct xml_kind *kind, slice bytes,
                                 slice charset)
{
    /* The usual declaration says only what is assumed without one, and is costly to parse. */
    const slice usual = S("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    slice after = slice_skip(bytes, usual.size);
    bool is_usual =
        !charset.size && slice_starts(bytes, usual) && !slice_starts(slice_trim(after), S("<?"));
    slice text = is_usual ? after : xml_to_utf8(in, bytes, charset, kind->what);
    if (!slice_starts(slice_trim(text), S("<")) || slice_find_char(text, '\0')) {
        defect_note(in->defect, 400, "%s: it is not XML, or holds a NUL", kind->what);
        return NULL;
    }
    if (xml_has_too_many_attributes(text, in->limits->max_xml_attributes)) {
        defect_note(in->defect, 413,
                    "%s: an element has more than %u attributes (max_xml_attributes)", kind->what,
                    in->limits->max_xml_attributes);
        return NULL;
    }
    /* libxml2 may take an allocation that fails for a fault of the document. So a fault counts when
     * it is found twice; where memory is still short, the second parser cannot be made. */
    struct defect suspected;
    suspected.status = 0;
    const struct xml_node *root =
        parse_once(&(struct reading){in->arena, in->limits, &suspected}, kind, text);
    return root ? root : parse_once(in, kind, text);
}
