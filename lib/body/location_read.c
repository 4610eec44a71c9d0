#include "base/allocator.h"
#include "base/sized.h"
#include "body/location.h"
#include "body/xml.h"

static const struct xml_kind document = {"location body", STATIC_S("location-info"),
                                         STATIC_S(LOCATION_NAMESPACE), 4096};

const slice location_item_names[LOCATION_ITEMS] = {
    STATIC_S("ServingEcgi"), STATIC_S("NeighbouringEcgi"), STATIC_S("MbmsSaId"),
    STATIC_S("MbsfnArea"), STATIC_S("GeographicalCoordinate")};

/* Some peers leave the wrapper out. */
static slice wrapped_text(const struct xml_node *parent, slice name, slice wrapper)
{
    const struct xml_node *node = xml_any_child(parent, name);
    return slice_or(xml_text(xml_any_child(node, wrapper)), xml_text(node));
}

static bool read_coordinate(const struct xml_node *point, slice name, uint32_t *coded)
{
    return slice_number(wrapped_text(point, name, S("threebytes")), coded) &&
           *coded < 2 * HALF_CIRCLE;
}

/* The middle of the step that the numbers name. */
static mcptt_position *read_point(struct arena *arena, const struct xml_node *point)
{
    mcptt_position *position = ARENA_NEW(arena, mcptt_position);
    uint32_t north = 0;
    uint32_t east = 0;
    position->size = sizeof *position;
    position->lacks_coordinates = !read_coordinate(point, S("latitude"), &north) ||
                                  !read_coordinate(point, S("longitude"), &east);
    if (position->lacks_coordinates)
        return position;
    position->latitude =
        (north % HALF_CIRCLE + 0.5) * (north < HALF_CIRCLE ? 90.0 : -90.0) / HALF_CIRCLE;
    position->longitude = (east + 0.5) * 180 / HALF_CIRCLE - (east < HALF_CIRCLE ? 0 : 360);
    return position;
}

static void read_report(struct arena *arena, const struct xml_node *report,
                        struct location *location)
{
    const struct xml_node *current = xml_any_child(report, S("CurrentLocation"));
    mcptt_position *position = read_point(arena, xml_any_child(current, S("CurrentCoordinate")));
    slice cell = wrapped_text(current, S("CurrentServingEcgi"), S("Ecgi"));
    if (cell.size < sizeof position->cell && slice_is_token(cell))
        copy_to(position->cell, cell);
    location->position = position->lacks_coordinates && !*position->cell ? NULL : position;
    location->id = xml_attribute(report, S("ReportID"));
    location->is_emergency = slice_same(xml_attribute(report, S("ReportType")), S("Emergency"));
    struct list ids = {0};
    EACH_CHILD (node, report)
        if (slice_equal(node->name, S("TriggerId")))
            list_add(arena, &ids, arena_copy(arena, xml_text(node)).data);
    list_add(arena, &ids, NULL);
    location->trigger_ids = (const char *const *)ids.items;
}

static void read_area(struct arena *arena, const struct xml_node *area, mcptt_trigger *trigger)
{
    const struct xml_node *arc = xml_any_child(area, S("EllipsoidArcArea"));
    const struct xml_node *shape = arc ? arc : xml_any_child(area, S("PolygonArea"));
    struct list points = {0};
    for (const struct xml_node *node = shape ? shape->children : NULL; node; node = node->next)
        if (slice_equal(node->name, arc ? S("Center") : S("Corner")))
            list_add(arena, &points, read_point(arena, node));
    trigger->points = (const mcptt_position *const *)points.items;
    trigger->point_count = points.count;
    if (arc)
        trigger->value = join(arena,
                              join(arena, xml_text(xml_any_child(arc, S("Radius"))), S(" "),
                                   xml_text(xml_any_child(arc, S("OffsetAngle")))),
                              S(" "), xml_text(xml_any_child(arc, S("IncludedAngle"))))
                             .data;
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by max_xml_depth */
static void read_triggers(struct arena *arena, const struct xml_node *parent, bool of_emergencies,
                          struct list *triggers)
{
    EACH_CHILD (node, parent) {
        slice id = xml_attribute(node, S("TriggerId"));
        if (!id.size) {
            read_triggers(arena, node,
                          of_emergencies ||
                              slice_equal(node->name, S("EmergencyTriggeringCriteria")),
                          triggers);
            continue;
        }
        mcptt_trigger *trigger = arena_take(arena, sizeof *trigger);
        *trigger = (mcptt_trigger){
            sizeof *trigger, arena_string(arena, id), arena_string(arena, node->name),
            arena_string(arena, xml_text(node)), .is_for_emergencies = of_emergencies};
        read_area(arena, xml_any_child(node, S("GeographicalArea")), trigger);
        list_add(arena, triggers, trigger);
    }
}

static bool read_items(const struct xml_node *wanted, uint32_t *items, uint32_t *min_interval_s)
{
    for (size_t i = 0; i < LOCATION_ITEMS; i++)
        *items |= (uint32_t)(xml_any_child(wanted, location_item_names[i]) != NULL) << i;
    slice_number(xml_text(xml_any_child(wanted, S("minimumIntervalLength"))), min_interval_s);
    return wanted != NULL;
}

static void read_configuration(struct arena *arena, const struct xml_node *node,
                               struct location *location)
{
    mcptt_location_config *config = &location->config;
    struct list triggers = {0};
    read_triggers(arena, node, false, &triggers);
    *config = (mcptt_location_config){
        sizeof *config, .triggers = (const mcptt_trigger *const *)triggers.items,
        .trigger_count = triggers.count,
        .is_update = slice_same(xml_attribute(node, S("ConfigScope")), S("Update"))};
    location->sets_items = read_items(xml_any_child(node, S("NonEmergencyLocationInformation")),
                                      &config->items, &config->min_interval_s);
    location->sets_emergency_items =
        read_items(xml_any_child(node, S("EmergencyLocationInformation")), &config->emergency_items,
                   &config->emergency_min_interval_s);
}

struct location location_read(struct arena *arena, slice text, struct defect *defect)
{
    mcptt_read_options limits = {0};
    read_options_take(&limits, NULL, NULL);
    const struct xml_node *root =
        text.size ? xml_parse(&(struct reading){arena, &limits, defect}, &document, text, NO_TEXT)
                  : NULL;
    const struct xml_node *node = NULL;
    struct location location = {LOCATION_OTHER};
    if ((node = xml_any_child(root, S("Configuration")))) {
        location.kind = LOCATION_CONFIGURATION;
        read_configuration(arena, node, &location);
    } else if ((node = xml_any_child(root, S("Request")))) {
        location.kind = LOCATION_REQUEST;
        /* The schema has "RequestId", and 13.3.4.2 "RequestID". */
        location.id =
            slice_or(xml_attribute(node, S("RequestId")), xml_attribute(node, S("RequestID")));
    } else if ((node = xml_any_child(root, S("Report")))) {
        location.kind = LOCATION_REPORT;
        read_report(arena, node, &location);
    }
    return location;
}

struct position_search {
    struct arena *arena;
    slice document;
    mcptt_position found;
};

static void search_position(void *argument)
{
    struct position_search *search = argument;
    struct defect defect = {0};
    const mcptt_position *found = location_read(search->arena, search->document, &defect).position;
    if (!found)
        arena_fail(search->arena, MCPTT_ERROR_SYNTAX, "%s",
                   defect.status ? defect.error.message : "the document reports no position");
    search->found = *found;
}

mcptt_result mcptt_position_read(mcptt_text text, const mcptt_allocator *allocator,
                                 mcptt_position *position, mcptt_error *error)
{
    mcptt_allocator chosen;
    mcptt_result result = text.size && !text.data
                              ? error_argument(error, "the document has a size but no data")
                              : allocator_choose(&chosen, allocator, error);
    if (result)
        return result;
    struct position_search search = {arena_new(&chosen, 4096), text};
    if (!search.arena)
        return error_no_memory(error);
    result = arena_run(search.arena, search_position, &search, error);
    arena_free(search.arena);
    return result ? result
                  : sized_write(&search.found, sizeof search.found, position, "position", error);
}
