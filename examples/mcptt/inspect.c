/* mcptt inspect: what the library reads in a message. */
#include "command.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool is_legible(const mcptt_value *value)
{
    return value->kind == MCPTT_VALUE_TEXT || value->kind == MCPTT_VALUE_BOOLEAN;
}

static const char *illegible_kind(const mcptt_value *value)
{
    return value->kind == MCPTT_VALUE_ENCRYPTED ? "encrypted" : "unreadable";
}

static void add_info(json_t *report, const mcptt_message *message)
{
    json_t *info = json_object();
    json_t *illegible = json_object();
    const mcptt_value *value = NULL;
    for (size_t i = 0; (value = mcptt_message_info_at(message, i)); i++) {
        if (!is_legible(value))
            json_object_set_new(illegible, value->name, json_string(illegible_kind(value)));
        else if (value->kind == MCPTT_VALUE_BOOLEAN)
            json_object_set_new(info, value->name, json_boolean(value->is_true));
        else
            json_object_set_new(info, value->name, json_c_string(value->text));
    }
    json_object_set_new(report, "info", info);
    json_object_set_new(report, "illegible-info", illegible);
}

static json_t *new_list(json_t *report, const char *key)
{
    json_object_set_new(report, key, json_array());
    return json_object_get(report, key);
}

static json_t *stream_json(const mcptt_stream *stream)
{
    return json_pack("{so so si so so so so}", "type", json_text(stream->type), "address",
                     json_text(stream->address), "port", stream->port, "transport",
                     json_text(stream->transport), "formats", json_text(stream->formats), "codec",
                     json_text(stream->codec), "parameters", json_text(stream->parameters));
}

static json_t *message_json(const mcptt_message *message)
{
    uint32_t status = mcptt_message_status(message);
    json_t *report =
        status ? json_pack("{si}", "status", (int)status)
               : json_pack("{so so}", "method", json_c_string(mcptt_message_method(message)),
                           "request-uri", json_c_string(mcptt_message_request_uri(message)));
    if (mcptt_message_warning(message))
        json_object_set_new(report, "warning", json_integer(mcptt_message_warning(message)));
    add_info(report, message);

    json_t *list = new_list(report, "media");
    for (size_t i = 0; mcptt_message_stream_at(message, i); i++)
        json_array_append_new(list, stream_json(mcptt_message_stream_at(message, i)));
    list = new_list(report, "resource-list");
    for (size_t i = 0; mcptt_message_list_entry_at(message, i); i++)
        json_array_append_new(list, json_c_string(mcptt_message_list_entry_at(message, i)));
    list = new_list(report, "roster");
    for (size_t i = 0; mcptt_message_roster_at(message, i); i++)
        json_array_append_new(list, json_roster_entry(mcptt_message_roster_at(message, i)));
    list = new_list(report, "parts");
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++)
        json_array_append_new(list, json_pack("{so sI}", "type", json_text(part->content_type),
                                              "size", (json_int_t)part->content.size));
    list = new_list(report, "headers");
    const mcptt_header *header = NULL;
    for (size_t i = 0; (header = mcptt_message_header_at(message, i)); i++)
        json_array_append_new(list, json_pack("{so so}", "name", json_text(header->name), "value",
                                              json_text(header->value)));
    return report;
}

/* Starts a row, and before the first of them their section. */
static void print_label(const char *section, size_t row, mcptt_text label)
{
    enum {
        WIDTH = 24
    };
    if (!row)
        printf("\n%s\n", section);
    fputs("  ", stdout);
    print_text(stdout, label);
    printf("%*s", label.size < WIDTH ? WIDTH - (int)label.size : 1, "");
}

static void print_word(mcptt_text word)
{
    fputs(word.size ? " " : "", stdout);
    print_text(stdout, word);
}

static void print_bodies(const mcptt_message *message)
{
    const mcptt_value *value = NULL;
    for (size_t i = 0; (value = mcptt_message_info_at(message, i)); i++) {
        print_label("mcptt-info", i, text_from(value->name));
        if (is_legible(value))
            print_word(text_from(value->text));
        else
            printf(" (%s)", illegible_kind(value));
        putchar('\n');
    }
    const mcptt_stream *stream = NULL;
    for (size_t i = 0; (stream = mcptt_message_stream_at(message, i)); i++) {
        print_label("Media", i, stream->type);
        print_word(stream->address);
        printf(" port %u,", stream->port);
        print_word(stream->transport);
        print_word(stream->codec.size ? stream->codec : stream->formats);
        print_word(stream->parameters);
        putchar('\n');
    }
    for (size_t i = 0; mcptt_message_list_entry_at(message, i); i++) {
        print_label("Resource list", i, text_from("entry"));
        print_word(text_from(mcptt_message_list_entry_at(message, i)));
        putchar('\n');
    }
    const mcptt_roster_entry *entry = NULL;
    for (size_t i = 0; (entry = mcptt_message_roster_at(message, i)); i++) {
        print_label("Roster", i, text_from(entry->deleted ? "deleted" : entry->status));
        print_word(text_from(entry->user));
        putchar('\n');
    }
}

static void print_message(const mcptt_message *message)
{
    if (mcptt_message_status(message))
        printf("%" PRIu32 " to ", mcptt_message_status(message));
    print_text(stdout, text_from(mcptt_message_method(message)));
    print_word(text_from(mcptt_message_request_uri(message)));
    if (mcptt_message_warning(message))
        printf(", warning %" PRIu32, mcptt_message_warning(message));
    putchar('\n');
    print_bodies(message);
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++) {
        char size[32];
        snprintf(size, sizeof size, "%zu bytes", part->content.size);
        print_label("Bodies", i, text_from(size));
        print_word(part->content_type);
        putchar('\n');
    }
    const mcptt_header *header = NULL;
    for (size_t i = 0; (header = mcptt_message_header_at(message, i)); i++) {
        print_label("Headers", i, header->name);
        print_word(header->value);
        putchar('\n');
    }
}

static int inspect_message(const char *path, mcptt_text bytes, bool through_osip, bool as_json)
{
    mcptt_message *message = message_read(path, bytes, through_osip);
    if (!message)
        return STATUS_INPUT;
    const mcptt_error *defect = mcptt_message_defect(message);
    int status = defect ? STATUS_INPUT : STATUS_DONE;
    if (defect) {
        complain_of_file(path, defect->message);
    } else if (as_json) {
        json_t *report = message_json(message);
        print_json(report);
        json_decref(report);
    } else {
        print_message(message);
    }
    mcptt_message_free(message);
    return status;
}

static int inspect(int argc, char **argv)
{
    const char *path = NULL;
    const char *via = NULL;
    bool as_json = false;
    bool lenient = false;
    bool through_osip = false;
    const struct flag flags[] = {
        {"json", NULL, &as_json}, {"via", &via}, {"lenient", NULL, &lenient}, {0}};
    if (!flags_read(argc, argv, flags, &path) || !entrance_read(via, &through_osip))
        return STATUS_USAGE;
    if (!path) {
        complain("inspect needs a message FILE");
        return STATUS_USAGE;
    }
    mcptt_error error;
    size_t size = 0;
    char *file = file_read(path, &size, &error);
    mcptt_text bytes = {file, size};
    int status = STATUS_INPUT;
    if (!file)
        complain_of_file(path, error.message);
    else if (looks_like_xml(bytes))
        status = inspect_document(path, bytes, lenient, as_json);
    else
        status = inspect_message(path, bytes, through_osip, as_json);
    free(file);
    return status;
}

const struct subcommand inspect_command = {
    "inspect", "show what the library reads in a SIP message or a 3GPP document",
    "Usage: mcptt inspect [--json] [--via osip|bytes] [--lenient] FILE\n"
    "Show a SIP message's mcptt-info, media, bodies and headers; or what a group document, user\n"
    "profile or service configuration grants. FILE may be - for standard input.\n\n"
    "  --json            write JSON\n"
    "  --via osip|bytes  the entrance: parsed by osip2 first, or raw (the default)\n"
    "  --lenient         a group's members may start and join a call unless a rule forbids it\n",
    inspect};
