/* mcptt inspect: what the library reads in a message. */
#include "command.h"
#include "host/hops.h"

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

struct inspection {
    const char *path;
    struct world *world;
    struct choice choice;
    bool as_json, lenient;
    /* The first message is held until it is known whether it is the only one. */
    char *first;
    struct captured held;
    bool is_one_of_many;
    int status;
};

static void show_protection(json_t *report, const mcptt_claim *claim, bool is_checked)
{
    char id[16];
    snprintf(id, sizeof id, "%08" PRIx32, claim->key_id);
    if (!claim->is_signed && !claim->is_encrypted && !claim->mikey.size)
        return;
    if (report) {
        json_object_set_new(report, "protection",
                            json_pack("{sb sb ss* sb sI}", "encrypted", claim->is_encrypted,
                                      "signed", claim->is_signed, "key-id",
                                      claim->has_key_id ? id : NULL, "checked", is_checked,
                                      "mikey-size", (json_int_t)claim->mikey.size));
        return;
    }
    printf("\nProtection\n  %s, %s", claim->is_encrypted ? "encrypted" : "not encrypted",
           claim->is_signed ? "signed" : "not signed");
    if (claim->has_key_id)
        printf(", key ID %s", id);
    if (claim->mikey.size)
        printf(", with %zu bytes of MIKEY", claim->mikey.size);
    puts(is_checked ? "; checked" : "; not checked, for lack of a --world with keys");
}

static bool show_message(const struct inspection *inspection, const mcptt_message *received)
{
    mcptt_error error;
    mcptt_claim claim;
    mcptt_message *plain = NULL;
    const struct world *world = inspection->world;
    if (!protection_claim(received, &claim, &error) ||
        (world && world->any_key.key_count && !(plain = world_reveal(world, received, &error))))
        return complain_of_file(inspection->path, error.message);
    const mcptt_message *message = plain ? plain : received;
    const mcptt_error *defect = mcptt_message_defect(message);
    json_t *report = inspection->as_json && !defect ? message_json(message) : NULL;
    if (defect)
        complain_of_file(inspection->path, defect->message);
    else if (!report)
        print_message(message);
    if (!defect)
        show_protection(report, &claim, plain);
    if (report)
        print_json(report);
    json_decref(report);
    mcptt_message_free(plain);
    return !defect;
}

/* Among many, a message that cannot be read is null. */
static void show(struct inspection *inspection, const struct captured *captured)
{
    char name[FILENAME_MAX + 32];
    struct inspection one = *inspection;
    snprintf(name, sizeof name, "%s, message %zu", inspection->path, captured->number);
    if (inspection->is_one_of_many) {
        one.path = name;
        if (inspection->as_json)
            puts(captured->number == 1 ? "[" : ",");
        else
            printf("%s== Message %zu, %s %zu%s%s%s%s\n", captured->number == 1 ? "" : "\n",
                   captured->number, captured->unit, captured->position,
                   *captured->from.name ? ", from " : "", captured->from.name,
                   *captured->to.name ? " to " : "", captured->to.name);
    }
    mcptt_message *message =
        message_read(one.path, captured->bytes, inspection->choice.through_osip);
    if (!message || !show_message(&one, message)) {
        inspection->status = STATUS_INPUT;
        fputs(inspection->is_one_of_many && inspection->as_json ? "null\n" : "", stdout);
    }
    mcptt_message_free(message);
}

static bool take(struct message_files *files, const struct captured *captured)
{
    struct inspection *inspection = files->user;
    if (captured->is_whole_file && looks_like_xml(captured->bytes)) {
        inspection->status = inspect_document(inspection->path, captured->bytes,
                                              inspection->lenient, inspection->as_json);
    } else if (inspection->choice.number) {
        if (captured->number == inspection->choice.number)
            show(inspection, captured);
    } else if (captured->number == 1) {
        inspection->first = malloc(captured->bytes.size + 1);
        if (!inspection->first)
            return complain("out of memory");
        inspection->held = *captured;
        inspection->held.bytes.data =
            memcpy(inspection->first, captured->bytes.data, captured->bytes.size);
    } else {
        inspection->is_one_of_many = true;
        if (captured->number == 2)
            show(inspection, &inspection->held);
        show(inspection, captured);
    }
    return true;
}

static int inspect_file(struct inspection *inspection)
{
    struct message_files files = {take, inspection, inspection->choice.is_exact};
    bool ok = message_files_read(&files, inspection->path);
    if (ok && !choice_was_found(&inspection->choice, &files))
        return STATUS_USAGE;
    if (ok && inspection->first && !inspection->is_one_of_many)
        show(inspection, &inspection->held);
    if (inspection->is_one_of_many && inspection->as_json)
        puts("]");
    free(inspection->first);
    return ok ? inspection->status : STATUS_INPUT;
}

static int inspect(int argc, char **argv)
{
    struct inspection inspection = {0};

    const char *world = NULL;
    const struct flag flags[] = {{"json", NULL, &inspection.as_json},
                                 {"via", &inspection.choice.via},
                                 {"message", &inspection.choice.number_text},
                                 {"exact", NULL, &inspection.choice.is_exact},
                                 {"world", &world},
                                 {"lenient", NULL, &inspection.lenient},
                                 {0}};
    if (!flags_read(argc, argv, flags, &inspection.path) || !choice_read(&inspection.choice))
        return STATUS_USAGE;
    if (!inspection.path) {
        complain("inspect needs a message FILE");
        return STATUS_USAGE;
    }
    mcptt_error error;
    if (world && !(inspection.world = world_load(world, &error))) {
        complain_of_file(world, error.message);
        return STATUS_INPUT;
    }
    int status = inspect_file(&inspection);
    world_free(inspection.world);
    return status;
}

const struct subcommand inspect_command = {
    "inspect", "show what the library reads in a SIP message or a 3GPP document",
    "Usage: mcptt inspect [OPTION...] FILE\n"
    "Show a SIP message's mcptt-info, media, bodies and headers; or what a group document, user\n"
    "profile or service configuration grants. FILE may be a packet capture, a log or pasted\n"
    "text, or - for standard input.\n\n"
    "  --json            write JSON\n"
    "  --via osip|bytes  the entrance: parsed by osip2 first, or raw (the default)\n"
    "  --message N       only that one of its messages, from 1\n"
    "  --exact           FILE is one message, byte for byte: repair nothing\n"
    "  --world FILE      verify and decrypt with its keys\n"
    "  --lenient         a group's members may start and join a call unless a rule forbids it\n",
    inspect};
