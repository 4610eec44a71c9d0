/* mcptt inspect of a 3GPP document: what it defines, under the keys of the world file. */
#include "command.h"
#include "host/schema.h"

#include <string.h>

static json_t *set_json(uint64_t set, const char *const *names)
{
    json_t *list = json_array();
    for (unsigned bit = 0; names[bit]; bit++)
        if (set >> bit & 1)
            json_array_append_new(list, json_string(names[bit]));
    return list;
}

static json_t *list_json(const char *const *texts)
{
    json_t *list = texts ? json_array() : NULL;
    for (; texts && *texts; texts++)
        json_array_append_new(list, json_c_string(*texts));
    return list;
}

static json_t *object_json(const struct key *keys, const void *from);

/* NULL for a field that is not set. */
static json_t *field_json(const struct key *key, const void *from)
{
    const void *field = (const char *)from + key->offset;
    switch (key->kind) {
    case KEY_OBJECT:
        return object_json(key->keys, from);
    case KEY_TEXT:
    case KEY_URI:
    case KEY_SETTING:
        return *(const char *const *)field ? json_c_string(*(const char *const *)field) : NULL;
    case KEY_URIS:
        return list_json(*(const char *const *const *)field);
    case KEY_NUMBER:
        if (strcmp(key->name, "duplex-time-limit-s") == 0 && *(const uint32_t *)field == UINT32_MAX)
            return NULL; /* the document sets no limit */
        return *(const uint32_t *)field ? json_integer(*(const uint32_t *)field) : NULL;
    case KEY_FLAG32:
        return *(const uint32_t *)field & key->limit ? json_true() : NULL;
    case KEY_FLAG64:
        return *(const uint64_t *)field & key->limit ? json_true() : NULL;
    case KEY_CHOICE:
        return *(const unsigned *)field ? json_string(key->names[*(const unsigned *)field - 1])
                                        : NULL;
    case KEY_SET:
        return *(const uint64_t *)field || strcmp(key->name, "allow") == 0
                   ? set_json(*(const uint64_t *)field, key->names)
                   : NULL;
    default:
        return NULL;
    }
}

static json_t *object_json(const struct key *keys, const void *from)
{
    json_t *object = json_object();
    for (const struct key *key = keys; key->name; key++)
        json_object_set_new(object, key->name, field_json(key, from));
    if (json_object_size(object))
        return object;
    json_decref(object);
    return NULL;
}

static void put_groups(json_t *report, const mcptt_document *document)
{
    json_t *groups = json_array();
    struct world_group group = {.config.size = sizeof group.config};
    struct member_entry entry = {.member.size = sizeof entry.member};
    for (size_t g = 0;
         !mcptt_document_group_at(document, g, &group.config, NULL) && group.config.id; g++) {
        json_t *members = json_array();
        json_t *object = object_json(group_keys, &group);
        for (size_t m = 0; !mcptt_document_member_at(document, g, m, &entry.member, NULL) &&
                           entry.member.mcptt_id;
             m++)
            json_array_append_new(members, object_json(member_keys, &entry));
        json_object_set_new(object, "members", members);
        json_array_append_new(groups, object);
    }
    json_object_set_new(report, "groups", groups);
}

static json_t *document_json(const mcptt_document *document)
{
    json_t *report =
        json_pack("{ss}", "document", mcptt_document_kind_name(mcptt_document_kind_of(document)));
    struct world world = {.config.size = sizeof world.config};
    struct world_user user = {.user.size = sizeof user.user};
    if (!mcptt_document_config(document, &world.config, NULL))
        json_object_set_new(report, "server", field_json(&world_keys[0], &world));
    if (!mcptt_document_user(document, &user.user, NULL))
        json_object_set_new(report, "user", object_json(user_keys, &user));
    if (mcptt_document_organization(document))
        json_object_set_new(report, "organization",
                            json_c_string(mcptt_document_organization(document)));
    uint64_t exemptions = mcptt_document_exemptions(document);
    if (mcptt_document_kind_of(document) == MCPTT_DOCUMENT_SERVICE_CONFIGURATION)
        json_object_set_new(report, "signalling-protection",
                            json_pack("{ss ss ss}", "confidentiality",
                                      exemptions & MCPTT_NO_CONFIDENTIALITY ? "off" : "on",
                                      "integrity", exemptions & MCPTT_NO_INTEGRITY ? "off" : "on",
                                      "between-servers",
                                      mcptt_document_server_exemptions(document) ? "off" : "on"));
    put_groups(report, document);
    json_t *notes = json_array();
    const mcptt_document_note *note = NULL;
    for (size_t i = 0; (note = mcptt_document_note_at(document, i)); i++)
        json_array_append_new(notes, json_pack("{sI sb ss}", "line", (json_int_t)note->line,
                                               "warning", note->is_warning, "text", note->text));
    json_object_set_new(report, "notes", notes);
    return report;
}

static void print_value(const json_t *value)
{
    fputs(json_is_true(value) ? " yes" : json_is_string(value) ? " " : "", stdout);
    print_text(stdout, (mcptt_text){json_string_value(value), json_string_length(value)});
    if (json_is_integer(value))
        printf(" %" JSON_INTEGER_FORMAT, json_integer_value(value));
    if (json_is_array(value) && !json_array_size(value))
        fputs(" (none)", stdout);
    for (size_t i = 0; i < json_array_size(value); i++)
        print_value(json_array_get(value, i));
}

static void print_object(json_t *object, int indent)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (object, key, value) {
        bool has_objects = json_is_object(json_array_get(value, 0));
        if (strcmp(key, "notes") == 0 || (strcmp(key, "groups") == 0 && !has_objects))
            continue;
        printf("%*s%s:", indent, "", key);
        if (!has_objects)
            print_value(value);
        putchar('\n');
        print_object(value, indent + 2);
        for (size_t i = 0; has_objects && i < json_array_size(value); i++)
            print_object(json_array_get(value, i), indent + 2);
    }
}

int inspect_document(const char *path, mcptt_text bytes, bool lenient, bool as_json)
{
    mcptt_error error;
    mcptt_document *document = NULL;
    if (mcptt_document_read(bytes.data, bytes.size, lenient ? MCPTT_DOCUMENT_LENIENT : 0, NULL,
                            &document, &error)) {
        complain_of_file(path, error.message);
        return STATUS_INPUT;
    }
    json_t *report = document_json(document);
    const mcptt_document_note *note = NULL;
    if (as_json)
        print_json(report);
    else
        print_object(report, 0);
    for (size_t i = 0; !as_json && (note = mcptt_document_note_at(document, i)); i++)
        printf("%sline %u: %s%s\n", i ? "" : "\n", (unsigned)note->line,
               note->is_warning ? "warning: " : "", note->text);
    json_decref(report);
    mcptt_document_free(document);
    return STATUS_DONE;
}
