/* Positions, and what a participating function asks a client to report (clause 13). */
#ifndef MCPTT_LOCATION_H
#define MCPTT_LOCATION_H

#include <mcptt/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* On the wire a degree of latitude has about 93,000 steps, and one of longitude 47,000. */
typedef struct mcptt_position {
    size_t size;
    double latitude;  /* from -90 to 90, north of the equator */
    double longitude; /* from -180 to 180, east of Greenwich */
    char cell[39];    /* the serving cell's ECGI: six digits, and 28 binary ones; or "" */
    bool lacks_coordinates;
} mcptt_position;

/* Fills `position`, whose size the caller has set, from the report in a location-info document.
 * `allocator` may be NULL. Errors: _ARGUMENT, _MEMORY; _SYNTAX if it has no position to read. */
mcptt_result mcptt_position_read(mcptt_text text, const mcptt_allocator *allocator,
                                 mcptt_position *position, mcptt_error *error);

/* When to report. The host watches for it, since the library knows no position. */
typedef struct mcptt_trigger {
    size_t size;
    const char *id;
    /* Its element in annex F.3, such as "PeriodicReport", "AnyCellChange" or
     * "EnterSpecificAreaType". */
    const char *kind;
    /* Seconds, metres or an identity, as the kind has it; or NULL. Of an arc: its radius, offset
     * angle and included angle, with spaces between them. */
    const char *value;
    const mcptt_position *const *points; /* an area's corners, or an arc's centre */
    size_t point_count;
    bool is_for_emergencies;
    uint8_t reserved[7];
} mcptt_trigger;

enum mcptt_location_item {
    MCPTT_REPORT_SERVING_CELL = 1 << 0,
    /* For these three the host writes the document itself. */
    MCPTT_REPORT_NEIGHBOURING_CELLS = 1 << 1,
    MCPTT_REPORT_MBMS_SERVICE_AREA = 1 << 2,
    MCPTT_REPORT_MBSFN_AREA = 1 << 3,
    MCPTT_REPORT_COORDINATES = 1 << 4
};

typedef struct mcptt_location_config {
    size_t size;
    /* What reports are to hold: enum mcptt_location_item. With none, they hold whatever is known.
     * A configuration that has neither items nor triggers stops them. */
    uint32_t items;
    uint32_t emergency_items;
    uint32_t min_interval_s; /* between two reports [1] */
    uint32_t emergency_min_interval_s;
    const mcptt_trigger *const *triggers;
    size_t trigger_count;
    bool is_update; /* it amends the last configuration, and does not replace it */
    uint8_t reserved[7];
} mcptt_location_config;

#ifdef __cplusplus
}
#endif

#endif
