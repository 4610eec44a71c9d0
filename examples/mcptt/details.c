#include "details.h"

#include "command.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

enum option {
    TARGET,
    TRIGGER,
    CRITERIA,
    URGENCY,
    TIME,
    POSITION,
    CELL,
    REPORT,
    INTERVAL,
    EMERGENCY_INTERVAL,
    USER_PRIORITY
};

const char *const detail_names[] = {
    "target", "trigger",  "criteria",           "urgency",      "time", "position", "cell",
    "report", "interval", "emergency-interval", "user-priority"};
const char *const location_item_words[] = {
    "serving-cell", "neighbouring-cells", "mbms-service-area", "mbsfn-area", "coordinates", NULL};

static bool take_position(mcptt_position *position, const char *text)
{
    char *comma = NULL;
    char *end = NULL;
    position->latitude = strtod(text, &comma);
    if (comma != text && *comma == ',')
        position->longitude = strtod(comma + 1, &end);
    return (end && end != comma + 1 && !*end) ||
           complain("--position takes LATITUDE,LONGITUDE in degrees, not \"%s\"", text);
}

static bool take_urgency(mcptt_urgency *urgency, const char *text)
{
    for (*urgency = MCPTT_URGENCY_LOW; *urgency <= MCPTT_URGENCY_HIGH; ++*urgency)
        if (strcmp(text, mcptt_urgency_name(*urgency)) == 0)
            return true;
    return complain("--urgency is low, normal or high, not \"%s\"", text);
}

static bool take_items(uint32_t *items, char *text)
{
    char *rest = NULL;
    for (const char *word = strtok_r(text, ",", &rest); word; word = strtok_r(NULL, ",", &rest)) {
        unsigned bit = 0;
        while (location_item_words[bit] && strcmp(word, location_item_words[bit]) != 0)
            bit++;
        if (location_item_words[bit])
            *items |= 1U << bit;
        else if (strcmp(word, "nothing") != 0)
            return complain("--report takes coordinates, serving-cell and other names that "
                            "mcptt(1) lists, not \"%s\"",
                            word);
    }
    return true;
}

/* ID, or ID=KIND, or ID=KIND:VALUE. */
static bool take_trigger(struct details *details, char *text)
{
    size_t index = details->config.trigger_count++;
    if (index == MOST_TRIGGERS)
        return complain("there are more than %d of --trigger", MOST_TRIGGERS);
    char *kind = strchr(text, '=');
    char *value = kind ? strchr(kind, ':') : NULL;
    if (kind)
        *kind++ = '\0';
    if (value)
        *value++ = '\0';
    details->triggers[index] = (mcptt_trigger){sizeof(mcptt_trigger), text, kind, value};
    details->trigger_list[index] = &details->triggers[index];
    details->trigger_ids[index] = text;
    return true;
}

static bool take_seconds(enum option option, const char *text, uint32_t *seconds)
{
    uint64_t number = 0;
    bool ok = flag_number(detail_names[option], text, UINT32_MAX, &number);
    *seconds = (uint32_t)number;
    return ok;
}

bool details_take(struct details *details, unsigned option, char *value)
{
    if (option > TRIGGER && details->given & 1U << option)
        return complain("--%s is given twice", detail_names[option]);
    details->given |= 1U << option;
    switch ((enum option)option) {
    case TARGET:
        details->targets[details->target_count++] = value;
        return details->target_count <= MOST_TARGETS ||
               complain("there are more than %d targets", MOST_TARGETS);
    case TRIGGER:
        return take_trigger(details, value);
    case CRITERIA:
    case TIME:
        *(option == TIME ? &details->time : &details->criteria) = value;
        return true;
    case URGENCY:
        return take_urgency(&details->urgency, value);
    case POSITION:
        return take_position(&details->position, value);
    case CELL:
        return (size_t)snprintf(details->position.cell, sizeof details->position.cell, "%s",
                                value) < sizeof details->position.cell ||
               complain("--cell is too long");
    case REPORT:
        return take_items(&details->config.items, value);
    case USER_PRIORITY:
        return flag_number(detail_names[option], value, UINT64_MAX, &details->requested_priority);
    default:
        return take_seconds(option, value,
                            option == INTERVAL ? &details->config.min_interval_s
                                               : &details->config.emergency_min_interval_s);
    }
}

/* By bit of enum option. */
static unsigned options_of(mcptt_command command)
{
    const unsigned where = 1 << POSITION | 1 << CELL;
    switch (command) {
    case MCPTT_COMMAND_CALL:
    case MCPTT_COMMAND_EMERGENCY:
    case MCPTT_COMMAND_IMMINENT_PERIL:
        return 1 << CRITERIA | 1 << USER_PRIORITY | where;
    case MCPTT_COMMAND_ALERT:
        return 1 << USER_PRIORITY | where;
    case MCPTT_COMMAND_CANCEL_ALERT:
    case MCPTT_COMMAND_CANCEL_EMERGENCY:
    case MCPTT_COMMAND_CANCEL_IMMINENT_PERIL:
    case MCPTT_COMMAND_REJOIN:
        return where;
    case MCPTT_COMMAND_ADD_PARTICIPANTS:
        return 1 << CRITERIA;
    case MCPTT_COMMAND_REQUEST_CALL_BACK:
        return 1 << URGENCY | 1 << TIME;
    case MCPTT_COMMAND_REPORT_LOCATION:
        return 1 << TRIGGER | where;
    case MCPTT_COMMAND_CONFIGURE_LOCATION:
        return 1 << TRIGGER | 1 << REPORT | 1 << INTERVAL | 1 << EMERGENCY_INTERVAL;
    default:
        return 0;
    }
}

static bool check_options_apply(const struct details *details, mcptt_command command)
{
    bool takes_list =
        options_of(command) & 1 << CRITERIA || command == MCPTT_COMMAND_REMOVE_PARTICIPANTS;
    if (details->target_count > 1 && !takes_list)
        return complain("--target is given twice");
    for (unsigned option = TRIGGER; option < DETAIL_OPTIONS; option++)
        if (details->given & ~options_of(command) & 1U << option)
            return complain("--%s does not go with %s", detail_names[option],
                            command ? mcptt_command_name(command) : "anything but a command");
    return true;
}

static void complete_config(struct details *details)
{
    mcptt_location_config *config = &details->config;
    config->size = sizeof *config;
    config->triggers = details->trigger_list;
    if (!(details->given & 1 << REPORT))
        config->items = MCPTT_REPORT_COORDINATES | MCPTT_REPORT_SERVING_CELL;
    if (details->given & 1 << EMERGENCY_INTERVAL)
        config->emergency_items = config->items ? config->items : MCPTT_REPORT_COORDINATES;
}

bool details_apply(struct details *details, uint64_t utc_ms, mcptt_event *event)
{
    struct tm utc;
    if (!check_options_apply(details, event->command))
        return false;
    event->target = details->targets[0];
    event->targets = details->targets + 1;
    event->criteria = details->criteria;
    event->urgency = details->urgency;
    event->requested_priority = details->requested_priority;
    if (details->given & 1 << USER_PRIORITY)
        event->flags |= MCPTT_WITH_REQUESTED_PRIORITY;
    event->trigger_ids = details->trigger_ids;
    event->time = details->time;
    if (!event->time && gmtime_r(&(time_t){(time_t)(utc_ms / 1000)}, &utc) &&
        strftime(details->clock, sizeof details->clock, "%Y-%m-%dT%H:%M:%S", &utc))
        event->time = details->clock;
    details->position.size = sizeof details->position;
    details->position.lacks_coordinates = !(details->given & 1 << POSITION);
    if (details->given & (1 << POSITION | 1 << CELL))
        event->position = &details->position;
    complete_config(details);
    if (event->command == MCPTT_COMMAND_CONFIGURE_LOCATION)
        event->location_config = &details->config;
    return true;
}
