/* The options of a command that take more than one word's copying, for `decide` and `client`. */
#ifndef DETAILS_H
#define DETAILS_H

#include <mcptt/mcptt.h>

enum {
    MOST_TARGETS = 1024,
    MOST_TRIGGERS = 32,
    DETAIL_OPTIONS = 11
};

/* What an event points to. Start with zeros. */
struct details {
    const char *targets[MOST_TARGETS + 2];
    size_t target_count;
    const char *criteria, *time;
    mcptt_urgency urgency;
    uint64_t requested_priority;
    mcptt_position position;
    mcptt_location_config config;
    mcptt_trigger triggers[MOST_TRIGGERS];
    const mcptt_trigger *trigger_list[MOST_TRIGGERS];
    const char *trigger_ids[MOST_TRIGGERS + 1];
    char clock[sizeof "2000-01-01T00:00:00"];
    unsigned given; /* by bit of the names */
};

/* The first is "target". */
extern const char *const detail_names[DETAIL_OPTIONS];

/* By bit of enum mcptt_location_item; it ends in NULL. */
extern const char *const location_item_words[];

/* These two return false after a complaint. `value` must outlive the details, and may be changed.
 */
bool details_take(struct details *details, unsigned option, char *value);
/* For an event that has its command. `utc_ms` is the time of a request that names none. */
bool details_apply(struct details *details, uint64_t utc_ms, mcptt_event *event);

#endif
