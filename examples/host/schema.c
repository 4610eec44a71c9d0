#include "host/schema.h"

#include "host/endpoint.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void *loader_take(struct loader *loader, size_t count, size_t size)
{
    struct block *block = calloc(1, sizeof *block + count * size);
    if (!block) {
        host_no_memory(loader->error);
        return NULL;
    }
    block->next = loader->world->blocks;
    loader->world->blocks = block;
    return block->memory;
}

static void write_place(const struct place *place, char *text, size_t capacity)
{
    if (!place)
        return;
    write_place(place->parent, text, capacity);
    size_t used = strlen(text);
    if (place->key)
        snprintf(text + used, capacity - used, "%s%s", used ? "." : "", place->key);
    else
        snprintf(text + used, capacity - used, "[%zu]", place->index);
}

bool loader_fail(struct loader *loader, const struct place *place, const char *format, ...)
{
    char path[100] = "";
    char cause[sizeof loader->error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    write_place(place, path, sizeof path);
    return host_fail(loader->error, "%s: %s", *path ? path : "top level", cause);
}

static bool wrong(struct loader *loader, const struct place *place, const json_t *value,
                  const char *expected)
{
    char *found = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
    char *secret = found ? strstr(found, "\"key\":") : NULL;
    if (secret)
        memcpy(secret, "...", sizeof "...");
    loader_fail(loader, place, "expected %s, found %.80s", expected, found ? found : "?");
    free(found);
    return false;
}

static bool library_accepts(const struct loader *loader, const struct key *key, const char *text)
{
    mcptt_config config = {.size = sizeof config, .host = "localhost"};
    mcptt_context context = {
        .size = sizeof context, .config = &config, .first_port = 1, .random = {1}};
    mcptt_event event = {.size = sizeof event, .type = MCPTT_EVENT_TIMER};
    if (key->kind == KEY_PEER)
        return endpoint_read(text, &(struct endpoint){0});
    if (key->kind == KEY_SETTING)
        memcpy((char *)&config + key->limit, &text, sizeof text);
    else if (key->kind == KEY_ADDRESS)
        context.media_address = text;
    else if (key->kind == KEY_URI)
        event.target = text;
    else
        return !strpbrk(text, "\r\n");
    mcptt_decision *decision = NULL;
    mcptt_result result =
        mcptt_participating_decide(loader->probe, &context, &event, &decision, NULL);
    mcptt_decision_free(decision);
    return result != MCPTT_ERROR_ARGUMENT;
}

static const char *expected_text(const struct key *key)
{
    if (key->kind == KEY_SETTING)
        return key->names[0];
    if (key->kind == KEY_PEER)
        return "a numeric address such as \"192.0.2.7\" or \"[::1]:5060\"";
    if (key->kind == KEY_ADDRESS)
        return "an IPv4 or IPv6 address";
    return key->kind == KEY_URI ? "a URI such as \"sip:name@example.org\"" : "a line of text";
}

static bool read_text(struct loader *loader, const struct place *place, const json_t *value,
                      const struct key *key, const char **text)
{
    *text = json_string_value(value);
    return (*text && **text && library_accepts(loader, key, *text)) ||
           wrong(loader, place, value, expected_text(key));
}

static bool read_texts(struct loader *loader, const struct place *place, const json_t *list,
                       enum key_kind kind, const char ***texts)
{
    if (!json_is_array(list))
        return wrong(loader, place, list, "a list");
    *texts = loader_take(loader, json_array_size(list) + 1, sizeof **texts);
    for (size_t i = 0; *texts && i < json_array_size(list); i++)
        if (!read_text(loader, &(struct place){place, NULL, i}, json_array_get(list, i),
                       &(struct key){.kind = kind}, *texts + i))
            return false;
    return *texts != NULL;
}

static bool read_number(struct loader *loader, const struct place *place, const json_t *value,
                        uint32_t lowest, uint32_t highest, uint32_t *number)
{
    double given = json_number_value(value); /* JSON has no integers: 600.0 is 600 */
    char expected[64];
    *number = given >= lowest && given <= highest ? (uint32_t)given : lowest;
    if (json_is_number(value) && *number == given)
        return true;
    snprintf(expected, sizeof expected, "a whole number from %" PRIu32 " to %" PRIu32, lowest,
             highest);
    return wrong(loader, place, value, expected);
}

static bool read_name(struct loader *loader, const struct place *place, const json_t *value,
                      const char *const *names, unsigned *index)
{
    for (*index = 0; names[*index]; ++*index)
        if (json_is_string(value) && strcmp(names[*index], json_string_value(value)) == 0)
            return true;
    char expected[100];
    snprintf(expected, sizeof expected, "\"%s\"%s\"%s\"%s", names[0], names[2] ? ", " : " or ",
             names[1], names[2] ? " or another name that mcptt(1) lists" : "");
    return wrong(loader, place, value, expected);
}

static bool read_set(struct loader *loader, const struct place *place, const json_t *list,
                     const char *const *names, uint64_t *set)
{
    if (!json_is_array(list))
        return wrong(loader, place, list, "a list");
    *set = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        unsigned bit = 0;
        if (!read_name(loader, &(struct place){place, NULL, i}, json_array_get(list, i), names,
                       &bit))
            return false;
        *set |= UINT64_C(1) << bit;
    }
    return true;
}

static bool read_boolean(struct loader *loader, const struct place *place, const json_t *value,
                         const struct key *key, void *field)
{
    if (!json_is_boolean(value))
        return wrong(loader, place, value, "true or false");
    uint64_t bit = json_is_true(value) ? key->limit : 0;
    if (key->kind == KEY_FLAG32)
        *(uint32_t *)field = (uint32_t)((*(uint32_t *)field & ~key->limit) | bit);
    else if (key->kind == KEY_FLAG64)
        *(uint64_t *)field = (*(uint64_t *)field & ~key->limit) | bit;
    else
        *(bool *)field = json_is_true(value);
    return true;
}

bool schema_read_value(struct loader *loader, const struct place *place, json_t *value,
                       const struct key *key, void *into)
{
    void *field = (char *)into + key->offset;
    uint32_t number = 0;
    switch (key->kind) {
    case KEY_NESTED:
        return json_is_array(value) || wrong(loader, place, value, "a list");
    case KEY_SECRET:
        return true;
    case KEY_OBJECT:
        return schema_read(loader, place, value, key->keys, into);
    case KEY_URIS:
    case KEY_TEXTS:
        return read_texts(loader, place, value, key->kind == KEY_URIS ? KEY_URI : KEY_TEXT, field);
    case KEY_PEERS:
        return read_texts(loader, place, value, KEY_PEER, field);
    case KEY_NUMBER:
        return read_number(loader, place, value, 0, key->limit ? (uint32_t)key->limit : UINT32_MAX,
                           field);
    case KEY_PORT:
        if (!read_number(loader, place, value, 1, UINT16_MAX - 3, &number))
            return false;
        *(uint16_t *)field = (uint16_t)number;
        return true;
    case KEY_BOOLEAN:
    case KEY_FLAG32:
    case KEY_FLAG64:
        return read_boolean(loader, place, value, key, field);
    case KEY_CHOICE:
        if (!read_name(loader, place, value, key->names, &number))
            return false;
        *(unsigned *)field = number + 1;
        return true;
    case KEY_SET:
        return read_set(loader, place, value, key->names, field);
    default:
        return read_text(loader, place, value, key, field);
    }
}

bool schema_read(struct loader *loader, const struct place *place, json_t *object,
                 const struct key *keys, void *into)
{
    if (!json_is_object(object))
        return wrong(loader, place, object, "an object");
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        struct place here = {place, json_object_iter_key(at)};
        const struct key *key = keys;
        while (key->name && strcmp(key->name, here.key) != 0)
            key++;
        if (!key->name)
            return loader_fail(loader, &here, "unknown key; mcptt(1) lists the keys");
        if (!schema_read_value(loader, &here, json_object_iter_value(at), key, into))
            return false;
    }
    for (const struct key *key = keys; key->name; key++)
        if (key->required && !json_object_get(object, key->name))
            return loader_fail(loader, place, "the key \"%s\" is missing", key->name);
    return true;
}
