#include "body/pidf.h"

#include "base/uri.h"
#include "body/xml.h"

#define PIDF "urn:ietf:params:xml:ns:pidf"
#define OF_GROUPS "urn:3gpp:ns:mcpttPresInfo:1.0"
#define OF_ALIASES "urn:3gpp:ns:mcpttPresInfoFA:1.0"
#define FILTER "urn:ietf:params:xml:ns:simple-filter"
/* What is published for 4294967295 seconds does not expire, and the library reads no calendar. */
#define FAR_AWAY "2106-02-07T06:28:15Z"

static const struct xml_kind document = {"PIDF body", STATIC_S("presence"), STATIC_S(PIDF), 16384};
static const struct xml_kind filter_document = {"filter body", STATIC_S("filter-set"),
                                                STATIC_S(FILTER), 256};

static const slice attributes[] = {[PIDF_GROUPS] = STATIC_S("group"),
                                   [PIDF_CLIENTS] = STATIC_S("client"),
                                   [PIDF_ALIASES] = STATIC_S("functionalAliasID")};
static const slice statuses[][2] = {
    [MCPTT_AFFILIATION_NONE] = {STATIC_S(""), STATIC_S("")},
    [MCPTT_AFFILIATION_PENDING] = {STATIC_S("affiliating"), STATIC_S("activating")},
    [MCPTT_AFFILIATION_ACTIVE] = {STATIC_S("affiliated"), STATIC_S("activated")},
    [MCPTT_AFFILIATION_ENDING] = {STATIC_S("deaffiliating"), STATIC_S("deactivating")},
    [MCPTT_AFFILIATION_TAKE_OVER_POSSIBLE] = {STATIC_S("take-over-possible"),
                                              STATIC_S("take-over-possible")},
};

bool is_client_id(slice text)
{
    return text.size && text.size <= MAX_PIDF_VALUE && is_all(text, C_URI);
}

static mcptt_affiliation_status status_named(slice name)
{
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        if (slice_same(name, statuses[i][0]) || slice_same(name, statuses[i][1]))
            return (mcptt_affiliation_status)i;
    return MCPTT_AFFILIATION_NONE;
}

static uint32_t digits_at(slice text, size_t offset, size_t count)
{
    uint32_t number = 0;
    if (offset + count <= text.size)
        slice_number((slice){text.data + offset, count}, &number);
    return number;
}

/* An xs:dateTime in seconds from a fixed origin; 0 if it cannot be read. */
static int64_t seconds_of(slice time)
{
    int64_t month = digits_at(time, 5, 2);
    int64_t year = (int64_t)digits_at(time, 0, 4) - (month < 3); /* years start in March here */
    if (time.size < 19 || time.data[10] != 'T' || year < 1 || month < 1 || month > 12)
        return 0;
    int64_t days = year * 365 + year / 4 - year / 100 + year / 400 +
                   (153 * ((month + 9) % 12) + 2) / 5 + digits_at(time, 8, 2);
    int64_t minutes = (days * 24 + digits_at(time, 11, 2)) * 60 + digits_at(time, 14, 2);
    char sign = time.data[time.size - 6];
    int64_t zone = digits_at(time, time.size - 5, 2) * 60 + digits_at(time, time.size - 2, 2);
    if (sign == '+' || sign == '-')
        minutes += sign == '+' ? -zone : zone;
    return minutes * 60 + digits_at(time, 17, 2);
}

/* The library reads no calendar, so the tuple's <timestamp> stands for the present. */
static uint32_t lifetime_of(const struct xml_node *item)
{
    enum {
        ASSUMED_LIFETIME_S = 600
    };
    int64_t expires = seconds_of(xml_attribute(item, S("expires")));
    int64_t now = seconds_of(xml_text(xml_any_child(item->parent->parent, S("timestamp"))));
    if (!expires || expires >= seconds_of(S(FAR_AWAY)))
        return 0;
    return now && now < expires && expires - now < UINT32_MAX ? (uint32_t)(expires - now)
                                                              : ASSUMED_LIFETIME_S;
}

static void read_item(const struct reading *in, const struct xml_node *node, enum pidf_items kind,
                      const struct pidf *pidf, struct list *items)
{
    struct pidf_item *item = ARENA_NEW(in->arena, struct pidf_item);
    slice value = xml_attribute(node, attributes[kind]);
    slice user = xml_attribute(node, S("user"));
    if (kind == PIDF_ALIASES && !value.size) /* 9A.3.1.2: between servers, the entity names it */
        value = pidf->entity;
    if (!is_client_id(value) || (kind != PIDF_CLIENTS && !uri_is_valid(value))) {
        defect_note(in->defect, 400, "PIDF body, line %u: cannot read \"%.*s\" as a %s", node->line,
                    SHOW(value), attributes[kind].data);
    } else if (items->count == MAX_PIDF_ITEMS) {
        defect_note(in->defect, 413, "PIDF body: a tuple has more than %d items", MAX_PIDF_ITEMS);
    } else {
        *item = (struct pidf_item){
            kind, kind == PIDF_CLIENTS ? value : uri_identity(in->arena, value),
            status_named(xml_attribute(node, S("status"))), user, lifetime_of(node)};
        list_add(in->arena, items, item);
    }
}

static void read_tuple(const struct reading *in, const struct xml_node *node, struct pidf *pidf)
{
    struct pidf_tuple *tuple = ARENA_NEW(in->arena, struct pidf_tuple);
    const struct xml_node *status = xml_any_child(node, S("status"));
    tuple->id = xml_attribute(node, S("id"));
    list_add(in->arena, &pidf->tuples, tuple);
    for (const struct xml_node *item = status ? status->children : NULL; item; item = item->next) {
        /* A group's owner may add the aliases of a member, in the namespace of affiliations. */
        bool is_alias = slice_equal(item->name, S("functionalAlias")) &&
                        !slice_equal(item->namespace_uri, S(OF_GROUPS));
        pidf->of_aliases |= is_alias;
        pidf->take_over |= slice_equal(item->name, S("take-over")) && xml_is_true(xml_text(item));
        if (is_alias)
            read_item(in, item, PIDF_ALIASES, pidf, &tuple->items);
        else if (slice_equal(item->name, S("affiliation")))
            read_item(in, item,
                      xml_attribute(item, S("group")).size || !xml_attribute(item, S("client")).size
                          ? PIDF_GROUPS
                          : PIDF_CLIENTS,
                      pidf, &tuple->items);
    }
}

const struct pidf *pidf_read(const struct reading *in, slice bytes, slice charset)
{
    const struct xml_node *root = xml_parse(in, &document, bytes, charset);
    if (!root)
        return NULL;
    struct pidf *pidf = ARENA_NEW(in->arena, struct pidf);
    const struct xml_node *of_aliases = xml_any_child(root, S("p-id-fa"));
    pidf->entity = uri_identity(in->arena, xml_attribute(root, S("entity")));
    pidf->p_id = xml_text(of_aliases ? of_aliases : xml_any_child(root, S("p-id")));
    pidf->of_aliases = of_aliases != NULL;
    pidf->take_over = xml_is_true(xml_text(xml_any_child(root, S("take-over"))));
    EACH_CHILD (node, root)
        if (slice_equal(node->name, S("tuple")))
            read_tuple(in, node, pidf);
    if (pidf->tuples.count > MAX_PIDF_TUPLES || pidf->p_id.size > MAX_PIDF_VALUE)
        defect_note(in->defect, 413, "PIDF body: more than %d tuples, or a p-id of over %d bytes",
                    MAX_PIDF_TUPLES, MAX_PIDF_VALUE);
    return in->defect->status ? NULL : pidf;
}

/* Of the XPath, only the test of the id is understood. */
slice filter_read(const struct reading *in, slice bytes, slice charset)
{
    const struct xml_node *filter =
        xml_any_child(xml_parse(in, &filter_document, bytes, charset), S("filter"));
    slice path = xml_text(xml_any_child(xml_any_child(filter, S("what")), S("include")));
    slice id = xpath_id(path);
    if (slice_find(path, S("@id")) && !is_client_id(id))
        defect_note(in->defect, 400, "filter body: cannot read the id in \"%.*s\"", SHOW(path));
    return is_client_id(id) ? id : NO_TEXT;
}

void put_tuple_start(struct buffer *tuples, slice id)
{
    put(tuples, S("<tuple"));
    put_xml_attribute(tuples, S("id"), id);
    put(tuples, S("><status>\r\n"));
}

void put_pidf_item(struct buffer *tuples, struct pidf_item item)
{
    put(tuples, item.kind == PIDF_ALIASES ? S("<mcpttPIFA10:functionalAlias")
                                          : S("<mcpttPI10:affiliation"));
    put_xml_attribute(tuples, attributes[item.kind], item.value);
    if (item.kind != PIDF_CLIENTS)
        put_xml_attribute(tuples, S("status"), statuses[item.status][item.kind == PIDF_ALIASES]);
    if (item.user.size)
        put_xml_attribute(tuples, S("user"), item.user);
    if (item.status == MCPTT_AFFILIATION_PENDING || item.status == MCPTT_AFFILIATION_ACTIVE)
        put(tuples, S(" expires=\"" FAR_AWAY "\""));
    put(tuples, S("/>\r\n"));
}

void put_tuple_end(struct buffer *tuples, bool take_over)
{
    if (take_over)
        put_xml_leaf(tuples, S("mcpttPIFA10:take-over"), S("true"));
    put(tuples, S("</status></tuple>\r\n"));
}

slice pidf_write(struct arena *arena, slice entity, bool of_aliases, slice tuples, slice p_id)
{
    struct buffer out = buffer_new(arena, 384 + tuples.size);
    put(&out, S(XML_DECLARATION "<presence xmlns=\"" PIDF "\" "));
    put(&out, of_aliases ? S("xmlns:mcpttPIFA10=\"" OF_ALIASES "\"")
                         : S("xmlns:mcpttPI10=\"" OF_GROUPS "\""));
    put_xml_attribute(&out, S("entity"), entity);
    put_between(&out, S(">\r\n"), tuples, NO_TEXT);
    if (p_id.size)
        put_xml_leaf(&out, of_aliases ? S("mcpttPIFA10:p-id-fa") : S("mcpttPI10:p-id"), p_id);
    put(&out, S("</presence>\r\n"));
    return buffer_finish(&out);
}

slice filter_write(struct arena *arena, slice tuple_id, bool of_aliases)
{
    struct buffer out = buffer_new(arena, 512);
    put(&out, S(XML_DECLARATION "<filter-set xmlns=\"" FILTER
                                "\"><ns-bindings><ns-binding prefix=\"pidf\" urn=\"" PIDF "\"/>"));
    put(&out, of_aliases ? S("<ns-binding prefix=\"mcpttPIFA10\" urn=\"" OF_ALIASES "\"/>")
                         : S("<ns-binding prefix=\"mcpttPI10\" urn=\"" OF_GROUPS "\"/>"));
    put(&out, S("</ns-bindings><filter id=\"1\"><what>"));
    put_xml_leaf(&out, S("include"),
                 join(arena, S("//pidf:presence/pidf:tuple[@id=\""), tuple_id, S("\"]")));
    put(&out, S("</what></filter></filter-set>\r\n"));
    return buffer_finish(&out);
}
