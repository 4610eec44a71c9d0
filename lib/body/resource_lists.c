#include "body/resource_lists.h"

#include "body/xml.h"

#define NAMESPACE "urn:ietf:params:xml:ns:resource-lists"

static const struct xml_kind document = {"resource-lists body", STATIC_S("resource-lists"),
                                         STATIC_S(NAMESPACE)};

/* NOLINTNEXTLINE(misc-no-recursion): bounded by max_xml_depth */
static void read_list(const struct reading *in, const struct xml_node *list, struct list *uris)
{
    EACH_CHILD (node, list) {
        if (xml_is(node, &document, S("list")))
            read_list(in, node, uris);
        else if (xml_is(node, &document, S("entry")))
            list_add(in->arena, uris, arena_copy(in->arena, xml_attribute(node, S("uri"))).data);
    }
}

void resource_lists_read(const struct reading *in, slice bytes, slice charset, struct list *uris)
{
    const struct xml_node *root = xml_parse(in, &document, bytes, charset);
    if (root)
        read_list(in, root, uris);
}

mcptt_part resource_lists_write(struct arena *arena, slice uris)
{
    struct buffer out = buffer_new(arena, 200 + uris.size);
    put(&out, S(XML_DECLARATION "<resource-lists xmlns=\"" NAMESPACE "\">\r\n<list>"));
    do {
        put(&out, S("<entry uri=\""));
        put_xml_text(&out, slice_cut(&uris, ' '));
        put(&out, S("\"/>"));
    } while (uris.size);
    put(&out, S("</list>\r\n</resource-lists>\r\n"));
    return (mcptt_part){.content_type = S("application/resource-lists+xml"),
                        .disposition = S("recipient-list"),
                        .content = buffer_finish(&out)};
}
