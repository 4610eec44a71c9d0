/* MIME bodies (RFC 2046 5.1). osip2's reader refuses or damages ordinary MCPTT traffic. */
#include "sip/reader.h"

void part_set_header(mcptt_part *mime, slice name, slice value)
{
    switch (header_by_name(name)) {
    case H_CONTENT_TYPE:
        mime->content_type = value;
        break;
    case H_CONTENT_ID:
        mime->content_id = value;
        break;
    case H_CONTENT_DISPOSITION:
        mime->disposition = value;
        break;
    case H_CONTENT_TRANSFER_ENCODING:
        mime->transfer_encoding = value;
        break;
    default:
        break;
    }
}

struct delimiter {
    const char *start; /* NULL if there is none */
    slice after;       /* what follows its line */
    bool closes;
};

/* Finds a line of "--", the boundary, perhaps "--", and padding. */
static struct delimiter find_delimiter(slice text, slice boundary)
{
    const char *end = text.data + text.size;
    for (const char *at = text.data; at && end - at > 2;) {
        if (at[0] == '-' && at[1] == '-' && slice_starts(slice_between(at + 2, end), boundary)) {
            slice rest = slice_between(at + 2 + boundary.size, end);
            slice tail = slice_trim(slice_line(&rest));
            if (!tail.size || slice_equal(tail, S("--")))
                return (struct delimiter){at, rest, tail.size > 0};
        }
        at = memchr(at, '\n', (size_t)(end - at));
        at = at ? at + 1 : NULL;
    }
    return (struct delimiter){NULL, NO_TEXT, false};
}

/* The line end before a delimiter belongs to the delimiter. */
static slice without_line_end(slice s)
{
    s.size -= s.size && s.data[s.size - 1] == '\n';
    s.size -= s.size && s.data[s.size - 1] == '\r';
    return s;
}

/* NOLINTBEGIN(misc-no-recursion): bounded by max_nesting */
static void read_entity(struct reader *reader, slice entity, uint32_t depth)
{
    mcptt_part mime = {.content_type = body_type_names[BODY_OTHER]};
    mcptt_header header;
    while (take_header(reader->in.arena, &entity, &header)) {
        if (!header.name.size) {
            defect_note(reader->in.defect, 400, "body part %zu: \"%.*s\" is not a header",
                        reader->view->parts.count + 1, SHOW(header.value));
            return;
        }
        part_set_header(&mime, header.name, header.value);
    }
    mime.content = entity;
    read_part(reader, mime, depth);
}

static void read_multipart(struct reader *reader, const mcptt_part *mime, uint32_t depth)
{
    struct defect *defect = reader->in.defect;
    slice boundary = parameter(mime->content_type, S("boundary"));
    if (depth > reader->in.limits->max_nesting) {
        defect_note(defect, 413, "multiparts are nested more than %u deep (max_nesting)",
                    reader->in.limits->max_nesting);
        return;
    }
    if (!boundary.size) {
        defect_note(defect, 400, "Content-Type header: a multipart needs a boundary");
        return;
    }
    struct delimiter at = find_delimiter(mime->content, boundary);
    while (at.start && !at.closes && defect->status != 413) {
        struct delimiter next = find_delimiter(at.after, boundary);
        if (next.start)
            read_entity(reader, without_line_end(slice_between(at.after.data, next.start)), depth);
        at = next;
    }
    if (!at.start)
        defect_note(defect, 400, "multipart body: the delimiter \"--%.*s--\" is missing",
                    SHOW(boundary));
}

static enum body_type body_type_of(slice content_type)
{
    slice name = value_main(content_type);
    for (int type = BODY_SDP; type < BODY_MULTIPART; type++)
        if (slice_equal(name, body_type_names[type]) || slice_same(name, body_type_names[type]))
            return (enum body_type)type;
    return slice_same(slice_cut(&name, '/'), S("multipart")) ? BODY_MULTIPART : BODY_OTHER;
}

static bool is_one_line(slice value)
{
    return !value.size || !slice_has_control(value);
}

static bool part_headers_are_valid(const mcptt_part *mime, enum body_type type)
{
    bool is_known = type != BODY_OTHER && type != BODY_MULTIPART;
    slice subtype = is_known ? NO_TEXT : value_main(mime->content_type);
    return (is_known || (slice_is_token(slice_cut(&subtype, '/')) && slice_is_token(subtype))) &&
           is_one_line(mime->content_type) && is_one_line(mime->content_id) &&
           is_one_line(mime->disposition) && is_one_line(mime->transfer_encoding);
}

void read_part(struct reader *reader, mcptt_part mime, uint32_t depth)
{
    struct list *parts = &reader->view->parts;
    enum body_type type = body_type_of(mime.content_type);
    if (!part_headers_are_valid(&mime, type)) {
        defect_note(reader->in.defect, 400,
                    "body part %zu: cannot read its Content-Type or another header",
                    parts->count + 1);
    } else if (type == BODY_MULTIPART) {
        read_multipart(reader, &mime, depth + 1);
    } else if (parts->count == reader->in.limits->max_parts) {
        defect_note(reader->in.defect, 413, "more than %zu body parts (max_parts)", parts->count);
    } else {
        struct part *part = arena_take(reader->in.arena, sizeof *part);
        mime.content_type = without_bad_parameters(reader->in.arena, mime.content_type);
        *part = (struct part){mime, type};
        list_add(reader->in.arena, parts, part);
    }
}
/* NOLINTEND(misc-no-recursion) */

bool read_encoding(struct reader *reader)
{
    slice encoding = header_value(reader->view, H_CONTENT_ENCODING);
    if (!encoding.size || slice_same(encoding, S("identity")))
        return true;
    defect_note(reader->in.defect, 415, "Content-Encoding header: \"%.*s\" is not supported",
                SHOW(encoding));
    return false;
}

void read_body(struct reader *reader, slice content)
{
    const struct sip_view *view = reader->view;

    if (!slice_trim(content).size)
        return;
    if (!has_header(view, H_CONTENT_TYPE))
        defect_note(reader->in.defect, 400, "Content-Type header: missing, but there is a body");
    else if (read_encoding(reader))
        read_part(reader,
                  (mcptt_part){.content_type = header_value(view, H_CONTENT_TYPE),
                               .content_id = header_value(view, H_CONTENT_ID),
                               .disposition = header_value(view, H_CONTENT_DISPOSITION),
                               .content = content},
                  0);
}
