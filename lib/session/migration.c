#include "session/migration.h"

#include "base/allocator.h"
#include "base/pack.h"
#include "base/uri.h"

/* Format 1 has tel URIs as they were spelt. They stand alone in a text, or as words of a list.
 * Returns the new size, which is no larger. */
static size_t normalise_numbers(slice text, char *at)
{
    size_t size = 0;
    bool is_message = slice_find_char(text, '\r') || slice_find_char(text, '\0');
    for (size_t start = 0, end = 0; start < text.size; start = end + 1) {
        for (end = start; end < text.size && !is_space(text.data[end]);)
            end++;
        slice word = {text.data + start, end - start};
        bool is_number = !is_message && slice_starts(word, S("tel:")) &&
                         uri_write_identity(word, NULL, 0) <= word.size;
        size += is_number ? uri_write_identity(word, at + size, word.size + 1)
                          : (size_t)(copy_to(at + size, word) - (at + size));
        if (end < text.size)
            at[size++] = text.data[end];
    }
    return size;
}

/* `room` has twice the record's size, and two bytes more. */
static slice migrated(slice record, char *room)
{
    struct unpacker in = unpacker_of(record);
    char *scratch = room + record.size + 1;
    char *at = room;
    while (in.at < in.end && !in.damaged)
        at = *in.at & 1
                 ? pack_text(at, (slice){scratch, normalise_numbers(unpack_text(&in), scratch)})
                 : pack_number(at, unpack_number(&in));
    return in.damaged ? record : slice_between(room, at);
}

struct node *load_node(mcptt_session *session, uint64_t version, enum record_kind kind, uint32_t id,
                       slice bytes)
{
    if (version > 1 || !slice_find(bytes, S("tel:")))
        return node_new(&session->allocator, kind, id, bytes);
    char *room = allocate(&session->allocator, 2 * bytes.size + 2);
    struct node *node =
        room ? node_new(&session->allocator, kind, id, migrated(bytes, room)) : NULL;
    release(&session->allocator, room);
    return node;
}
