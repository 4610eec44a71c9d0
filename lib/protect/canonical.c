#include "protect/canonical.h"

#include "body/encoding.h"

#include <libxml/c14n.h>
#include <libxml/globals.h>
#include <libxml/parser.h>

#if LIBXML_VERSION >= 21200
typedef const xmlError canonical_error;
#else
typedef xmlError canonical_error;
#endif

/* Its callbacks must not unwind, so the room is taken before. */
struct canonical_form {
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

static bool canonicalise(struct canonical_form *form, slice text, size_t place, bool is_exclusive)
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
    bool is_done = out && xmlC14NExecute(document, is_within_signed_info, form,
                                         is_exclusive ? XML_C14N_EXCLUSIVE_1_0 : XML_C14N_1_0, NULL,
                                         0, out) >= 0;
    is_done = out && xmlOutputBufferClose(out) >= 0 && is_done;
    xmlFreeDoc(document);
    return is_done;
}

slice canonical_signed_info(struct filtering *filtering, const mcptt_part *signatures, size_t place,
                            bool is_exclusive)
{
    enum {
        LONGEST = 16384
    };
    struct defect defect = {0};
    slice text = xml_to_utf8(
        &(struct reading){filtering->arena, &filtering->limits, &defect}, signatures->content,
        mcptt_header_parameter(signatures->content_type, "charset"), "signatures");
    char room[LONGEST];
    struct canonical_form form = {.text = room, .capacity = sizeof room};

    /* Canonicalisation reports to the thread's handler, whose default prints. */
    xmlStructuredErrorFunc hosts_handler = xmlStructuredError;
    void *hosts_context = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(&form, on_canonical_error);
    bool is_done = canonicalise(&form, text, place, is_exclusive);
    xmlSetStructuredErrorFunc(hosts_context, hosts_handler);
    if (form.is_exhausted)
        arena_exhausted(filtering->arena);
    return is_done ? arena_copy(filtering->arena, (slice){room, form.size}) : NO_TEXT;
}
