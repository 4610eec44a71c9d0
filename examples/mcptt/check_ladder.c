#include "check_ladder.h"

#include <stdarg.h>
#include <string.h>

#include "network/network.h"

enum {
    MARK_AT = 0,
    NUMBER_WIDTH = 5
};

/* MOST_DRAWN_LANES if there is no room. */
static size_t lane_of(struct capture_ladder *drawing, const char *name)
{
    size_t lane = 0;
    while (lane < drawing->ladder.lane_count && strcmp(drawing->ends[lane].name, name) != 0)
        lane++;
    if (lane < drawing->ladder.lane_count || lane == MOST_DRAWN_LANES)
        return lane;
    enum {
        ROOM = 13
    };
    const char *port = strrchr(name, ':');
    size_t size = port ? (size_t)(port - name) : strlen(name);
    char host[ROOM + 1];
    size_t cut = size > ROOM ? size - ROOM + 1 : 0;
    snprintf(host, sizeof host, "%s%.*s", cut ? "~" : "", (int)(size - cut), name + cut);
    snprintf(drawing->ends[lane].name, sizeof drawing->ends[lane].name, "%s", name);
    ladder_add_lane(&drawing->ladder, host, port ? port : "");
    return lane;
}

static void __attribute__((format(printf, 2, 3))) say(struct rung *rung, const char *format, ...)
{
    size_t size = strlen(rung->note);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rung->note + size, sizeof rung->note - size, format, arguments);
    va_end(arguments);
}

/* A user or group by the user part of its URI. */
static void say_element(struct rung *rung, const mcptt_message *message, const char *name,
                        const char *before)
{
    const mcptt_value *value = mcptt_message_info(message, name);
    if (!value || value->kind != MCPTT_VALUE_TEXT)
        return;
    const char *text = value->text + (strncmp(value->text, "sip:", 4) ? 0 : 4);
    say(rung, " %s%.*s", before, (int)strcspn(text, "@"), text);
}

static void say_meaning(struct rung *rung, const mcptt_message *message)
{
    static const char *const indicators[][3] = {
        {"emergency-ind", "emergency", "no emergency"},
        {"adhoc-emergency-ind", "emergency", "no emergency"},
        {"imminentperil-ind", "imminent peril", "no peril"},
        {"alert-ind", "alert", "no alert"},
        {"alert-ind-rcvd", "alert received", ""},
        {"broadcast-ind", "broadcast", ""}};
    const mcptt_header *event = mcptt_message_header(message, "Event");
    say_element(rung, message, "session-type", "");
    say_element(rung, message, "request-type", "");
    say_element(rung, message, "response-type", "");
    if (event)
        say(rung, " %.*s", TEXT_ARGS(event->value));
    for (size_t i = 0; i < COUNT_OF(indicators); i++) {
        const mcptt_value *value = mcptt_message_info(message, indicators[i][0]);
        if (value && value->kind == MCPTT_VALUE_BOOLEAN && *indicators[i][2 - value->is_true])
            say(rung, " [%s]", indicators[i][2 - value->is_true]);
    }
    say_element(rung, message, "mcptt-calling-user-id", "from ");
    say_element(rung, message, "mcptt-calling-group-id", "in ");
    say_element(rung, message, "mcptt-request-uri", "to ");
    const mcptt_value *value = NULL;
    for (size_t i = 0; (value = mcptt_message_info_at(message, i)); i++)
        if (value->kind == MCPTT_VALUE_ENCRYPTED)
            break;
    if (value)
        say(rung, " (encrypted)");
    const mcptt_header *warning = mcptt_message_header(message, "Warning");
    if (warning && text_has(warning->value, "\""))
        say(rung, " %.*s", TEXT_ARGS(text_tail(warning->value, text_find(warning->value, "\""))));
}

bool capture_ladder_add(struct capture_ladder *drawing, const struct captured *captured,
                        const mcptt_message *message)
{
    bool is_response = message && mcptt_message_status(message);
    bool has_ends = *captured->from.name && strcmp(captured->from.name, captured->to.name) != 0;
    const char *const sides[] = {"requester", "responder"};
    struct rung rung = {RUNG_MESSAGE, MOST_DRAWN_LANES, MOST_DRAWN_LANES, "?"};
    if (drawing->ladder.rung_count < MOST_DRAWN) {
        rung.from = lane_of(drawing, has_ends ? captured->from.name : sides[is_response]);
        rung.to = lane_of(drawing, has_ends ? captured->to.name : sides[!is_response]);
    }
    if (rung.from == MOST_DRAWN_LANES || rung.to == MOST_DRAWN_LANES) {
        drawing->left_out++;
        return true;
    }
    say(&rung, " %*zu ", NUMBER_WIDTH, captured->number);
    if (message) {
        const mcptt_header *to = mcptt_message_header(message, "To");
        rung_label(&rung, message, to && mcptt_header_has_parameter(to->value, "tag"));
        rung.priority = priority_shown(message);
        say_meaning(&rung, message);
    }
    drawing->numbers[drawing->ladder.rung_count] = captured->number;
    return ladder_add(&drawing->ladder, &rung);
}

static struct rung *rung_of(struct capture_ladder *drawing, size_t number)
{
    for (size_t i = drawing->ladder.rung_count; i && drawing->numbers[i - 1] >= number; i--)
        if (drawing->numbers[i - 1] == number)
            return &drawing->ladder.rungs[i - 1];
    return NULL;
}

void capture_ladder_mark(struct capture_ladder *drawing, size_t number)
{
    struct rung *rung = rung_of(drawing, number);
    if (rung)
        rung->note[MARK_AT] = '!';
}

void capture_ladder_say_repeat(struct capture_ladder *drawing, size_t number)
{
    struct rung *rung = rung_of(drawing, number);
    if (rung)
        snprintf(rung->note, sizeof rung->note, " %*zu  (sent again)", NUMBER_WIDTH, number);
}
