#include "session/changes.h"

#include "base/allocator.h"
#include "session/patch.h"

static const struct frame_kind set_of_changes = {STATIC_S("MCPTTchg"), "the set of changes"};

void changes_commit(const struct changes *changes, mcptt_session *session)
{
    if (changes->table.buckets)
        session_adopt_table(session, changes->table);
    for (size_t i = 0; i < changes->count; i++)
        session_put(session, changes->records[i].id, changes->records[i].node);
    session_adopt_table(session, (struct table){NULL, 0});
    session->last_id = changes->last_id;
    session->stamp = changes->stamp_after;
}

void changes_release(const struct changes *changes, const mcptt_allocator *allocator)
{
    for (size_t i = 0; i < changes->count; i++)
        release(allocator, changes->records[i].node);
    release(allocator, changes->table.buckets);
}

struct difference {
    const mcptt_session *session;
    const struct changes *changes;
};

static void write_changes(struct frame_writer *file, const void *source)
{
    const struct difference *difference = source;
    const struct changes *changes = difference->changes;
    write_number(file, changes->stamp_before);
    write_number(file, changes->stamp_after);
    write_number(file, changes->last_id);
    write_number(file, changes->count);
    for (size_t i = 0; i < changes->count; i++) {
        const struct change *change = &changes->records[i];
        write_change(file, change->id, session_node(difference->session, change->id), change->node);
    }
}

size_t changes_write(const struct changes *changes, const mcptt_session *session, void *buffer,
                     size_t capacity)
{
    return frame_write(&set_of_changes, write_changes, &(struct difference){session, changes},
                       buffer, capacity);
}

static mcptt_result read_records(struct frame *frame, mcptt_session *session,
                                 struct changes *changes, mcptt_error *error)
{
    enum {
        SMALLEST_RECORD = 3
    };
    uint64_t count = unpack_number(&frame->in);
    size_t records = mcptt_session_count(session, MCPTT_COUNT_RECORDS);
    if (count > (uint64_t)(frame->in.end - frame->in.at) / SMALLEST_RECORD)
        return frame_damaged(frame, "it counts more records than it holds", error);
    changes->records =
        allocate(&session->allocator, ((size_t)count + 1) * sizeof *changes->records);
    if (!changes->records)
        return error_no_memory(error);
    for (; changes->count < count; changes->count++) {
        struct change *change = &changes->records[changes->count];
        mcptt_result result = read_change(frame, session, change, error);
        if (result)
            return result;
        records += change->node && !session_node(session, change->id);
    }
    if (!session_prepare_table(session, records, &changes->table))
        return error_no_memory(error);
    return frame_close(frame, error);
}

mcptt_result mcptt_session_apply(mcptt_session *session, const void *changes, size_t size,
                                 mcptt_error *error)
{
    if (!session || (!changes && size))
        return error_argument(error, "session and changes must not be NULL");
    struct frame frame;
    struct changes read = {0};
    mcptt_result result = frame_open(&frame, &set_of_changes, (slice){changes, size}, error);
    if (result)
        return result;
    read.stamp_before = unpack_number(&frame.in);
    read.stamp_after = unpack_number(&frame.in);
    read.last_id = (uint32_t)unpack_number(&frame.in);
    if (read.stamp_before != session->stamp)
        return error_set(error, MCPTT_ERROR_STALE, "%s",
                         read.stamp_after == session->stamp
                             ? "the changes are repeated: the session has them already"
                             : "the changes are out of order, or of another session: they follow "
                               "another version");
    result = read_records(&frame, session, &read, error);
    if (result)
        changes_release(&read, &session->allocator);
    else
        changes_commit(&read, session);
    release(&session->allocator, read.records);
    return result;
}
