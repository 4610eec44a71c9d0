/* The 3GPP documents that a world file names. Its own entries are read over them. */
#include "host/schema.h"

#include <stdlib.h>
#include <string.h>

static const struct place documents_place = {NULL, "documents"};

static bool read_file(struct loader *loader, const struct place *place,
                      const struct document_entry *entry, mcptt_document **read)
{
    const char *slash = loader->path && entry->file[0] != '/' ? strrchr(loader->path, '/') : NULL;
    size_t room = (slash ? strlen(loader->path) : 0) + strlen(entry->file) + sizeof "./";
    char *path = loader_take(loader, room, 1);
    if (!path)
        return false;
    if (slash)
        snprintf(path, room, "%.*s/%s", (int)(slash - loader->path), loader->path, entry->file);
    else
        snprintf(path, room, "%s%s", strcmp(entry->file, "-") == 0 ? "./" : "", entry->file);
    mcptt_error error;
    size_t size = 0;
    char *bytes = file_read(path, &size, &error);
    bool ok =
        bytes && !mcptt_document_read(bytes, size, entry->lenient ? MCPTT_DOCUMENT_LENIENT : 0,
                                      NULL, read, &error);
    free(bytes);
    return ok || loader_fail(loader, place, "%s: %s", entry->file, error.message);
}

static bool group_at(const mcptt_document *document, size_t index, mcptt_group_config *config)
{
    *config = (mcptt_group_config){.size = sizeof *config};
    return !mcptt_document_group_at(document, index, config, NULL) && config->id;
}

bool documents_read(struct loader *loader, size_t *user_count, size_t *group_count)
{
    struct world *world = loader->world;
    const json_t *list = json_object_get(world->document, "documents");
    size_t configurations = 0;
    world->documents = loader_take(loader, json_array_size(list), sizeof *world->documents);
    for (size_t i = 0; world->documents && i < json_array_size(list); i++) {
        struct place place = {&documents_place, NULL, i};
        struct document_entry entry = {0};
        json_t *value = json_array_get(list, i);
        mcptt_document *read = NULL;
        mcptt_group_config config;
        if (!(json_is_object(value)
                  ? schema_read(loader, &place, value, document_keys, &entry)
                  : schema_read_value(loader, &place, value, document_keys, &entry)) ||
            !read_file(loader, &place, &entry, &read))
            return false;
        world->documents[world->document_count++] = (struct world_document){entry.file, read};
        *user_count += mcptt_document_kind_of(read) == MCPTT_DOCUMENT_USER_PROFILE;
        for (size_t index = 0; group_at(read, index, &config); index++)
            ++*group_count;
        if (!mcptt_document_config(read, &world->config, NULL) && configurations++)
            return loader_fail(loader, &place, "%s is a second service configuration", entry.file);
    }
    return world->documents != NULL;
}

bool documents_add_users(struct loader *loader)
{
    struct world *world = loader->world;
    for (size_t i = 0; i < world->document_count; i++) {
        mcptt_user user = {.size = sizeof user};
        if (mcptt_document_user(world->documents[i].read, &user, NULL))
            continue;
        struct world_user *entry = &world->users[world->user_count++];
        entry->user = user;
        entry->id = enrol(loader, &(struct place){&documents_place, NULL, i}, &world->by_mcptt_id,
                          user.mcptt_id, entry);
        if (!entry->id)
            return false;
    }
    return true;
}

bool documents_add_groups(struct loader *loader)
{
    struct world *world = loader->world;
    mcptt_group_config config;
    for (size_t i = 0; i < world->document_count; i++) {
        struct place place = {&documents_place, NULL, i};
        for (size_t index = 0; group_at(world->documents[i].read, index, &config); index++) {
            struct world_group *entry = &world->groups[world->group_count++];
            *entry = (struct world_group){config, .source = world->documents[i].read,
                                          .source_index = index};
            if (world_user(world, config.id))
                return loader_fail(loader, &place, "\"%s\" is a user's MCPTT ID", config.id);
            entry->id = enrol(loader, &place, &world->by_group_id, config.id, entry);
            if (!entry->id)
                return false;
        }
    }
    return true;
}

bool documents_add_members(struct loader *loader, struct world_group *entry)
{
    mcptt_member member = {.size = sizeof member};
    for (size_t i = 0;
         !mcptt_document_member_at(entry->source, entry->source_index, i, &member, loader->error);
         i++) {
        if (!member.mcptt_id)
            return true;
        const struct world_user *user = world_user(loader->world, member.mcptt_id);
        member.allow = mcptt_member_rights(member.allow, entry->id, user ? &user->user : NULL);
        add_user_to_member(loader, &member, user);
        if (mcptt_group_set_member(entry->group, &member, loader->error))
            break;
    }
    return false;
}

static bool has_any_csk(const struct world *world)
{
    for (size_t i = 0; i < world->user_count; i++)
        if (world->users[i].csk.key_count)
            return true;
    return false;
}

void world_warn(const struct world *world, FILE *stream)
{
    for (size_t i = 0; i < world->document_count; i++) {
        const mcptt_document_note *note = NULL;
        for (size_t n = 0;
             (note = mcptt_document_note_at(world->documents[i].read, n)) && note->is_warning; n++)
            fprintf(stream, "mcptt: warning: %s, line %u: %s\n", world->documents[i].file,
                    (unsigned)note->line, note->text);
        const mcptt_document *read = world->documents[i].read;
        if (mcptt_document_kind_of(read) != MCPTT_DOCUMENT_SERVICE_CONFIGURATION)
            continue;
        if (mcptt_document_server_exemptions(read) && world->participating_spk.key_count)
            fprintf(stream,
                    "mcptt: warning: %s: <allow-signalling-protection> is false, so bodies "
                    "between servers go in plain despite the SPK\n",
                    world->documents[i].file);
        bool is_off =
            mcptt_document_exemptions(read) == (MCPTT_NO_CONFIDENTIALITY | MCPTT_NO_INTEGRITY);
        if (is_off ? has_any_csk(world) : !world->any_key.key_count)
            fprintf(stream, "mcptt: warning: %s: <signalling-protection> is %s\n",
                    world->documents[i].file,
                    is_off ? "turned off, so clients' bodies go in plain despite their keys"
                           : "not turned off, but the world has no keys");
    }
}
