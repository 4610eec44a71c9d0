/* Where an mcptt-info body that was read leniently departs from its schema (F.1.2). */
#include "body/info.h"

static bool has_right_wrapper(const struct xml_node *node, enum info_field field)
{
    static const slice wrappers[] = {[AS_URI] = STATIC_S("mcpttURI"),
                                     [AS_STRING] = STATIC_S("mcpttString"),
                                     [AS_BOOLEAN] = STATIC_S("mcpttBoolean")};
    enum info_form form = info_schema[field].form;
    /* The schema of some releases gives these two no wrapper. */
    bool may_be_bare = field == I_ASSOCIATED_GROUP || field == I_MULTIPLE_DEVICES;
    if (form == AS_OPAQUE || (may_be_bare && xml_is_leaf(node)))
        return true;
    if (form == AS_BARE_STRING || form == AS_BARE_BOOLEAN)
        return xml_is_leaf(node);
    return node->children && slice_equal(node->children->name, wrappers[form]);
}

struct search {
    const struct info *info;
    enum info_field field;
    size_t count;
    uint32_t departures;
};

static void look_at(struct search *search, const struct xml_node *node, bool is_in_extensions)
{
    enum info_field field = search->field;
    const struct info_element *element = &search->info->elements[field];
    if (search->count++ || is_in_extensions != (field >= I_FIRST_EXTENSION))
        search->departures |= MCPTT_DEPARTS_IN_PLACE;
    if (!slice_equal(node->name, info_schema[field].name) ||
        !slice_equal(node->namespace_uri, info_document.namespace_uri))
        search->departures |= MCPTT_DEPARTS_IN_NAME;
    if (element->kind == MCPTT_VALUE_UNREADABLE)
        search->departures |= MCPTT_DEPARTS_IN_VALUE;
    if (element->kind != MCPTT_VALUE_ENCRYPTED && !has_right_wrapper(node, field))
        search->departures |= MCPTT_DEPARTS_IN_WRAPPER;
}

static void look_in_extensions(struct search *search, const struct xml_node *node)
{
    if (xml_is(node, &info_document, S("anyExt")))
        EACH_CHILD (extension, node)
            if (info_field_of(extension) == search->field)
                look_at(search, extension, true);
}

uint32_t info_departures(const struct info *info, slice name)
{
    struct search search = {info, info_field_of(&(struct xml_node){.name = name})};
    bool follows_later = false;
    const struct xml_node *parameters = xml_child(info->root, &info_document, S("mcptt-Params"));
    if (search.field == I_COUNT || !parameters)
        return 0;
    EACH_CHILD (node, parameters) {
        enum info_field field = info_field_of(node);
        if (field == search.field)
            look_at(&search, node, false);
        if (field == search.field && field < I_FIRST_EXTENSION && follows_later)
            search.departures |= MCPTT_DEPARTS_IN_ORDER;
        follows_later |= (field > search.field && field < I_FIRST_EXTENSION) ||
                         xml_is(node, &info_document, S("anyExt"));
        look_in_extensions(&search, node);
    }
    EACH_CHILD (node, info->root)
        look_in_extensions(&search, node);
    return search.departures;
}
