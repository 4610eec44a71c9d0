/* One line of the client's input. */
#include "mcptt/details.h"
#include "serve/client/client.h"
#include "serve/common/journal.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define SPACE " \t\r"

enum {
    USUAL_WAIT_S = 30,
    LONGEST_WAIT_S = 86400
};

static bool wrong(const struct client *client, const char *word, const char *expected)
{
    return complain("line %u: expected %s, found \"%.80s\"", client->line_number, expected,
                    word ? word : "");
}

static bool is(const char *word, const char *name)
{
    return word && strcmp(word, name) == 0;
}

static bool wait_for(struct client *client, const char *time)
{
    char *end = NULL;
    double seconds = time ? strtod(time, &end) : USUAL_WAIT_S;
    if ((end && *end) || !(seconds >= 0 && seconds <= LONGEST_WAIT_S))
        return wrong(client, time, "seconds, up to a day");
    client->due_ms = clock_ms() + (uint64_t)(seconds * 1000);
    return true;
}

static bool wait_for_indication(struct client *client, const char *name, const char *time)
{
    unsigned type = 1;
    while (mcptt_indication_type_name(type) && !is(name, mcptt_indication_type_name(type)))
        type++;
    if (!mcptt_indication_type_name(type))
        return wrong(client, name, "an indication such as incoming-call");
    if (!wait_for(client, time))
        return false;
    client->wanted = type;
    return true;
}

static bool set_answer_mode(struct client *client, const char *mode)
{
    if (!is(mode, "auto") && !is(mode, "manual"))
        return wrong(client, mode, "auto or manual");
    client->server.host.answer_mode = is(mode, "auto") ? MCPTT_ANSWER_AUTO : MCPTT_ANSWER_MANUAL;
    client_give(client, (mcptt_event){.command = MCPTT_COMMAND_PUBLISH_SETTINGS});
    return true;
}

static const char **field_named(mcptt_event *event, const char *name)
{
    if (is(name, "for") || is(name, "originated-by"))
        return &event->user;
    if (is(name, "session-identity"))
        return &event->session_identity;
    return is(name, "alias")            ? &event->alias
           : is(name, "key-management") ? &event->key_management
                                        : NULL;
}

static bool read_option(const struct client *client, char *word, char **rest, mcptt_event *event,
                        struct details *details)
{
    const char *name = word + (strncmp(word, "--", 2) == 0 ? 2 : 0);
    for (unsigned bit = 0; bit < COMMAND_FLAGS; bit++) {
        if (is(name, command_flag_names[bit])) {
            event->flags |= 1U << bit;
            return true;
        }
    }
    const char **field = field_named(event, name);
    unsigned option = 0;
    while (option < DETAIL_OPTIONS && !is(name, detail_names[option]))
        option++;
    if (!field && option == DETAIL_OPTIONS && !is(name, "call-type"))
        return strchr(word, ':') ? details_take(details, 0, word)
                                 : wrong(client, word, "a target URI, or an option of the command");
    char *value = strtok_r(NULL, SPACE, rest);
    if (!value)
        return wrong(client, word, "a value after the option");
    if (option < DETAIL_OPTIONS)
        return details_take(details, option, value);
    if (field) {
        *field = value;
        return true;
    }
    for (unsigned type = 1; mcptt_call_type_name(type); type++)
        if (is(value, mcptt_call_type_name(type)))
            event->call_type = type;
    return event->call_type || wrong(client, value, "a call type such as private or adhoc");
}

static bool give_command(struct client *client, const char *name, char **rest)
{
    mcptt_event event = {0};
    struct details details = {0};
    for (unsigned command = 1; mcptt_command_name(command); command++)
        if (is(name, mcptt_command_name(command)))
            event.command = command;
    if (!event.command)
        return wrong(client, name, "a command that mcptt client --help lists");
    for (char *word = NULL; (word = strtok_r(NULL, SPACE, rest));)
        if (!read_option(client, word, rest, &event, &details))
            return false;
    if (!details_apply(&details, (uint64_t)time(NULL) * 1000, &event))
        return false;
    client_give(client, event);
    return true;
}

bool client_obey(struct client *client, char *line)
{
    char *rest = NULL;
    const char *name = strtok_r(line, SPACE, &rest);
    if (!name || *name == '#')
        return true;
    if (!is(name, "wait") && !is(name, "sleep") && !is(name, "answer-mode") &&
        !is(name, "affiliations") && !is(name, "quit"))
        return give_command(client, name, &rest);
    const char *first = strtok_r(NULL, SPACE, &rest);
    if (is(name, "wait"))
        return wait_for_indication(client, first, strtok_r(NULL, SPACE, &rest));
    if (is(name, "answer-mode"))
        return set_answer_mode(client, first);
    if (is(name, "sleep")) {
        client->is_sleeping = first ? wait_for(client, first) : wrong(client, first, "seconds");
        return client->is_sleeping;
    }
    if (is(name, "quit"))
        client->is_leaving = true;
    else
        client_show(client, json_pack("{ss so}", "type", "affiliations", "affiliations",
                                      json_affiliations(client_session(client))));
    return true;
}
