#include "body/info.h"

/* The element that holds the text: `node` itself, or its wrapper. NULL if there is more in it. */
static const struct xml_node *unwrapped(const struct xml_node *node)
{
    if (xml_is_leaf(node))
        return node;
    const struct xml_node *child = node->children;
    bool wraps = xml_is(child, &info_document, S("mcpttURI")) ||
                 xml_is(child, &info_document, S("mcpttString")) ||
                 xml_is(child, &info_document, S("mcpttBoolean"));
    return wraps && !child->next && xml_is_leaf(child) ? child : NULL;
}

static bool is_encrypted(const struct xml_node *node)
{
    return slice_same(xml_attribute(node, S("type")), S("Encrypted")) ||
           (node->children && slice_equal(node->children->name, S("EncryptedData")));
}

static struct info_element read_element(struct arena *arena, const struct xml_node *node,
                                        enum info_form form)
{
    if (is_encrypted(node))
        return (struct info_element){NO_TEXT, node, MCPTT_VALUE_ENCRYPTED};
    const struct xml_node *holder = unwrapped(node);
    slice text = xml_text(holder);
    if (form != AS_BOOLEAN && form != AS_BARE_BOOLEAN) {
        bool readable = form == AS_OPAQUE || (holder && (text.size || form != AS_URI));
        return (struct info_element){arena_copy(arena, text), node,
                                     readable ? MCPTT_VALUE_TEXT : MCPTT_VALUE_UNREADABLE};
    }
    if (xml_is_true(text))
        return (struct info_element){S("true"), node, MCPTT_VALUE_BOOLEAN};
    if (slice_same(text, S("false")) || slice_equal(text, S("0")))
        return (struct info_element){S("false"), node, MCPTT_VALUE_BOOLEAN};
    return (struct info_element){arena_copy(arena, text), node, MCPTT_VALUE_UNREADABLE};
}

static void read_field(const struct reading *in, const struct xml_node *node, enum info_field field,
                       struct info *info)
{
    struct info_element element = read_element(in->arena, node, info_schema[field].form);
    struct info_element *known = &info->elements[field];
    if (!known->kind)
        *known = element;
    else if (known->kind != element.kind || !slice_equal(known->text, element.text))
        defect_note(in->defect, 400, "mcptt-info body: <%s> stands twice, with different values",
                    info_field_name(field));
}

static void read_known_extensions(const struct reading *in, const struct xml_node *extensions,
                                  struct info *info)
{
    EACH_CHILD (extension, extensions)
        if (is_known_extension(extension))
            read_field(in, extension, info_field_of(extension), info);
}

static void read_parameters(const struct reading *in, const struct xml_node *parameters,
                            struct info *info)
{
    EACH_CHILD (node, parameters) {
        enum info_field field = info_field_of(node);
        info->is_extended |= field == I_COUNT;
        if (field != I_COUNT)
            read_field(in, node, field, info);
        if (field == I_COUNT && xml_is(node, &info_document, S("anyExt")))
            read_known_extensions(in, node, info);
    }
}

static void publish(struct arena *arena, struct list *values, const char *name,
                    struct info_element element)
{
    mcptt_value *value = arena_take(arena, sizeof *value);
    bool is_true = element.kind == MCPTT_VALUE_BOOLEAN && element.text.data[0] == 't';
    *value = (mcptt_value){name, element.text.data, element.kind, is_true};
    list_add(arena, values, value);
}

static void publish_extension(struct arena *arena, struct list *values, const struct xml_node *node)
{
    if (!node->name.size || !(unwrapped(node) || is_encrypted(node)))
        return;
    bool boolean = xml_child(node, &info_document, S("mcpttBoolean")) != NULL;
    /* A foreign or misplaced element must not pass for one that the procedures act on. */
    struct xml_node as_native = {.name = node->name};
    if (info_field_of(&as_native) == I_COUNT)
        publish(arena, values, arena_copy(arena, node->name).data,
                read_element(arena, node, boolean ? AS_BOOLEAN : AS_STRING));
}

static void publish_extensions(struct arena *arena, struct list *values,
                               const struct xml_node *parameters)
{
    EACH_CHILD (node, parameters) {
        if (xml_is(node, &info_document, S("anyExt"))) {
            EACH_CHILD (extension, node)
                publish_extension(arena, values, extension);
        } else if (info_field_of(node) == I_COUNT) {
            publish_extension(arena, values, node);
        }
    }
}

/* The only such child, or NULL. */
static const struct xml_node *single(const struct reading *in, const struct xml_node *parent,
                                     slice name)
{
    const struct xml_node *first = xml_child(parent, &info_document, name);
    for (const struct xml_node *node = first ? first->next : NULL; node; node = node->next) {
        /* Further <anyExt> are merged into the first, which their prefixes would not survive. */
        if (xml_is(node, &info_document, name) &&
            (node->attribute_count || !slice_equal(name, S("anyExt"))))
            defect_note(in->defect, 400, "mcptt-info body: <%s> stands twice", name.data);
    }
    return first;
}

static void take_adhoc_emergency(struct info *info)
{
    bool may_be_adhoc = !info_has(info, I_SESSION_TYPE) || info_call_type(info) == MCPTT_CALL_ADHOC;
    if (!may_be_adhoc || info->elements[I_ADHOC_EMERGENCY].kind != MCPTT_VALUE_BOOLEAN)
        return;
    info_set_flag(info, I_EMERGENCY,
                  info_is(info, I_ADHOC_EMERGENCY, true) || info_is(info, I_EMERGENCY, true));
    info_remove(info, I_ADHOC_EMERGENCY);
    info->is_of_adhoc = true;
}

void info_read(const struct reading *in, slice bytes, slice charset, struct info *info,
               struct list *values)
{
    info->root = xml_parse(in, &info_document, bytes, charset);
    const struct xml_node *parameters = single(in, info->root, S("mcptt-Params"));
    single(in, info->root, S("anyExt"));
    single(in, parameters, S("anyExt"));
    if (!parameters)
        return;
    read_parameters(in, parameters, info);
    EACH_CHILD (node, info->root) /* where a comment in the schema puts the newer ones */
        if (xml_is(node, &info_document, S("anyExt")))
            read_known_extensions(in, node, info);
    for (int field = 0; field < I_COUNT; field++)
        if (info_has(info, (enum info_field)field))
            publish(in->arena, values, info_field_name((enum info_field)field),
                    info->elements[field]);
    if (info->is_extended)
        publish_extensions(in->arena, values, parameters);
    take_adhoc_emergency(info);
}

struct info info_recall(struct arena *arena, slice text)
{
    struct info info = {0};
    struct list values = {0};
    struct defect defect = {0};
    mcptt_read_options limits = {.max_xml_depth = UINT32_MAX, .max_xml_attributes = UINT32_MAX};
    read_options_take(&limits, NULL, NULL);
    if (text.size)
        info_read(&(struct reading){arena, &limits, &defect}, text, NO_TEXT, &info, &values);
    return defect.status ? (struct info){0} : info;
}
