#include "sip/writer.h"

#include "base/hash.h"
#include "base/pack.h"
#include "base/uri.h"

/* How a draft's bodies are framed. Several make a multipart, with the SDP first (6.5). */
struct framing {
    mcptt_part only;
    slice boundary; /* empty unless there are several */
    slice content_type;
    size_t size;
};

#define MULTIPART_TYPE "multipart/mixed;boundary="
/* Without the hyphen, Linphone 5.1 loses the SDP. The rare letter after it is quick to look for. */
#define USUAL_BOUNDARY "-Xmcptt"

static bool holds_boundary(const struct draft *draft, slice boundary)
{
    boundary = slice_skip(boundary, 1);
    for (size_t i = 0; i < draft->part_count; i++) {
        const mcptt_part *part = &draft->parts[i];
        if (slice_find(part->content, boundary) || slice_find(part->content_type, boundary) ||
            slice_find(part->content_id, boundary) || slice_find(part->disposition, boundary) ||
            slice_find(part->transfer_encoding, boundary))
            return true;
    }
    return slice_find(draft->sdp, boundary) != NULL;
}

/* The others are derived from the content, which therefore cannot list them in advance. */
static slice free_boundary(const struct draft *draft)
{
    slice boundary = S(USUAL_BOUNDARY);
    if (!holds_boundary(draft, boundary))
        return boundary;
    struct identifiers source = {.key.half[0] = siphash((struct hash_key){{0}}, draft_save(draft))};
    do {
        struct buffer other = buffer_new(draft->headers.arena, 32);
        put(&other, S("-X"));
        put_identifier(&other, &source, 1);
        boundary = buffer_finish(&other);
    } while (holds_boundary(draft, boundary));
    return boundary;
}

static size_t line_size(slice name, slice value)
{
    return value.size ? name.size + value.size + 2 : 0;
}

static inline void put_line(struct buffer *out, slice name, slice value)
{
    if (value.size)
        put_between(out, name, value, S("\r\n"));
}

static size_t part_size(const mcptt_part *part, slice boundary)
{
    return line_size(S("--"), boundary) + line_size(S("Content-Type: "), part->content_type) +
           line_size(S("Content-ID: "), part->content_id) +
           line_size(S("Content-Disposition: "), part->disposition) +
           line_size(S("Content-Transfer-Encoding: "), part->transfer_encoding) +
           line_size(S("\r\n"), part->content);
}

static void put_part_headers(struct buffer *out, const mcptt_part *part)
{
    put_line(out, S("Content-ID: "), part->content_id);
    put_line(out, S("Content-Disposition: "), part->disposition);
    put_line(out, S("Content-Transfer-Encoding: "), part->transfer_encoding);
}

static void put_part(struct buffer *out, const mcptt_part *part, slice boundary)
{
    put_line(out, S("--"), boundary);
    put_line(out, S("Content-Type: "), part->content_type);
    put_part_headers(out, part);
    put_line(out, S("\r\n"), part->content);
}

static void frame(const struct draft *draft, struct framing *framing)
{
    mcptt_part sdp = {.content_type = body_type_names[BODY_SDP], .content = draft->sdp};
    bool several = draft->part_count + (draft->sdp.size > 0) > 1;
    framing->only = draft->part_count && !several ? draft->parts[0] : sdp;
    framing->boundary = several ? free_boundary(draft) : NO_TEXT;
    if (!several) {
        framing->size = framing->only.content.size;
        framing->content_type = framing->size ? framing->only.content_type : NO_TEXT;
        return;
    }
    framing->content_type =
        slice_equal(framing->boundary, S(USUAL_BOUNDARY))
            ? S(MULTIPART_TYPE USUAL_BOUNDARY)
            : join(draft->headers.arena, S(MULTIPART_TYPE), framing->boundary, NO_TEXT);
    framing->size = line_size(S("----"), framing->boundary);
    if (draft->sdp.size)
        framing->size += part_size(&sdp, framing->boundary);
    for (size_t i = 0; i < draft->part_count; i++)
        framing->size += part_size(&draft->parts[i], framing->boundary);
}

static void put_body(struct buffer *out, const struct draft *draft, const struct framing *framing)
{
    if (!framing->boundary.size) {
        put(out, framing->only.content);
        return;
    }
    if (draft->sdp.size)
        put_part(out, &framing->only, framing->boundary);
    for (size_t i = 0; i < draft->part_count; i++)
        put_part(out, &draft->parts[i], framing->boundary);
    put_between(out, S("--"), framing->boundary, S("--\r\n"));
}

slice draft_body(const struct draft *draft, slice *content_type)
{
    struct framing framing;
    frame(draft, &framing);
    struct buffer body = buffer_new(draft->headers.arena, framing.size);
    put_body(&body, draft, &framing);
    *content_type = framing.content_type;
    return buffer_finish(&body);
}

/* A message being written. Its pieces are noted as offsets, since the text may move. */
struct wire {
    struct buffer text;
    struct framing framing;
    size_t dialog_headers;
};

static void begin_wire(struct wire *wire, const struct draft *draft, size_t expected_head)
{
    frame(draft, &wire->framing);
    size_t expected =
        expected_head + draft->headers.size + wire->framing.content_type.size + wire->framing.size;
    wire->text = buffer_new(draft->headers.arena, expected + 192);
}

static mcptt_send *finish_wire(struct wire *wire, const struct draft *draft)
{
    struct buffer *out = &wire->text;
    const struct framing *framing = &wire->framing;
    size_t headers = out->size;
    put(out, buffer_text(&draft->headers));
    put_part_headers(out, &framing->only);
    size_t content_headers = out->size;
    put_line(out, S("Content-Type: "), framing->content_type);
    put(out, S("Content-Length: "));
    put_number(out, framing->size);
    put(out, S("\r\n\r\n"));
    size_t body = out->size;
    put_body(out, draft, framing);

    slice text = buffer_finish(out);
    const char *at = text.data;
    mcptt_send *send = arena_take(out->arena, sizeof *send);
    send->id = send->cancels = send->request_id = 0;
    send->status = send->max_forwards = 0;
    send->in_dialog = send->repeat = false;
    send->receiver = MCPTT_SENDER_UNKNOWN;
    send->request_uri = send->from_uri = send->to_uri = send->phrase = send->next_hop = NO_TEXT;
    send->wire = text;
    send->start_line = (slice){at, wire->dialog_headers};
    send->dialog_headers = slice_between(at + wire->dialog_headers, at + headers);
    send->headers = slice_between(at + headers, at + content_headers);
    send->content_type =
        (slice){at + content_headers + sizeof "Content-Type:", framing->content_type.size};
    send->body = (slice){at + body, framing->size};
    return send;
}

/* Returns where the URI starts. */
static size_t put_party(struct buffer *out, slice name, slice uri, slice tag)
{
    size_t start = out->size + name.size;
    put_between(out, name, uri, tag.size ? S(">;tag=") : S(">"));
    put_between(out, NO_TEXT, tag, S("\r\n"));
    return start;
}

mcptt_send *write_request(const struct draft *draft, const struct dialog *dialog,
                          const struct request_line *line)
{
    slice method = method_names[line->method];
    slice routes = dialog->routes;
    slice after_first = routes;
    slice first = routes.size ? address_split(slice_cut(&after_first, '\n')).uri : NO_TEXT;
    bool strict = first.size && !parameter_find(uri_split(first).parameters, S("lr"), NULL);
    slice uri = strict ? uri_without_headers(first) : dialog->target;

    struct wire wire;
    begin_wire(&wire, draft,
               2 * routes.size + uri.size + dialog->local_uri.size + dialog->remote_uri.size +
                   dialog->call_id.size);
    struct buffer *out = &wire.text;
    put(out, method);
    put_between(out, S(" "), uri, S(" SIP/2.0\r\n"));
    wire.dialog_headers = out->size;
    for (routes = strict ? after_first : routes; routes.size;)
        put_line(out, S("Route: "), slice_cut(&routes, '\n'));
    if (strict)
        put_between(out, S("Route: <"), dialog->target, S(">\r\n"));
    put(out, S("Max-Forwards: "));
    put_number(out, line->max_forwards);
    size_t from = put_party(out, S("\r\nFrom: <"), dialog->local_uri, dialog->local_tag);
    size_t to = put_party(out, S("To: <"), dialog->remote_uri, dialog->remote_tag);
    put_between(out, S("Call-ID: "), dialog->call_id, S("\r\nCSeq: "));
    put_number(out, line->cseq);
    put_between(out, S(" "), method, S("\r\n"));
    put(out, line->more_dialog_headers);

    mcptt_send *send = finish_wire(&wire, draft);
    send->method = method.data;
    send->cseq = line->cseq;
    send->max_forwards = line->max_forwards;
    send->from_uri = (slice){send->wire.data + from, dialog->local_uri.size};
    send->to_uri = (slice){send->wire.data + to, dialog->remote_uri.size};
    send->in_dialog = dialog->remote_tag.size > 0;
    send->request_uri = (slice){send->wire.data + method.size + 1, uri.size};
    send->next_hop = first.size ? arena_copy(out->arena, first) : send->request_uri;
    return send;
}

slice response_echo(struct arena *arena, const struct sip_view *request, slice to_tag)
{
    struct buffer echo = buffer_new(arena, 400);
    bool may_begin_dialog =
        !request->to_tag.size && (request->method == M_INVITE || request->method == M_SUBSCRIBE ||
                                  request->method == M_REFER);
    EACH_HEADER (via, request, H_VIA)
        put_line(&echo, S("Via: "), via->header.value);
    EACH_HEADER (route, request, H_RECORD_ROUTE)
        put_line(&echo, S("Record-Route: "), may_begin_dialog ? route->header.value : NO_TEXT);
    put_party(&echo, S("From: <"), request->from_uri, request->from_tag);
    put_party(&echo, S("To: <"), request->to_uri, slice_or(request->to_tag, to_tag));
    put_between(&echo, S("Call-ID: "), request->call_id, S("\r\nCSeq: "));
    put(&echo, header_value(request, H_CSEQ));
    put(&echo, S("\r\n"));
    return buffer_finish(&echo);
}

mcptt_send *write_response(const struct draft *draft, slice echo, uint32_t status, slice phrase)
{
    phrase = slice_or(phrase, status_phrase(status));
    struct wire wire;
    begin_wire(&wire, draft, echo.size + phrase.size);
    put(&wire.text, S("SIP/2.0 "));
    put_number(&wire.text, status);
    put_between(&wire.text, S(" "), phrase, S("\r\n"));
    wire.dialog_headers = wire.text.size;
    put(&wire.text, echo);

    mcptt_send *send = finish_wire(&wire, draft);
    send->status = status;
    send->phrase = (slice){send->wire.data + send->start_line.size - 2 - phrase.size, phrase.size};
    return send;
}

slice response_save(struct arena *arena, const mcptt_send *send)
{
    const size_t sizes[] = {send->status,          send->receiver,
                            send->start_line.size, send->dialog_headers.size,
                            send->headers.size,    send->content_type.size,
                            send->body.size};
    char *saved = arena_take(arena, COUNT_OF(sizes) * PACK_OVERHEAD + send->wire.size);
    char *at = saved;
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        at = pack_number(at, sizes[i]);
    return slice_between(saved, copy_to(at, send->wire));
}

/* Takes as much off `rest` as the next number says, or all there is. */
static slice take_piece(struct unpacker *sizes, slice *rest)
{
    uint64_t size = unpack_number(sizes);
    slice piece = {rest->data, size < rest->size ? (size_t)size : rest->size};
    *rest = slice_skip(*rest, piece.size);
    return piece;
}

mcptt_send *response_restore(struct arena *arena, slice saved)
{
    struct unpacker sizes = unpacker_of(saved);
    mcptt_send *send = ARENA_NEW(arena, mcptt_send);
    send->status = (uint32_t)unpack_number(&sizes);
    send->receiver =
        unpack_number(&sizes) == MCPTT_SENDER_CLIENT ? MCPTT_SENDER_CLIENT : MCPTT_SENDER_SERVER;
    struct unpacker after = sizes;
    uint64_t body = 0;
    for (int piece = 0; piece < 5; piece++)
        body = unpack_number(&after);
    slice rest = send->wire = arena_copy(arena, slice_between(after.at, after.end));
    if (after.damaged || send->status < 101 || send->status > 299 || body > rest.size)
        arena_fail(arena, MCPTT_ERROR_DAMAGED, "a response that the session keeps is damaged");
    send->start_line = take_piece(&sizes, &rest);
    send->dialog_headers = take_piece(&sizes, &rest);
    send->headers = take_piece(&sizes, &rest);
    rest = slice_skip(rest, S("Content-Type: ").size);
    send->content_type = take_piece(&sizes, &rest);
    send->body = (slice){send->wire.data + send->wire.size - body, (size_t)body};
    send->phrase = slice_trim(slice_skip(send->start_line, S("SIP/2.0 200").size));
    send->request_uri = send->from_uri = send->to_uri = send->next_hop = NO_TEXT;
    return send;
}
