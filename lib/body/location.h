/* The location-info body (annex F.3). */
#ifndef MCPTT_BODY_LOCATION_H
#define MCPTT_BODY_LOCATION_H

#include "base/reading.h"

#include <mcptt/location.h>

enum location_kind {
    LOCATION_OTHER,
    LOCATION_CONFIGURATION,
    LOCATION_REQUEST,
    LOCATION_REPORT
};

struct location {
    enum location_kind kind;
    slice id; /* of a request, or that a report answers */
    bool is_emergency;
    const mcptt_position *position; /* NULL if a report has none to read */
    const char *const *trigger_ids;
    mcptt_location_config config;
    bool sets_items, sets_emergency_items; /* an update leaves alone what it does not name */
};

/* It is read only where it is needed, since most are merely carried. After a defect its kind is
 * OTHER. */
struct location location_read(struct arena *arena, slice text, struct defect *defect);

/* These check what the host has given, and fail the arena with MCPTT_ERROR_ARGUMENT. `items` says
 * how much of the position is written, and `trigger_ids` has LF after each. */
slice location_write_report(struct arena *arena, const mcptt_position *given, uint32_t items,
                            bool is_emergency, slice request_id, slice trigger_ids);
slice location_write_config(struct arena *arena, const mcptt_location_config *given);
slice location_write_request(struct arena *arena, slice id);

#define LOCATION_NAMESPACE "urn:3gpp:ns:mcpttLocationInfo:1.0"

/* In the order of enum mcptt_location_item. */
enum {
    LOCATION_ITEMS = 5
};
extern const slice location_item_names[LOCATION_ITEMS];

/* TS 23.032 6.1: latitude is a sign and 23 bits, and longitude 24 in two's complement. */
enum {
    HALF_CIRCLE = 1 << 23,
    ECGI_DIGITS = 34
};

#endif
