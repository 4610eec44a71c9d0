#include "participating/originating/callee_list.h"

#include "base/uri.h"
#include "base/words.h"
#include "body/resource_lists.h"
#include "procedure/identity.h"

static const struct xml_kind any_list = {"resource-lists body", STATIC_S("resource-lists"),
                                         STATIC_S("urn:ietf:params:xml:ns:resource-lists")};

static bool names_callee(struct step *step, struct xml_node *entry, slice callees)
{
    for (uint32_t i = 0; i < entry->attribute_count; i++) {
        struct xml_attribute *attribute = &entry->attributes[i];
        if (!attribute->prefix.size && slice_equal(attribute->name, S("uri")))
            attribute->value = uri_without_headers(attribute->value);
    }
    return words_have(callees, identity_of(step, xml_attribute(entry, S("uri"))));
}

/* A reference to another document could name users who have not been checked, so it goes too. */
/* NOLINTNEXTLINE(misc-no-recursion): bounded by max_xml_depth */
static void keep_only(struct step *step, struct xml_node *list, slice callees)
{
    for (struct xml_node **link = &list->children; *link;) {
        struct xml_node *node = *link;
        bool is_removed =
            slice_equal(node->name, S("entry"))
                ? !names_callee(step, node, callees)
                : slice_equal(node->name, S("entry-ref")) || slice_equal(node->name, S("external"));
        if (slice_equal(node->name, S("list")))
            keep_only(step, node, callees);
        if (is_removed)
            *link = node->next;
        else
            link = &node->next;
    }
}

void add_callee_list(struct outgoing *invite, const mcptt_message *from, slice callees)
{
    struct step *step = invite->step;
    const struct part *received = view_part(&from->sip, BODY_RESOURCE_LISTS);
    mcptt_part list = resource_lists_write(step->arena, callees);
    mcptt_read_options limits = {0};
    read_options_take(&limits, NULL, NULL);
    struct reading in = {step->arena, &limits, &(struct defect){0}};
    const struct xml_node *root =
        received ? xml_parse(&in, &any_list, received->mime.content,
                             parameter(received->mime.content_type, S("charset")))
                 : NULL;
    if (root) {
        struct xml_node pruned = *root;
        struct buffer out = buffer_new(step->arena, received->mime.content.size + 64);
        keep_only(step, &pruned, callees);
        put(&out, S(XML_DECLARATION));
        put_xml_in_place(&out, &pruned);
        list.content = buffer_finish(&out);
    }
    add_part(&invite->draft, list);
}
