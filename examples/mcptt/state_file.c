/* The file of --state: the line "mcptt-state VERSION ROLE CHECKSUM", and then JSON that holds each
 * session as the library saved it, in hexadecimal. */
#include "decide_parts.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "mcptt-state "
#define CHECKSUM "%016" PRIx64

enum {
    FORMAT_VERSION = 1
};

static const char hex_digits[] = "0123456789abcdef";

static bool system_failure(mcptt_error *error)
{
    return host_fail(error, "%s", strerror(errno));
}

static bool damaged(mcptt_error *error, const char *how)
{
    return host_fail(error, "the state file is damaged: %s", how);
}

static bool is_numbered(const struct state_file *file, uint64_t id)
{
    for (size_t i = 0; i < file->session_count; i++)
        if (file->sessions[i].id == id)
            return true;
    return false;
}

/* The id comes from the bytes, not from the host: the host drops a session at once if all it keeps
 * is a state of two users that another session has taken over. */
static bool identify(const void *bytes, size_t size, mcptt_role role, uint64_t *id,
                     mcptt_error *error)
{
    mcptt_session *session = NULL;
    if (mcptt_session_load(bytes, size, NULL, &session, error))
        return false;
    bool has_role = mcptt_session_role(session) == role;
    *id = mcptt_host_session_id(role, mcptt_session_owner(session));
    mcptt_session_free(session);
    return has_role || damaged(error, "a session is of another role");
}

static bool adopt_from_hex(struct host *host, const struct state_file *file, const char *hex,
                           uint64_t *id, mcptt_error *error)
{
    size_t size = strspn(hex, hex_digits) / 2;
    unsigned char *bytes = malloc(size + 1);
    if (!bytes)
        return host_no_memory(error);
    for (size_t i = 0; i < size; i++)
        bytes[i] = (unsigned char)strtoul((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    bool ok = identify(bytes, size, host->role, id, error) &&
              (!is_numbered(file, *id) || damaged(error, "a session is there twice")) &&
              !mcptt_host_adopt(host->library, bytes, size, 0, error);
    while (host_next(host)) /* what was under way is for the command's user to report on */
        continue;
    free(bytes);
    return ok;
}

static bool add_number(struct state_file *file, struct numbered added)
{
    struct numbered *more = realloc(file->sessions, (file->session_count + 1) * sizeof *more);
    if (!more)
        return false;
    file->sessions = more;
    more[file->session_count++] = added;
    if (added.number > file->last_number)
        file->last_number = added.number;
    return true;
}

uint32_t state_number(struct state_file *file, uint64_t id)
{
    for (size_t i = 0; i < file->session_count; i++)
        if (file->sessions[i].id == id)
            return file->sessions[i].number;
    return add_number(file, (struct numbered){file->last_number + 1, id}) ? file->last_number : 0;
}

static bool load_session(json_t *saved, struct host *host, struct state_file *file,
                         mcptt_error *error)
{
    int number = 0;
    const char *hex = NULL;
    bool is_wrong = json_unpack(saved, "{si ss}", "number", &number, "saved", &hex) || number < 1;
    for (size_t i = 0; i < file->session_count; i++)
        is_wrong |= file->sessions[i].number == (uint32_t)number;
    if (is_wrong)
        return damaged(error, "a session's entry is wrong");
    uint64_t id = 0;
    if (!adopt_from_hex(host, file, hex, &id, error))
        return false;
    return add_number(file, (struct numbered){(uint32_t)number, id}) || host_no_memory(error);
}

/* One that the world file no longer has a member for is forgotten. */
static void load_affiliations(json_t *groups, struct host *host)
{
    const char *group = NULL;
    const char *user = NULL;
    json_t *users = NULL;
    json_t *affiliated = NULL;
    mcptt_error ignored;
    json_object_foreach (groups, group, users)
        json_object_foreach (users, user, affiliated)
            host_affiliate(host, group, user, json_is_true(affiliated), &ignored);
}

static bool load_body(mcptt_text body, struct host *host, struct state_file *file,
                      mcptt_error *error)
{
    json_t *document = json_loadb(body.data, body.size, 0, NULL);
    const json_t *sessions = json_object_get(document, "sessions");
    bool ok = json_is_array(sessions) || damaged(error, "it lists no sessions");
    file->last_number = (uint32_t)json_integer_value(json_object_get(document, "last-number"));
    for (size_t i = 0; ok && i < json_array_size(sessions); i++)
        ok = load_session(json_array_get(sessions, i), host, file, error);
    load_affiliations(json_object_get(document, "affiliations"), host);
    json_decref(document);
    return ok;
}

static bool load_text(mcptt_text text, mcptt_role role, struct host *host, struct state_file *file,
                      mcptt_error *error)
{
    if (strncmp(text.data, MAGIC, strlen(MAGIC)) != 0)
        return host_fail(error, "not a state file of mcptt decide, or a damaged one");
    char *rest = NULL;
    unsigned long version = strtoul(text.data + strlen(MAGIC), &rest, 10);
    if (version > FORMAT_VERSION)
        return host_fail(error, "the state file has version %lu, from a newer release", version);
    char saved_role[20];
    const char *line_end = strchr(rest, '\n');
    if (!line_end || sscanf(rest, " %19s", saved_role) != 1)
        return damaged(error, "its first line is cut short");
    if (strcmp(saved_role, mcptt_role_name(role)) != 0)
        return host_fail(error, "the state file is of the %s role, not of the %s role", saved_role,
                         mcptt_role_name(role));

    mcptt_text body = {line_end + 1, text.size - (size_t)(line_end + 1 - text.data)};
    char line[80];
    file->checksum = hash_add(HASH_START, body);
    snprintf(line, sizeof line, MAGIC "%d %s " CHECKSUM "\n", FORMAT_VERSION, saved_role,
             file->checksum);
    if (strncmp(text.data, line, strlen(line)) != 0)
        return damaged(error, "its checksum is wrong");
    return load_body(body, host, file, error);
}

/* The file itself is replaced, so the lock is on its directory. */
static bool lock(struct state_file *file, mcptt_error *error)
{
    char *copy = strdup(file->path);
    if (!copy)
        return host_no_memory(error);
    file->directory = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool ok =
        (file->directory >= 0 && flock(file->directory, LOCK_EX) == 0) || system_failure(error);
    free(copy);
    return ok;
}

bool state_load(const char *path, mcptt_role role, struct host *host, struct state_file *file,
                mcptt_error *error)
{
    file->path = realpath(path, NULL);
    if (!file->path)
        file->path = strdup(path);
    if (!file->path)
        return host_no_memory(error);
    struct stat status;
    if (!lock(file, error))
        return false;
    if (stat(file->path, &status) != 0)
        return errno == ENOENT || system_failure(error);
    if (!S_ISREG(status.st_mode))
        return host_fail(error, "not a regular file");
    size_t size = 0;
    char *text = file_read(file->path, &size, error);
    bool ok = text && (!size || load_text((mcptt_text){text, size}, role, host, file, error));
    free(text);
    return ok;
}

static json_t *session_as_hex(const mcptt_session *session)
{
    size_t size = mcptt_session_save(session, NULL, 0);
    char *hex = malloc(2 * size);
    if (!hex)
        return NULL;
    mcptt_session_save(session, hex, size);
    for (size_t i = size; i--;) {
        unsigned char byte = (unsigned char)hex[i];
        hex[2 * i] = hex_digits[byte >> 4];
        hex[2 * i + 1] = hex_digits[byte & 15];
    }
    json_t *string = json_stringn(hex, 2 * size);
    free(hex);
    return string;
}

static char *write_body(const struct state_file *file, const struct host *host)
{
    json_t *sessions = json_array();
    bool ok = true;
    for (size_t i = 0; ok && i < file->session_count; i++) {
        const mcptt_session *session = host_session(host, file->sessions[i].id);
        ok = !session ||
             !json_array_append_new(sessions, json_pack("{si so si so}", "number",
                                                        (int)file->sessions[i].number, "owner",
                                                        json_c_string(mcptt_session_owner(session)),
                                                        "first-port", host->world->first_port,
                                                        "saved", session_as_hex(session)));
    }
    json_t *document = json_pack("{sI sO* so}", "last-number", (json_int_t)file->last_number,
                                 "affiliations", host->affiliations, "sessions", sessions);
    char *body = ok ? json_dumps(document, JSON_INDENT(1)) : NULL;
    json_decref(document);
    return body;
}

static bool replace(const char *path, char *temporary, mcptt_role role, const char *body,
                    mcptt_error *error)
{
    int descriptor = mkstemp(temporary);
    if (descriptor < 0)
        return system_failure(error);
    struct stat old;
    bool ok = (stat(path, &old) != 0 || fchmod(descriptor, old.st_mode & 0777) == 0) &&
              dprintf(descriptor, MAGIC "%d %s " CHECKSUM "\n%s", FORMAT_VERSION,
                      mcptt_role_name(role), hash_add(HASH_START, text_from(body)), body) > 0 &&
              fsync(descriptor) == 0 && rename(temporary, path) == 0;
    if (!ok) {
        system_failure(error);
        unlink(temporary);
    }
    close(descriptor);
    return ok;
}

bool state_save(const struct state_file *file, mcptt_role role, const struct host *host,
                mcptt_error *error)
{
    size_t capacity = strlen(file->path) + sizeof ".XXXXXX";
    char *temporary = malloc(capacity);
    char *body = write_body(file, host);
    if (temporary)
        snprintf(temporary, capacity, "%s.XXXXXX", file->path);
    bool ok = temporary && body ? replace(file->path, temporary, role, body, error)
                                : host_no_memory(error);
    free(temporary);
    free(body);
    return ok;
}

void state_close(struct state_file *file)
{
    if (file->directory >= 0)
        close(file->directory);
    free(file->path);
    file->path = NULL;
    file->directory = -1;
}
