#include "protect/canonical.h"

#include "body/encoding.h"
#include "protect/sign.h"

#include <libxml/c14n.h>
#include <libxml/globals.h>
#include <libxml/parser.h>

#if LIBXML_VERSION >= 21200
typedef const xmlError canonical_error;
#else
typedef xmlError canonical_error;
#endif

bool canonical_method_named(const struct xml_node *named, struct canonical_method *method)
{
    static const struct {
        slice algorithm;
        struct canonical_method method;
    } known[] = {
        {STATIC_S(EXCLUSIVE_C14N), {XML_C14N_EXCLUSIVE_1_0, true}},
        {STATIC_S(EXCLUSIVE_C14N "WithComments"), {XML_C14N_EXCLUSIVE_1_0, true, true}},
        {STATIC_S(INCLUSIVE_C14N), {XML_C14N_1_0}},
        {STATIC_S(INCLUSIVE_C14N "#WithComments"), {XML_C14N_1_0, false, true}},
        {STATIC_S("http://www.w3.org/2006/12/xml-c14n11"), {XML_C14N_1_1}},
        {STATIC_S("http://www.w3.org/2006/12/xml-c14n11#WithComments"),
         {XML_C14N_1_1, false, true}},
    };
    const struct xml_node *more = xml_any_child(named, S("InclusiveNamespaces"));
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (!slice_equal(xml_attribute(named, S("Algorithm")), known[i].algorithm))
            continue;
        *method = known[i].method;
        method->prefixes = more ? xml_attribute(more, S("PrefixList")) : NO_TEXT;
        return xml_is_leaf(named) || (more && method->is_exclusive);
    }
    return false;
}

/* As libxml2 takes them: up to a NULL. */
static xmlChar **prefixes_of(struct arena *arena, slice list)
{
    xmlChar **prefixes =
        list.size ? arena_zeroed(arena, (list.size / 2 + 2) * sizeof *prefixes) : NULL;
    for (size_t count = 0; (list = slice_trim(list)).size;)
        prefixes[count++] = (xmlChar *)arena_string(arena, slice_cut(&list, ' '));
    return prefixes;
}

/* Its callbacks must not unwind, so the room is taken before. */
struct canonical_form {
    const struct canonical_method *method;
    xmlChar **prefixes;
    xmlNode *signed_info;
    char *text;
    size_t size, capacity;
    bool is_exhausted;
};

static int is_within_signed_info(void *user, xmlNode *node, xmlNode *parent)
{
    const struct canonical_form *form = user;
    const xmlNode *above = node && node->type != XML_NAMESPACE_DECL ? node : parent;
    while (above && above != form->signed_info)
        above = above->parent;
    return above != NULL;
}

static int take_canonical_text(void *user, const char *bytes, int count)
{
    struct canonical_form *form = user;
    if ((size_t)count > form->capacity - form->size)
        return -1;
    memcpy(form->text + form->size, bytes, (size_t)count);
    form->size += (size_t)count;
    return count;
}

static void on_canonical_error(void *user, canonical_error *error)
{
    struct canonical_form *form = user;
    form->is_exhausted |= error->code == XML_ERR_NO_MEMORY;
}

static bool canonicalise(struct canonical_form *form, slice text, size_t place)
{
    xmlDoc *document = xmlReadMemory(text.data, (int)text.size, NULL, NULL,
                                     XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_NOENT);
    xmlNode *signature = xmlFirstElementChild(xmlDocGetRootElement(document));
    while (place--)
        signature = xmlNextElementSibling(signature);
    form->signed_info = xmlFirstElementChild(signature);
    xmlOutputBuffer *out =
        form->signed_info ? xmlOutputBufferCreateIO(take_canonical_text, NULL, form, NULL) : NULL;
    form->is_exhausted |= !out;
    bool is_done = out && xmlC14NExecute(document, is_within_signed_info, form, form->method->mode,
                                         form->prefixes, form->method->has_comments, out) >= 0;
    is_done = out && xmlOutputBufferClose(out) >= 0 && is_done;
    xmlFreeDoc(document);
    return is_done;
}

slice canonical_signed_info(struct filtering *filtering, const mcptt_part *signatures, size_t place,
                            const struct canonical_method *method)
{
    enum {
        LONGEST = 16384
    };
    struct defect defect = {0};
    slice text = xml_to_utf8(
        &(struct reading){filtering->arena, &filtering->limits, &defect}, signatures->content,
        mcptt_header_parameter(signatures->content_type, "charset"), "signatures");
    char room[LONGEST];
    struct canonical_form form = {method, prefixes_of(filtering->arena, method->prefixes),
                                  .text = room, .capacity = sizeof room};

    /* Canonicalisation reports to the thread's handler, whose default prints. */
    xmlStructuredErrorFunc hosts_handler = xmlStructuredError;
    void *hosts_context = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(&form, on_canonical_error);
    bool is_done = canonicalise(&form, text, place);
    xmlSetStructuredErrorFunc(hosts_context, hosts_handler);
    if (form.is_exhausted)
        arena_exhausted(filtering->arena);
    return is_done ? arena_copy(filtering->arena, (slice){room, form.size}) : NO_TEXT;
}
