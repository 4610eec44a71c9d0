#include "session/frame.h"

#include "base/hash.h"
#include "session/migration.h"

enum {
    FORMAT_VERSION = 3,
    CHECKSUM_SIZE = 8
};

void write_bytes(struct frame_writer *file, slice bytes)
{
    if (file->at)
        memcpy(file->at + file->size, bytes.data, bytes.size);
    file->size += bytes.size;
}

void write_number(struct frame_writer *file, uint64_t number)
{
    char packed[PACK_OVERHEAD];
    write_bytes(file, slice_between(packed, pack_number(packed, number)));
}

void write_text(struct frame_writer *file, slice text)
{
    char packed[PACK_OVERHEAD];
    write_bytes(file, slice_between(packed, pack_head(packed, (uint64_t)text.size << 1 | 1)));
    write_bytes(file, text);
    write_bytes(file, (slice){"", text.size > 0});
}

void write_node(struct frame_writer *file, uint32_t id, const struct node *node)
{
    write_number(file, node ? node->kind : 0);
    write_number(file, id);
    write_text(file, node ? node_bytes(node) : NO_TEXT);
}

static void checksum(slice bytes, char sum[CHECKSUM_SIZE])
{
    uint64_t hash = siphash((struct hash_key){{0, 0}}, bytes);
    for (int i = 0; i < CHECKSUM_SIZE; i++)
        sum[i] = (char)(hash >> (8 * i));
}

size_t frame_write(const struct frame_kind *kind,
                   void (*write)(struct frame_writer *, const void *), const void *source,
                   void *buffer, size_t capacity)
{
    struct frame_writer counted = {NULL, kind->mark.size};
    write_number(&counted, FORMAT_VERSION);
    write(&counted, source);
    if (buffer && counted.size + CHECKSUM_SIZE <= capacity) {
        struct frame_writer file = {buffer, 0};
        write_bytes(&file, kind->mark);
        write_number(&file, FORMAT_VERSION);
        write(&file, source);
        checksum((slice){buffer, file.size}, file.at + file.size);
    }
    return counted.size + CHECKSUM_SIZE;
}

mcptt_result frame_damaged(const struct frame *frame, const char *how, mcptt_error *error)
{
    error_set(error, MCPTT_ERROR_DAMAGED, "%s is damaged: %s", frame->kind->what, how);
    return MCPTT_ERROR_DAMAGED;
}

mcptt_result frame_open(struct frame *frame, const struct frame_kind *kind, slice file,
                        mcptt_error *error)
{
    *frame = (struct frame){kind, 0, unpacker_of(NO_TEXT)};
    if (!slice_starts(file, kind->mark) && !slice_starts(kind->mark, file))
        return frame_damaged(frame, "it does not start as one does", error);
    if (file.size < kind->mark.size + 1 + CHECKSUM_SIZE)
        return frame_damaged(frame, "it is cut short", error);
    slice content = {file.data, file.size - CHECKSUM_SIZE};
    frame->in = unpacker_of(slice_skip(content, kind->mark.size));
    frame->version = unpack_number(&frame->in);
    if (frame->version > FORMAT_VERSION)
        return error_set(error, MCPTT_ERROR_VERSION,
                         "%s is of a newer format, version %llu; this release reads up to %d",
                         kind->what, (unsigned long long)frame->version, FORMAT_VERSION);
    char sum[CHECKSUM_SIZE];
    checksum(content, sum);
    if (!frame->version || memcmp(sum, content.data + content.size, sizeof sum) != 0)
        return frame_damaged(frame, "its checksum is wrong, so it is cut short or altered", error);
    return MCPTT_OK;
}

static bool has_texts(slice record)
{
    struct unpacker in = unpacker_of(record);
    for (int index = 0; index < TEXT_INDEXES; index++)
        unpack_text(&in);
    return record.size >= TEXT_INDEXES && !in.damaged;
}

mcptt_result make_node(const struct frame *frame, mcptt_session *session, uint64_t kind,
                       uint64_t id, slice bytes, struct change *read, mcptt_error *error)
{
    *read = (struct change){(uint32_t)id, NULL};
    if (frame->in.damaged || kind >= KIND_COUNT || !id || id > UINT32_MAX ||
        (bytes.size && !has_texts(bytes)))
        return frame_damaged(frame, "a record is unreadable", error);
    if (bytes.size)
        read->node = load_node(session, frame->version, (enum record_kind)kind, read->id, bytes);
    return read->node || !bytes.size ? MCPTT_OK : error_no_memory(error);
}

mcptt_result read_node(struct frame *frame, mcptt_session *session, struct change *read,
                       mcptt_error *error)
{
    uint64_t kind = unpack_number(&frame->in);
    uint64_t id = unpack_number(&frame->in);
    slice bytes = unpack_text(&frame->in);
    return make_node(frame, session, kind, id, bytes, read, error);
}

mcptt_result frame_close(const struct frame *frame, mcptt_error *error)
{
    return frame->in.at == frame->in.end && !frame->in.damaged
               ? MCPTT_OK
               : frame_damaged(frame, "there is more after its records", error);
}
