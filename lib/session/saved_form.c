/* The saved form of a session; docs/sessions.md describes it. */
#include "base/allocator.h"
#include "session/frame.h"

static const struct frame_kind saved_session = {STATIC_S("MCPTTses"), "the saved session"};

static void write_session(struct frame_writer *file, const void *source)
{
    const mcptt_session *session = source;
    write_number(file, session->role);
    write_text(file, slice_of(session->owner));
    write_number(file, session->stamp);
    write_number(file, session->last_id);
    write_number(file, mcptt_session_count(session, MCPTT_COUNT_RECORDS));
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        for (const struct node *node = session->first[kind]; node; node = node->next)
            write_node(file, node_id(node), node);
    }
}

size_t mcptt_session_save(const mcptt_session *session, void *buffer, size_t capacity)
{
    return frame_write(&saved_session, write_session, session, buffer, capacity);
}

static mcptt_result read_records(struct frame *frame, mcptt_session *session, mcptt_error *error)
{
    uint64_t count = unpack_number(&frame->in);
    struct table table;
    if (count > (uint64_t)(frame->in.end - frame->in.at))
        return frame_damaged(frame, "it counts more records than it holds", error);
    if (!session_prepare_table(session, (size_t)count, &table))
        return error_no_memory(error);
    session->buckets = table.buckets ? memset(table.buckets, 0, table.count * sizeof *table.buckets)
                                     : session->buckets;
    session->bucket_count = table.count;
    while (count--) {
        struct change record;
        mcptt_result result = read_node(frame, session, &record, error);
        if (result)
            return result;
        if (!record.node || session_node(session, record.id)) {
            release(&session->allocator, record.node);
            return frame_damaged(frame, "a record is unreadable", error);
        }
        session_put(session, record.id, record.node);
    }
    return frame_close(frame, error);
}

mcptt_result mcptt_session_load(const void *bytes, size_t size, const mcptt_allocator *allocator,
                                mcptt_session **session, mcptt_error *error)
{
    if (session)
        *session = NULL;
    if (!session || (!bytes && size))
        return error_argument(error, "bytes and session must not be NULL");
    struct frame frame;
    mcptt_result result = frame_open(&frame, &saved_session, (slice){bytes, size}, error);
    if (result)
        return result;
    uint64_t role = unpack_number(&frame.in);
    slice owner = unpack_text(&frame.in);
    if (frame.in.damaged || !role || role > MCPTT_ROLE_IWF)
        return frame_damaged(&frame, "its role or owner is unreadable", error);
    result = mcptt_session_new((mcptt_role)role, owner.data, allocator, session, error);
    if (result)
        return result;
    (*session)->stamp = unpack_number(&frame.in);
    (*session)->last_id = (uint32_t)unpack_number(&frame.in);
    result = read_records(&frame, *session, error);
    if (result) {
        mcptt_session_free(*session);
        *session = NULL;
    }
    return result;
}
