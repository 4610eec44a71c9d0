#include "session/patch.h"

#include "base/allocator.h"

/* The next item as it is packed. Empty at the end, and if it is damaged. */
static slice take_item(struct unpacker *in)
{
    const char *start = in->at;
    if (in->at != in->end && *in->at & 1)
        unpack_text(in);
    else
        unpack_number(in);
    return in->damaged ? NO_TEXT : slice_between(start, in->at);
}

static size_t count_items(const struct node *node)
{
    size_t count = 0;
    for (struct unpacker in = unpacker_of(node_bytes(node)); take_item(&in).size;)
        count++;
    return count;
}

void write_change(struct frame_writer *file, uint32_t id, const struct node *old,
                  const struct node *node)
{
    if (!old || !node || old->kind != node->kind || count_items(old) != count_items(node)) {
        write_node(file, id, node);
        return;
    }
    write_number(file, PATCH_MARK);
    write_number(file, id);
    struct unpacker before = unpacker_of(node_bytes(old));
    struct unpacker after = unpacker_of(node_bytes(node));
    for (uint64_t place = 1; after.at != after.end; place++) {
        slice item = take_item(&after);
        if (slice_equal(item, take_item(&before)))
            continue;
        write_number(file, place);
        write_bytes(file, item);
    }
    write_number(file, 0);
}

/* False if the patch does not fit the record. */
static bool write_patched(struct frame_writer *record, const struct node *old,
                          struct unpacker *patch)
{
    struct unpacker before = unpacker_of(node_bytes(old));
    uint64_t next = unpack_number(patch);
    for (uint64_t place = 1; before.at != before.end && !before.damaged; place++) {
        slice item = take_item(&before);
        if (place == next) {
            item = take_item(patch);
            next = unpack_number(patch);
        }
        write_bytes(record, item);
    }
    return !next && !patch->damaged && !before.damaged;
}

mcptt_result read_change(struct frame *frame, mcptt_session *session, struct change *read,
                         mcptt_error *error)
{
    struct unpacker patch = frame->in;
    if (unpack_number(&patch) != PATCH_MARK)
        return read_node(frame, session, read, error);
    uint64_t id = unpack_number(&patch);
    const struct node *old = session_node(session, (uint32_t)id);
    struct frame_writer counted = {0};
    frame->in = patch;
    if (!old || !write_patched(&counted, old, &frame->in))
        return frame_damaged(frame, "a patch does not fit its record", error);
    struct frame_writer record = {allocate(&session->allocator, counted.size + 1), 0};
    if (!record.at)
        return error_no_memory(error);
    write_patched(&record, old, &patch);
    mcptt_result result =
        make_node(frame, session, old->kind, id, (slice){record.at, record.size}, read, error);
    release(&session->allocator, record.at);
    return result;
}
