#include "body/info.h"

static const struct {
    slice open;
    slice close;
} wrappers[] = {
    [AS_URI] = {STATIC_S(" type=\"Normal\"><mcpttURI>"), STATIC_S("</mcpttURI></")},
    [AS_STRING] = {STATIC_S(" type=\"Normal\"><mcpttString>"), STATIC_S("</mcpttString></")},
    [AS_BOOLEAN] = {STATIC_S(" type=\"Normal\"><mcpttBoolean>"), STATIC_S("</mcpttBoolean></")},
    [AS_BARE_STRING] = {STATIC_S(">"), STATIC_S("</")},
    [AS_BARE_BOOLEAN] = {STATIC_S(">"), STATIC_S("</")},
};

static void open_element(struct buffer *out, enum info_field field, const struct xml_node *source)
{
    const struct info_definition *definition = &info_schema[field];
    put_between(out, S("<"), definition->name, NO_TEXT);
    if (source && definition->form <= AS_BOOLEAN)
        put_xml_attributes(out, source, S("type"));
    put(out, wrappers[definition->form].open);
}

static void close_element(struct buffer *out, enum info_field field)
{
    put_between(out, wrappers[info_schema[field].form].close, info_schema[field].name, S(">\r\n"));
}

static void put_foreign(struct buffer *out, const struct xml_node *node)
{
    put_xml_node(out, node, &info_document);
    put(out, S("\r\n"));
}

/* Release 19 gives an ad hoc emergency an element of its own. It is written beside <emergency-ind>,
 * without which a peer of V18.5.0 would see an ordinary call. */
static bool has_adhoc_emergency(const struct info *info)
{
    return info->elements[I_EMERGENCY].kind == MCPTT_VALUE_BOOLEAN &&
           (info->is_of_adhoc || info_call_type(info) == MCPTT_CALL_ADHOC);
}

static void put_elements(struct buffer *out, const struct info *info, int first, int end)
{
    for (enum info_field field = (enum info_field)first; (int)field < end; field++) {
        const struct info_element *element = &info->elements[field];
        if (!element->kind)
            continue;
        /* F.1.2 gives this element no wrapper and F.1.3 does, so it keeps the sender's form. */
        bool came_bare =
            field == I_ASSOCIATED_GROUP && element->source && xml_is_leaf(element->source);
        if (element->kind > MCPTT_VALUE_BOOLEAN || info_schema[field].form == AS_OPAQUE ||
            came_bare) {
            put_foreign(out, element->source);
            continue;
        }
        open_element(out, field, element->source);
        put_xml_text(out, element->text);
        close_element(out, field);
    }
}

/* The schema has these as the last children of <mcptt-Params>, and no procedure here reads them. */
static bool is_about_migration(const struct xml_node *node, const struct xml_node *parameters)
{
    return node->parent == parameters &&
           (xml_is(node, &info_document, S("partner-mcptt-id")) ||
            xml_is(node, &info_document, S("migration-autho-result")));
}

static bool is_unknown(const struct xml_node *node, const struct xml_node *parameters)
{
    bool in_parameters = node->parent == parameters;
    return node != parameters && xml_is_native(node, &info_document) &&
           !is_about_migration(node, parameters) &&
           (!in_parameters || info_field_of(node) == I_COUNT);
}

/* Elements of other namespaces, and then <anyExt>, which is the one place where the schema allows
 * unknown elements of its own. */
static void put_extensions(struct buffer *out, const struct xml_node *parent,
                           const struct xml_node *parameters, slice own)
{
    static const struct xml_node empty;
    bool any_unknown = own.size > 0;
    parent = parent ? parent : &empty;
    EACH_CHILD (node, parent) {
        any_unknown = any_unknown || is_unknown(node, parameters);
        if ((node->name.size && !xml_is_native(node, &info_document)) ||
            is_about_migration(node, parameters))
            put_foreign(out, node);
    }
    if (!any_unknown)
        return;
    const struct xml_node *first = xml_child(parent, &info_document, S("anyExt"));
    put(out, S("<anyExt"));
    if (first)
        put_xml_attributes(out, first, NO_TEXT);
    put_between(out, S(">\r\n"), own, NO_TEXT);
    EACH_CHILD (node, parent) {
        if (xml_is(node, &info_document, S("anyExt"))) {
            EACH_CHILD (extension, node)
                if (!is_known_extension(extension))
                    put_foreign(out, extension);
        } else if (is_unknown(node, parameters)) {
            put_foreign(out, node);
        }
    }
    put(out, S("</anyExt>\r\n"));
}

static const struct xml_node *parameters_of(const struct info *info)
{
    return xml_child(info->root, &info_document, S("mcptt-Params"));
}

static void put_start(struct buffer *out, const struct info *info)
{
    const struct xml_node *parameters = parameters_of(info);
    put_between(out, S(XML_DECLARATION "<mcpttinfo xmlns=\""), info_document.namespace_uri,
                S("\""));
    if (info->root)
        put_xml_attributes(out, info->root, NO_TEXT);
    put(out, S(">\r\n<mcptt-Params"));
    if (parameters)
        put_xml_attributes(out, parameters, NO_TEXT);
    put(out, S(">\r\n"));
}

static slice own_extensions(struct arena *arena, const struct info *info)
{
    bool has_any = info->adds_emergency_receipt || info->added.size || has_adhoc_emergency(info);
    for (int field = I_FIRST_EXTENSION; field < I_COUNT; field++)
        has_any |= info_has(info, (enum info_field)field);
    if (!has_any)
        return NO_TEXT;
    struct buffer own = buffer_new(arena, 256);
    put_elements(&own, info, I_FIRST_EXTENSION, I_COUNT);
    if (has_adhoc_emergency(info) && !info_has(info, I_ADHOC_EMERGENCY))
        put_xml_leaf(&own, info_schema[I_ADHOC_EMERGENCY].name, info->elements[I_EMERGENCY].text);
    put(&own, info->added);
    if (info->adds_emergency_receipt)
        put(&own, S("<emergency-ind-rcvd "
                    "type=\"Normal\"><mcpttBoolean>true</mcpttBoolean></emergency-ind-rcvd>\r\n"));
    return buffer_text(&own);
}

static void put_end(struct buffer *out, const struct info *info)
{
    const struct xml_node *parameters = parameters_of(info);
    slice own = own_extensions(out->arena, info);
    if (info->is_extended || own.size)
        put_extensions(out, parameters, parameters, own);
    put(out, S("</mcptt-Params>\r\n"));
    put_extensions(out, info->root, parameters, NO_TEXT);
    put(out, S("</mcpttinfo>\r\n"));
}

slice info_write(struct arena *arena, const struct info *info)
{
    struct buffer out = buffer_new(arena, 900);
    put_start(&out, info);
    put_elements(&out, info, 0, I_FIRST_EXTENSION);
    put_end(&out, info);
    return buffer_finish(&out);
}

void info_add(struct arena *arena, struct info *info, slice name, slice text)
{
    struct buffer out = buffer_new(arena, info->added.size + 128);
    put(&out, info->added);
    if (text.size)
        put_xml_leaf(&out, name, text);
    info->added = buffer_finish(&out);
}

void info_add_wrapped_true(struct arena *arena, struct info *info, slice name)
{
    struct buffer out = buffer_new(arena, info->added.size + 160);
    put_between(&out, info->added, S("<"), name);
    put_between(&out, wrappers[AS_BOOLEAN].open, S("true"), wrappers[AS_BOOLEAN].close);
    put_between(&out, name, S(">"), NO_TEXT);
    info->added = buffer_finish(&out);
}

struct info_template info_template(struct arena *arena, const struct info *info)
{
    struct buffer out = buffer_new(arena, 900);
    put_start(&out, info);
    put_elements(&out, info, 0, I_REQUEST_URI);
    open_element(&out, I_REQUEST_URI, NULL);
    size_t gap = out.size;
    close_element(&out, I_REQUEST_URI);
    put_elements(&out, info, I_REQUEST_URI + 1, I_CLIENT_ID);
    size_t client_id = out.size;
    put_elements(&out, info, I_CLIENT_ID, I_CLIENT_ID + 1);
    size_t after = out.size;
    put_elements(&out, info, I_CLIENT_ID + 1, I_FIRST_EXTENSION);
    put_end(&out, info);
    slice whole = buffer_finish(&out);
    return (struct info_template){{whole.data, gap},
                                  {whole.data + gap, client_id - gap},
                                  {whole.data + client_id, after - client_id},
                                  slice_skip(whole, after)};
}

slice info_fill(struct buffer *out, const struct info_template *template, slice request_uri,
                slice client_id)
{
    out->size = 0;
    put(out, template->before);
    put_xml_text(out, request_uri);
    put(out, template->between);
    if (client_id.size) {
        open_element(out, I_CLIENT_ID, NULL);
        put_xml_text(out, client_id);
        close_element(out, I_CLIENT_ID);
    } else {
        put(out, template->client_id);
    }
    put(out, template->after);
    return buffer_text(out);
}
