/* The headers and bodies of a message in the making. */
#include "base/pack.h"
#include "sip/writer.h"

void draft_init(struct draft *draft, struct arena *arena)
{
    draft->headers = (struct buffer){arena, draft->header_room, 0, sizeof draft->header_room};
    draft->sdp = NO_TEXT;
    draft->parts = draft->part_room;
    draft->part_count = 0;
    draft->part_capacity = DRAFT_PART_ROOM;
}

void add_header(struct draft *draft, enum header id, slice value)
{
    if (!value.size)
        return;
    put(&draft->headers, header_kinds[id].name);
    put_between(&draft->headers, S(": "), value, S("\r\n"));
}

void add_number(struct draft *draft, enum header id, uint64_t number)
{
    put(&draft->headers, header_kinds[id].name);
    put(&draft->headers, S(": "));
    put_number(&draft->headers, number);
    put(&draft->headers, S("\r\n"));
}

void add_address(struct draft *draft, enum header id, slice uri, slice parameters)
{
    if (!uri.size)
        return;
    put(&draft->headers, header_kinds[id].name);
    put_between(&draft->headers, S(": <"), uri, S(">"));
    put(&draft->headers, parameters);
    put(&draft->headers, S("\r\n"));
}

void copy_header(struct draft *draft, const struct sip_view *from, enum header id)
{
    EACH_HEADER (field, from, id)
        add_header(draft, id, field->header.value);
}

slice draft_header(const struct draft *draft, enum header id)
{
    slice lines = buffer_text(&draft->headers);
    for (mcptt_header header; mcptt_header_next(&lines, &header);)
        if (slice_equal(header.name, header_kinds[id].name))
            return header.value;
    return NO_TEXT;
}

void remove_header(struct draft *draft, enum header id)
{
    slice lines = arena_copy(draft->headers.arena, buffer_text(&draft->headers));
    draft->headers.size = 0;
    while (lines.size) {
        slice line = slice_line(&lines);
        slice value = line;
        if (!slice_equal(slice_cut(&value, ':'), header_kinds[id].name))
            put_between(&draft->headers, NO_TEXT, line, S("\r\n"));
    }
}

void add_part(struct draft *draft, mcptt_part part)
{
    if (!part.content.size)
        return;
    if (draft->part_count == draft->part_capacity) {
        mcptt_part *parts = arena_take(draft->headers.arena, 2 * draft->part_count * sizeof *parts);
        draft->parts = memcpy(parts, draft->parts, draft->part_count * sizeof *parts);
        draft->part_capacity *= 2;
    }
    draft->parts[draft->part_count++] = part;
}

void add_body(struct draft *draft, enum body_type type, slice content)
{
    if (type == BODY_SDP)
        draft->sdp = content;
    else
        add_part(draft, (mcptt_part){.content_type = body_type_names[type], .content = content});
}

slice draft_save(const struct draft *draft)
{
    size_t size = draft->headers.size + draft->sdp.size;
    for (size_t i = 0; i < draft->part_count; i++)
        size += draft->parts[i].content.size + 128;
    struct buffer saved = buffer_new(draft->headers.arena, size + 32);
    put_packed(&saved, buffer_text(&draft->headers));
    put_packed(&saved, draft->sdp);
    for (size_t i = 0; i < draft->part_count; i++) {
        const mcptt_part *part = &draft->parts[i];
        put_packed(&saved, part->content_type);
        put_packed(&saved, part->content_id);
        put_packed(&saved, part->disposition);
        put_packed(&saved, part->transfer_encoding);
        put_packed(&saved, part->content);
    }
    return buffer_finish(&saved);
}

void draft_restore(struct draft *draft, slice saved)
{
    struct unpacker in = unpacker_of(saved);
    add_lines(draft, unpack_text(&in));
    draft->sdp = unpack_text(&in);
    while (in.at < in.end && !in.damaged) {
        mcptt_part part;
        part.content_type = unpack_text(&in);
        part.content_id = unpack_text(&in);
        part.disposition = unpack_text(&in);
        part.transfer_encoding = unpack_text(&in);
        part.content = unpack_text(&in);
        add_part(draft, part);
    }
    if (in.damaged)
        arena_fail(draft->headers.arena, MCPTT_ERROR_DAMAGED, "a saved message is damaged");
}
