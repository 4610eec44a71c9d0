#include "base/sized.h"
#include "base/words.h"
#include "body/location.h"
#include "body/xml.h"

#define START XML_DECLARATION "<location-info xmlns=\"" LOCATION_NAMESPACE "\">"
#define END "</location-info>\r\n"

/* The triggers in schema order, each family within its element. */
static const struct {
    slice element;
    slice kinds;
    slice extensions; /* the kinds within its <anyExt> */
} families[] = {
    {STATIC_S("CellChange"), STATIC_S("AnyCellChange EnterSpecificCell ExitSpecificCell")},
    {STATIC_S("TrackingAreaChange"),
     STATIC_S("AnyTrackingAreaChange EnterSpecificTrackingArea ExitSpecificTrackingArea")},
    {STATIC_S("PlmnChange"), STATIC_S("AnyPlmnChange EnterSpecificPlmn ExitSpecificPlmn")},
    {STATIC_S("MbmsSaChange"), STATIC_S("AnyMbmsSaChange EnterSpecificMbmsSa ExitSpecificMbmsSa")},
    {STATIC_S("MbsfnAreaChange"), STATIC_S("EnterSpecificMbsfnArea ExitSpecificMbsfnArea")},
    {STATIC_S(""), STATIC_S("PeriodicReport TravelledDistance")},
    {STATIC_S("McpttSignallingEvent"),
     STATIC_S("InitialLogOn GroupCallNonEmergency PrivateCallNonEmergency "
              "LocationConfigurationReceived"),
     STATIC_S("FunctionalAliasActivation FunctionalAliasDeactivation")},
    {STATIC_S("GeographicalAreaChange"),
     STATIC_S("AnyAreaChange EnterSpecificAreaType ExitSpecificAreaType")},
};

static mcptt_position checked_position(struct arena *arena, const mcptt_position *given)
{
    mcptt_position position;
    sized_take(arena, &position, sizeof position, given, "event.position");
    if (!(position.latitude >= -90 && position.latitude <= 90 && position.longitude >= -180 &&
          position.longitude <= 180))
        arena_fail(arena, MCPTT_ERROR_ARGUMENT,
                   "event.position is past 90 degrees of latitude, or 180 of longitude");
    size_t digits = 0;
    while (digits < ECGI_DIGITS && is_digit(position.cell[digits]) &&
           (digits < 6 || position.cell[digits] < '2'))
        digits++;
    if (position.cell[digits] || (digits && digits < ECGI_DIGITS))
        arena_fail(arena, MCPTT_ERROR_ARGUMENT,
                   "event.position.cell must be six digits, and 28 binary ones");
    return position;
}

static void put_coordinate(struct buffer *out, slice name, uint32_t coded)
{
    put_between(out, S("<"), name, S(" type=\"Normal\"><threebytes>"));
    put_number(out, coded);
    put_between(out, S("</threebytes></"), name, S(">"));
}

static void put_point(struct buffer *out, slice name, mcptt_position position)
{
    bool is_south = position.latitude < 0;
    uint32_t north =
        (uint32_t)((is_south ? -position.latitude : position.latitude) * HALF_CIRCLE / 90);
    uint32_t east = (uint32_t)((position.longitude + 360) * HALF_CIRCLE / 180);
    put_between(out, S("<"), name, S(">"));
    put_coordinate(out, S("longitude"), east % (2 * HALF_CIRCLE));
    put_coordinate(out, S("latitude"),
                   (north < HALF_CIRCLE ? north : HALF_CIRCLE - 1) + (is_south ? HALF_CIRCLE : 0));
    put_between(out, S("</"), name, S(">"));
}

slice location_write_report(struct arena *arena, const mcptt_position *given, uint32_t items,
                            bool is_emergency, slice request_id, slice trigger_ids)
{
    mcptt_position position = checked_position(arena, given);
    struct buffer out = buffer_new(arena, 640);
    put(&out, S(START "<Report"));
    put_xml_attribute(&out, S("ReportID"), request_id);
    put_xml_attribute(&out, S("ReportType"), is_emergency ? S("Emergency") : S("NonEmergency"));
    put(&out, S(">"));
    while (trigger_ids.size)
        put_xml_leaf(&out, S("TriggerId"), slice_cut(&trigger_ids, '\n'));
    put(&out, S("<CurrentLocation>"));
    if (items & MCPTT_REPORT_SERVING_CELL && *position.cell)
        put_between(&out, S("<CurrentServingEcgi type=\"Normal\"><Ecgi>"), slice_of(position.cell),
                    S("</Ecgi></CurrentServingEcgi>"));
    if (items & MCPTT_REPORT_COORDINATES && !position.lacks_coordinates)
        put_point(&out, S("CurrentCoordinate"), position);
    put(&out, S("</CurrentLocation></Report>" END));
    return buffer_finish(&out);
}

slice location_write_request(struct arena *arena, slice id)
{
    return join(arena, S(START "<Request RequestId=\""), id, S("\"/>" END));
}

static void put_area(struct buffer *out, const mcptt_trigger *trigger)
{
    static const slice of_arc[] = {STATIC_S("Radius"), STATIC_S("OffsetAngle"),
                                   STATIC_S("IncludedAngle")};
    bool is_arc = trigger->point_count == 1;
    slice numbers = slice_of(trigger->value);
    if (!trigger->points || (is_arc ? words_count(numbers) != COUNT_OF(of_arc)
                                    : trigger->point_count < 3 || trigger->point_count > 15))
        arena_fail(out->arena, MCPTT_ERROR_ARGUMENT,
                   "event.location_config: an area has from 3 to 15 corners, or a centre and three "
                   "numbers");
    put(out,
        is_arc ? S("<GeographicalArea><EllipsoidArcArea>") : S("<GeographicalArea><PolygonArea>"));
    for (size_t i = 0; i < trigger->point_count; i++)
        put_point(out, is_arc ? S("Center") : S("Corner"),
                  checked_position(out->arena, trigger->points[i]));
    for (size_t i = 0; is_arc && i < COUNT_OF(of_arc); i++)
        put_xml_leaf(out, of_arc[i], slice_word(&numbers));
    put(out, is_arc ? S("</EllipsoidArcArea></GeographicalArea>")
                    : S("</PolygonArea></GeographicalArea>"));
}

/* Returns how many it has written. */
static size_t put_triggers(struct buffer *out, const mcptt_location_config *config, slice kind,
                           bool of_emergencies)
{
    size_t count = 0;
    for (size_t i = 0; i < config->trigger_count; i++) {
        mcptt_trigger trigger;
        sized_take(out->arena, &trigger, sizeof trigger, config->triggers[i],
                   "event.location_config.triggers");
        if (trigger.is_for_emergencies != of_emergencies ||
            !slice_equal(slice_of(trigger.kind), kind) || !slice_of(trigger.id).size)
            continue;
        put_between(out, S("<"), kind, NO_TEXT);
        put_xml_attribute(out, S("TriggerId"), slice_of(trigger.id));
        put(out, S(">"));
        if (slice_find(kind, S("AreaType")))
            put_area(out, &trigger);
        else
            put_xml_text(out, slice_of(trigger.value));
        put_between(out, S("</"), kind, S(">"));
        count++;
    }
    return count;
}

/* The triggers of those kinds within <anyExt>, and within `element` if that is given. */
static size_t put_extensions(struct buffer *out, const mcptt_location_config *config, slice kinds,
                             slice element, bool of_emergencies)
{
    struct buffer triggers = buffer_new(out->arena, 64);
    size_t count = 0;
    EACH_WORD (kind, kinds)
        count += put_triggers(&triggers, config, kind, of_emergencies);
    if (!count)
        return 0;
    put(out, S("<anyExt>"));
    if (element.size)
        put_between(out, S("<"), element, S(">"));
    put(out, buffer_text(&triggers));
    if (element.size)
        put_between(out, S("</"), element, S(">"));
    put(out, S("</anyExt>"));
    return count;
}

static size_t put_criteria(struct buffer *out, const mcptt_location_config *config,
                           bool of_emergencies)
{
    slice name = of_emergencies ? S("EmergencyTriggeringCriteria") : S("TriggeringCriteria");
    size_t count = 0;
    put_between(out, S("<"), name, S(">"));
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        struct buffer family = buffer_new(out->arena, 256);
        EACH_WORD (kind, families[i].kinds)
            count += put_triggers(&family, config, kind, of_emergencies);
        count += put_extensions(&family, config, families[i].extensions, NO_TEXT, of_emergencies);
        bool is_wrapped = families[i].element.size && (family.size || i + 1 == COUNT_OF(families));
        if (is_wrapped)
            put_between(out, S("<"), families[i].element, S(">"));
        put(out, buffer_text(&family));
        if (is_wrapped)
            put_between(out, S("</"), families[i].element, S(">"));
    }
    count += put_extensions(out, config, S("AnyRatTypeChange"), S("RatTypeChange"), of_emergencies);
    put_between(out, S("</"), name, S(">"));
    return count;
}

static void put_items(struct buffer *out, slice name, uint32_t items, uint32_t min_interval_s)
{
    if (!items)
        return;
    put_between(out, S("<"), name, S(">"));
    for (size_t i = 0; i < LOCATION_ITEMS; i++)
        if (items >> i & 1)
            put_between(out, S("<"), location_item_names[i], S("/>"));
    put_xml_leaf(out, S("minimumIntervalLength"),
                 number_text(out->arena, min_interval_s ? min_interval_s : 1));
    put_between(out, S("</"), name, S(">"));
}

slice location_write_config(struct arena *arena, const mcptt_location_config *given)
{
    mcptt_location_config config;
    sized_take(arena, &config, sizeof config, given, "event.location_config");
    if (config.trigger_count && !config.triggers)
        arena_fail(arena, MCPTT_ERROR_ARGUMENT, "event.location_config.triggers is NULL");
    struct buffer out = buffer_new(arena, 1024);
    put_between(&out, S(START "<Configuration ConfigScope=\""),
                config.is_update ? S("Update") : S("Full"), S("\">"));
    put_items(&out, S("NonEmergencyLocationInformation"), config.items, config.min_interval_s);
    put_items(&out, S("EmergencyLocationInformation"), config.emergency_items,
              config.emergency_min_interval_s);
    size_t count = put_criteria(&out, &config, false);
    if (count < config.trigger_count) {
        put(&out, S("<anyExt>"));
        count += put_criteria(&out, &config, true);
        put(&out, S("</anyExt>"));
    }
    if (count < config.trigger_count)
        arena_fail(arena, MCPTT_ERROR_ARGUMENT,
                   "event.location_config: a trigger lacks its id, or is of an unknown kind");
    put(&out, S("</Configuration>" END));
    return buffer_finish(&out);
}
