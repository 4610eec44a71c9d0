/* A step for people. The fields come from its JSON, so that the two never differ. */
#include "decide_parts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_WIDTH = 100,
    DETAIL_INDENT = 15
};

static mcptt_text text_of(const json_t *string)
{
    return (mcptt_text){json_string_value(string), json_string_length(string)};
}

static void print_verdict(const mcptt_decision *decision)
{
    printf("Verdict  %s", mcptt_verdict_name(decision->verdict));
    if (decision->status)
        printf(", %" PRIu32, decision->status);
    if (decision->warning)
        printf(", warning %" PRIu32, decision->warning);
    printf("\nClause   %s\nReason   ", decision->clause);
    print_text(stdout, text_from(decision->explanation));
    printf(" (%s)\n", decision->reason);
    if (decision->subject)
        print_lines(stdout, "About    ", text_from(decision->subject));
}

static void print_state(json_t *state)
{
    const char *key = NULL;
    json_t *value = NULL;
    const char *before = "State    ";
    json_object_foreach (state, key, value) {
        printf("%s%s ", before, key);
        before = ", ";
        if (json_is_boolean(value)) {
            fputs(json_is_true(value) ? "yes" : "no", stdout);
            continue;
        }
        uint32_t number = (uint32_t)json_integer_value(value);
        printf("%" PRIu32, number);
        for (unsigned machine = 0; number > 1 && mcptt_machine_name(machine); machine++)
            if (strcmp(key, mcptt_machine_name(machine)) == 0)
                printf(" (%s)", mcptt_machine_state_name(machine, number));
    }
    fputs(state ? "\n" : "", stdout);
}

static void print_steps(const mcptt_decision *decision)
{
    fputs(decision->trace_count ? "\nSteps\n" : "", stdout);
    for (size_t i = 0; i < decision->trace_count; i++) {
        const mcptt_trace *trace = decision->trace[i];
        printf("  %-16s %-4s ", trace->clause, trace->step);
        print_text(stdout, text_from(trace->text));
        putchar('\n');
    }
}

static bool says_nothing(const char *key, const json_t *value)
{
    static const char *const shown_elsewhere[] = {"kind", "op", "type", "roster", "location"};
    for (size_t i = 0; i < COUNT_OF(shown_elsewhere); i++)
        if (strcmp(key, shown_elsewhere[i]) == 0)
            return true;
    if (strcmp(key, "direction") == 0)
        return text_is(text_of(value), "sendrecv");
    return !json_is_true(value) && !json_integer_value(value) && !json_string_length(value);
}

/* The fields of a media action or an indication, as many to a line as fit. */
static void print_fields(json_t *action, const char *name)
{
    const char *key = NULL;
    json_t *value = NULL;
    size_t column = DETAIL_INDENT + (size_t)printf("%s", name);
    char separator = ':';
    json_object_foreach (action, key, value) {
        if (says_nothing(key, value))
            continue;
        char number[24] = "";
        if (json_is_integer(value))
            snprintf(number, sizeof number, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        mcptt_text text = json_is_string(value) ? text_of(value) : text_from(number);
        size_t width = strlen(key) + text.size + 3;
        putchar(separator);
        separator = ',';
        if (column + width >= LINE_WIDTH)
            column = (size_t)printf("\n%*s", DETAIL_INDENT - 1, "") - 1;
        printf(" %s%s", key, text.size ? " " : "");
        print_text(stdout, text);
        column += width;
    }
    putchar('\n');
}

static void print_indication(json_t *action, const mcptt_indication *indication)
{
    print_fields(action, mcptt_indication_type_name(indication->type));
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (action, key, value) {
        if (!is_compound(value))
            continue;
        printf("%*s%s ", DETAIL_INDENT, "", key);
        json_dumpf(value, stdout, JSON_STYLE);
        putchar('\n');
    }
    for (size_t i = 0; i < indication->roster_count; i++) {
        printf("%*s", DETAIL_INDENT, "");
        print_text(stdout, text_from(indication->roster[i]->user));
        putchar(' ');
        print_text(stdout, text_from(indication->roster[i]->status));
        putchar('\n');
    }
    print_lines(stdout, "               ", indication->location);
}

static void print_send(const mcptt_action *action)
{
    const mcptt_send *send = action->send;
    if (send->status)
        printf("%" PRIu32 " to ", send->status);
    print_text(stdout, text_from(send->method));
    if (action->leg)
        printf(": leg %" PRIu32, action->leg);
    if (send->id)
        printf(", id %" PRIu64, send->id);
    puts(send->repeat ? ", repeat until acknowledged" : "");
}

static void print_action(const mcptt_action *action, json_t *json)
{
    json_int_t id = json_integer_value(json_object_get(json, "id"));
    const mcptt_timer *timer = action->timer;
    bool stops = action->kind == MCPTT_ACTION_STOP_REPEATING;
    printf("%-9s ", stops ? "stop" : mcptt_action_kind_name(action->kind));
    if (action->send)
        print_send(action);
    else if (action->media)
        print_fields(json, mcptt_media_op_name(action->media->op));
    else if (action->indication)
        print_indication(json, action->indication);
    else if (timer && timer->start)
        printf("start %s: id %" JSON_INTEGER_FORMAT ", %.10g s\n", timer->name, id,
               (double)timer->duration_ms / 1000);
    else if (timer)
        printf("stop %s: id %" JSON_INTEGER_FORMAT "\n", timer->name, id);
    else
        printf("repeating id %" JSON_INTEGER_FORMAT "\n", id);
}

bool report_print(json_t *report, const mcptt_decision *decision, const char *contact)
{
    print_verdict(decision);
    print_state(json_object_get(report, "state"));
    print_steps(decision);
    fputs(decision->action_count ? "\nActions\n" : "", stdout);
    for (size_t i = 0; i < decision->action_count; i++) {
        printf("%3zu  ", i + 1);
        print_action(decision->actions[i], json_array_get(json_object_get(report, "actions"), i));
    }
    size_t count = 0;
    for (size_t i = 0; i < decision->action_count; i++) {
        if (!decision->actions[i]->send)
            continue;
        size_t size = 0;
        char *wire = host_write(decision->actions[i]->send, contact, &size);
        if (!wire)
            return false;
        printf("\nMessage %zu (action %zu)\n", ++count, i + 1);
        print_lines(stdout, "  ", (mcptt_text){wire, size});
        free(wire);
    }
    return true;
}
