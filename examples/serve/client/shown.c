/* What the client prints: a line for each thing that its user would be shown. */
#include "serve/client/client.h"

#include <string.h>

static void print_fields(json_t *object)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (object, key, value) {
        if (strcmp(key, "type") == 0)
            continue;
        if (json_is_true(value))
            printf(" %s", key);
        if (json_integer_value(value))
            printf(" %s=%" JSON_INTEGER_FORMAT, key, json_integer_value(value));
        if (json_string_length(value)) {
            const char *quote = strchr(json_string_value(value), ' ') ? "\"" : "";
            printf(" %s=%s", key, quote);
            print_text(stdout, text_from(json_string_value(value)));
            fputs(quote, stdout);
        }
        if (is_compound(value)) {
            printf(" %s=", key);
            json_dumpf(value, stdout, JSON_COMPACT | JSON_STYLE);
            continue;
        }
        for (size_t i = 0; i < json_array_size(value); i++) {
            fputs("\n ", stdout);
            print_fields(json_array_get(value, i));
        }
    }
}

void client_show(const struct client *client, json_t *object)
{
    if (client->as_json) {
        json_dumpf(object, stdout, JSON_STYLE);
    } else {
        fputs(json_string_value(json_object_get(object, "type")), stdout);
        print_fields(object);
    }
    putchar('\n');
    fflush(stdout);
    json_decref(object);
}

void client_show_step(const struct client *client, const mcptt_decision *decision,
                      const mcptt_event *event)
{
    if (event->type == MCPTT_EVENT_COMMAND && decision->verdict == MCPTT_VERDICT_REJECT &&
        strcmp(decision->reason, "declined") != 0)
        client_show(client, json_pack("{ss ss ss so}", "type", "command-refused", "command",
                                      mcptt_command_name(event->command), "code", decision->reason,
                                      "text", json_c_string(decision->explanation)));
    if (event->message && mcptt_message_defect_warning(event->message))
        client_show(client,
                    json_pack("{ss si so}", "type", "protection-failed", "warning",
                              (int)mcptt_message_defect_warning(event->message), "text",
                              json_c_string(mcptt_message_defect(event->message)->message)));
    for (size_t i = 0; i < decision->action_count; i++) {
        if (!decision->actions[i]->indication)
            continue;
        json_t *object = json_object();
        put_indication(object, decision->actions[i]->indication);
        client_show(client, object);
    }
}
