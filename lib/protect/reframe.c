#include "protect/reframe.h"

#include <stddef.h>

/* Those of a single body stand among the message's own. */
static const struct {
    slice name;
    size_t offset;
} part_headers[] = {
    {STATIC_S("Content-Type"), offsetof(mcptt_part, content_type)},
    {STATIC_S("Content-ID"), offsetof(mcptt_part, content_id)},
    {STATIC_S("Content-Disposition"), offsetof(mcptt_part, disposition)},
    {STATIC_S("Content-Transfer-Encoding"), offsetof(mcptt_part, transfer_encoding)},
};

static slice *value_of_part_header(mcptt_part *part, size_t index)
{
    return (slice *)(void *)((char *)part + part_headers[index].offset);
}

/* False if it is no header of a part. */
static bool take_part_header(mcptt_part *part, mcptt_header header)
{
    for (size_t i = 0; i < COUNT_OF(part_headers); i++) {
        if (slice_equal(header.name, part_headers[i].name)) {
            *value_of_part_header(part, i) = header.value;
            return true;
        }
    }
    return false;
}

static size_t split_multipart(slice body, slice delimiter, mcptt_part *parts)
{
    size_t count = 0;
    slice opening = slice_skip(delimiter, S("\r\n").size);
    const char *first = slice_find(body, opening);
    body = first ? slice_between(first + opening.size, body.data + body.size) : NO_TEXT;
    for (const char *end; slice_starts(body, S("\r\n")) && (end = slice_find(body, delimiter));
         count++) {
        slice entity = slice_skip(slice_between(body.data, end), S("\r\n").size);
        body = slice_between(end + delimiter.size, body.data + body.size);
        if (!parts)
            continue;
        parts[count] = (mcptt_part){0};
        for (mcptt_header header; mcptt_header_next(&entity, &header) && header.name.size;)
            take_part_header(&parts[count], header);
        parts[count].content = entity;
    }
    return count;
}

static slice boundary_in(slice content_type)
{
    slice subtype = content_type;
    return slice_same(slice_cut(&subtype, '/'), S("multipart"))
               ? mcptt_header_parameter(content_type, "boundary")
               : NO_TEXT;
}

struct parts parts_of_body(struct arena *arena, slice content_type, slice body)
{
    slice boundary = boundary_in(content_type);
    slice delimiter = join(arena, S("\r\n--"), boundary, NO_TEXT);
    struct parts parts = {NULL,
                          boundary.size ? split_multipart(body, delimiter, NULL) : body.size > 0};
    parts.items = arena_take(arena, (parts.count + 2) * sizeof *parts.items);
    if (boundary.size)
        split_multipart(body, delimiter, parts.items);
    else
        parts.items[0] = (mcptt_part){content_type, .content = body};
    return parts;
}

struct parts parts_of_send(struct arena *arena, const mcptt_send *send)
{
    struct parts parts = parts_of_body(arena, send->content_type, send->body);
    slice lines = boundary_in(send->content_type).size ? NO_TEXT : send->headers;
    for (mcptt_header header; mcptt_header_next(&lines, &header);)
        take_part_header(&parts.items[0], header);
    return parts;
}

static void put_headers_of_part(struct buffer *out, mcptt_part part, size_t first)
{
    for (size_t i = first; i < COUNT_OF(part_headers); i++) {
        slice value = *value_of_part_header(&part, i);
        if (value.size) {
            put_between(out, part_headers[i].name, S(": "), value);
            put(out, S("\r\n"));
        }
    }
}

/* The usual one is kept if it can be, since some peers are choosy. */
static slice boundary_for(struct arena *arena, struct parts parts, struct identifiers *source)
{
    slice boundary = S("-Xmcptt");
    for (size_t i = 0; i < parts.count;) {
        if (!slice_find(parts.items[i++].content, slice_skip(boundary, 1)))
            continue;
        struct buffer other = buffer_new(arena, 32);
        put(&other, S("-X"));
        put_identifier(&other, source, 1);
        boundary = buffer_finish(&other);
        i = 0;
    }
    return boundary;
}

mcptt_part as_one_part(struct arena *arena, struct parts parts, struct identifiers *source)
{
    if (parts.count < 2)
        return parts.count ? parts.items[0] : (mcptt_part){NO_TEXT};
    slice boundary = boundary_for(arena, parts, source);
    size_t size = 0;
    for (size_t i = 0; i < parts.count; i++)
        size += parts.items[i].content.size + 160;
    struct buffer body = buffer_new(arena, size);
    for (size_t i = 0; i < parts.count; i++) {
        put_between(&body, S("--"), boundary, S("\r\n"));
        put_headers_of_part(&body, parts.items[i], 0);
        put_between(&body, S("\r\n"), parts.items[i].content, S("\r\n"));
    }
    put_between(&body, S("--"), boundary, S("--\r\n"));
    slice content = buffer_finish(&body);
    return (mcptt_part){join(arena, S("multipart/mixed;boundary="), boundary, NO_TEXT),
                        .content = content};
}

static void put_own_headers(struct buffer *out, slice lines)
{
    mcptt_header header;
    for (slice before = lines; mcptt_header_next(&lines, &header); before = lines)
        if (!take_part_header(&(mcptt_part){0}, header))
            put(out, (slice){before.data, before.size - lines.size});
}

mcptt_send *send_reframed(struct arena *arena, const mcptt_send *send, const struct parts *parts,
                          struct identifiers *source)
{
    mcptt_part whole = parts ? as_one_part(arena, *parts, source)
                             : (mcptt_part){send->content_type, .content = send->body};
    struct buffer out =
        buffer_new(arena, send->wire.size - send->body.size + whole.content.size + 128);
    put_between(&out, send->start_line, send->dialog_headers, parts ? NO_TEXT : send->headers);
    if (parts)
        put_own_headers(&out, send->headers);
    put_headers_of_part(&out, whole, 1);
    size_t end_of_headers = out.size;
    if (whole.content_type.size)
        put_between(&out, S("Content-Type: "), whole.content_type, S("\r\n"));
    put(&out, S("Content-Length: "));
    put_number(&out, whole.content.size);
    put_between(&out, S("\r\n\r\n"), whole.content, NO_TEXT);

    slice wire = buffer_finish(&out);
    mcptt_send *made = arena_take(arena, sizeof *made);
    *made = *send;
    made->wire = wire;
    made->start_line.data = wire.data;
    made->dialog_headers.data = wire.data + send->start_line.size;
    made->headers = slice_between(made->dialog_headers.data + send->dialog_headers.size,
                                  wire.data + end_of_headers);
    made->content_type =
        (slice){wire.data + end_of_headers + S("Content-Type: ").size, whole.content_type.size};
    made->body = (slice){wire.data + wire.size - whole.content.size, whole.content.size};
    made->method = arena_copy(arena, slice_of(send->method)).data;
    slice *texts[] = {&made->request_uri, &made->from_uri, &made->to_uri, &made->phrase,
                      &made->next_hop};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = arena_copy(arena, *texts[i]);
    return made;
}
