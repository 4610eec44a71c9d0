/* The saved form of a session; docs/sessions.md describes it. */
#include "base/allocator.h"
#include "base/hash.h"
#include "base/pack.h"
#include "session/migration.h"
#include "session/session.h"

#define MAGIC "MCPTTses"

enum {
    FORMAT_VERSION = 2,
    CHECKSUM_SIZE = 8
};

/* Counts what is written, and stores it unless `at` is NULL. */
struct file {
    char *at;
    size_t size;
};

static void write_bytes(struct file *file, slice bytes)
{
    if (file->at)
        memcpy(file->at + file->size, bytes.data, bytes.size);
    file->size += bytes.size;
}

static void write_number(struct file *file, uint64_t number)
{
    char packed[PACK_OVERHEAD];
    write_bytes(file, slice_between(packed, pack_number(packed, number)));
}

static void write_text(struct file *file, slice text)
{
    char packed[PACK_OVERHEAD];
    write_bytes(file, slice_between(packed, pack_head(packed, (uint64_t)text.size << 1 | 1)));
    write_bytes(file, text);
    write_bytes(file, (slice){"", text.size > 0});
}

static void write_session(struct file *file, const mcptt_session *session)
{
    write_bytes(file, S(MAGIC));
    write_number(file, FORMAT_VERSION);
    write_number(file, session->role);
    write_text(file, slice_of(session->owner));
    write_number(file, session->stamp);
    write_number(file, session->last_id);
    write_number(file, mcptt_session_count(session, MCPTT_COUNT_RECORDS));
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (const struct node *node = session->first[kind]; node; node = node->next) {
            write_number(file, node->kind);
            write_number(file, node_id(node));
            write_text(file, node_bytes(node));
        }
    }
}

static void checksum(slice bytes, char sum[CHECKSUM_SIZE])
{
    uint64_t hash = siphash((struct hash_key){{0, 0}}, bytes);
    for (int i = 0; i < CHECKSUM_SIZE; i++)
        sum[i] = (char)(hash >> (8 * i));
}

size_t mcptt_session_save(const mcptt_session *session, void *buffer, size_t capacity)
{
    struct file counted = {NULL, 0};
    write_session(&counted, session);
    if (buffer && counted.size + CHECKSUM_SIZE <= capacity) {
        struct file file = {buffer, 0};
        write_session(&file, session);
        checksum((slice){buffer, file.size}, file.at + file.size);
    }
    return counted.size + CHECKSUM_SIZE;
}

static mcptt_result damaged(mcptt_error *error, const char *how)
{
    error_set(error, MCPTT_ERROR_DAMAGED, "the saved session is damaged: %s", how);
    return MCPTT_ERROR_DAMAGED;
}

static bool has_texts(slice record)
{
    struct unpacker in = unpacker_of(record);
    for (int index = 0; index < TEXT_INDEXES; index++)
        unpack_text(&in);
    return record.size >= TEXT_INDEXES && !in.damaged;
}

static mcptt_result read_records(struct unpacker *in, uint64_t version, mcptt_session *session,
                                 mcptt_error *error)
{
    uint64_t count = unpack_number(in);
    struct table table;
    if (count > (uint64_t)(in->end - in->at))
        return damaged(error, "it counts more records than it holds");
    if (!session_prepare_table(session, (size_t)count, &table))
        return error_no_memory(error);
    session->buckets = table.buckets ? memset(table.buckets, 0, table.count * sizeof *table.buckets)
                                     : session->buckets;
    session->bucket_count = table.count;
    while (count--) {
        uint64_t kind = unpack_number(in);
        uint64_t id = unpack_number(in);
        slice bytes = unpack_text(in);
        if (in->damaged || kind >= KIND_COUNT || !id || id > UINT32_MAX || !has_texts(bytes) ||
            session_node(session, (uint32_t)id))
            return damaged(error, "a record is unreadable");
        struct node *node =
            load_node(session, version, (enum record_kind)kind, (uint32_t)id, bytes);
        if (!node)
            return error_no_memory(error);
        session_put(session, (uint32_t)id, node);
    }
    return in->at == in->end && !in->damaged ? MCPTT_OK
                                             : damaged(error, "there is more after its records");
}

/* Checks the frame, and leaves `in` on what is within. */
static mcptt_result open_file(slice file, struct unpacker *in, uint64_t *found, mcptt_error *error)
{
    size_t frame = S(MAGIC).size + 1 + CHECKSUM_SIZE;
    if (!slice_starts(file, S(MAGIC)) && !slice_starts(S(MAGIC), file))
        return damaged(error, "it does not start as one does");
    if (file.size < frame)
        return damaged(error, "it is cut short");
    slice content = {file.data, file.size - CHECKSUM_SIZE};
    *in = unpacker_of(slice_skip(content, S(MAGIC).size));
    uint64_t version = *found = unpack_number(in);
    if (version > FORMAT_VERSION)
        return error_set(
            error, MCPTT_ERROR_VERSION,
            "the saved session is of a newer format, version %llu; this release reads up to %d",
            (unsigned long long)version, FORMAT_VERSION);
    char sum[CHECKSUM_SIZE];
    checksum(content, sum);
    if (!version || memcmp(sum, content.data + content.size, sizeof sum) != 0)
        return damaged(error, "its checksum is wrong, so it is cut short or altered");
    return MCPTT_OK;
}

mcptt_result mcptt_session_load(const void *bytes, size_t size, const mcptt_allocator *allocator,
                                mcptt_session **session, mcptt_error *error)
{
    if (session)
        *session = NULL;
    if (!session || (!bytes && size))
        return error_argument(error, "bytes and session must not be NULL");
    struct unpacker in = unpacker_of(NO_TEXT);
    uint64_t version = 0;
    mcptt_result result = open_file((slice){bytes, size}, &in, &version, error);
    if (result)
        return result;
    uint64_t role = unpack_number(&in);
    slice owner = unpack_text(&in);
    if (in.damaged || !role || role > MCPTT_ROLE_IWF)
        return damaged(error, "its role or owner is unreadable");
    result = mcptt_session_new((mcptt_role)role, owner.data, allocator, session, error);
    if (result)
        return result;
    (*session)->stamp = unpack_number(&in);
    (*session)->last_id = (uint32_t)unpack_number(&in);
    result = read_records(&in, version, *session, error);
    if (result) {
        mcptt_session_free(*session);
        *session = NULL;
    }
    return result;
}
