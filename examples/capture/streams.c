/* Puts TCP segments in order, and cuts the stream into messages (RFC 3261 18.3). */
#include <stdlib.h>
#include <string.h>

#include "capture/packets.h"

enum {
    MOST_EARLY = 64,
    IDLE_S = 600,
    MOST_STREAMS = 65536,
    LARGEST_USUAL = 16384
};

struct early {
    uint32_t sequence;
    struct bytes bytes;
};

/* One direction of a connection. */
struct stream {
    char key[2 * sizeof(struct capture_end)];
    struct capture_end from, to;
    uint32_t next;
    uint64_t passed; /* how far `next` has come since the first segment that was seen */
    uint64_t seconds;
    struct bytes pending;
    size_t wanted;       /* the size at which `pending` is worth another look */
    struct early *early; /* MOST_EARLY places for segments after a gap */
    size_t early_count;
    bool has_sip, is_tls;
};

static void skip_bytes(struct source *source, const struct stream *stream)
{
    enum skipped kind = stream->is_tls ? SKIPPED_TLS : SKIPPED_OTHER;
    source_skip(source, stream->has_sip ? SKIPPED_STREAM : kind, source->position, 1);
}

/* Drops whole lines up to a start line. */
static mcptt_text from_start_line(mcptt_text text, bool *has_dropped)
{
    for (mcptt_text rest = text; text_has(text, "\n"); text = rest) {
        mcptt_text line = text_next_line(&rest);
        size_t at = start_line_in(line);
        *has_dropped |= text_trim(text_head(line, at)).size != 0;
        if (at < line.size)
            return text_tail(text, at);
    }
    return text;
}

/* Gives what follows the message, or all of `text` if it is not whole yet. */
static mcptt_text take_message(struct source *source, const struct stream *stream, mcptt_text text)
{
    mcptt_text headers = text_head(text, size_of_headers(text));
    size_t length = 0;
    bool is_declared = declared_length(headers, &length);
    size_t size = size_in_stream(headers, text_tail(text, headers.size), length);
    struct captured message = {.bytes = text_head(text, headers.size + size),
                               .from = stream->from,
                               .to = stream->to,
                               .position = source->position,
                               .framing = is_declared ? FRAMED_WELL : FRAMED_BY_NO_LENGTH};
    if (headers.size + size > text.size)
        return text;
    if (size == length)
        source_deliver(source, &message);
    else
        deliver_mended(source, message, FROM_PACKET);
    return text_tail(text, headers.size + size);
}

static void cut_messages(struct source *source, struct stream *stream)
{
    mcptt_text rest = bytes_text(&stream->pending);
    bool has_dropped = false;
    while (!source->is_stopped) {
        rest = from_start_line(rest, &has_dropped);
        stream->has_sip |= text_has(rest, "\n");
        mcptt_text after = size_of_headers(rest) ? take_message(source, stream, rest) : rest;
        if (after.size == rest.size)
            break;
        rest = after;
    }
    if (rest.size > LARGEST_MESSAGE) {
        rest.size = 0;
        has_dropped = true;
    }
    /* A large message is looked at again only when it has grown by a part, or may be whole. */
    size_t headers = size_of_headers(rest);
    size_t length = 0;
    declared_length(text_head(rest, headers), &length);
    size_t grown = rest.size > LARGEST_USUAL ? rest.size + rest.size / 4 : 0;
    stream->wanted = headers && headers + length < grown ? headers + length : grown;
    if (has_dropped)
        skip_bytes(source, stream);
    bytes_drop_front(&stream->pending, stream->pending.size - rest.size);
    if (!rest.size)
        bytes_free(&stream->pending);
}

static bool is_ahead(const struct stream *stream, uint32_t sequence)
{
    return (int32_t)(sequence - stream->next) > 0;
}

/* Of a retransmission, only what is new counts. */
static void append(struct source *source, struct stream *stream, uint32_t sequence, mcptt_text text)
{
    text = text_tail(text, stream->next - sequence);
    stream->next += (uint32_t)text.size;
    stream->passed += text.size;
    bool is_record = text.size > 2 && text.data[0] >= 20 && text.data[0] <= 23 && text.data[1] == 3;
    stream->is_tls |= is_record && !stream->has_sip;
    if (text.size && stream->is_tls) {
        skip_bytes(source, stream);
    } else if (text.size) {
        bytes_add(source, &stream->pending, text);
        if (stream->pending.size >= stream->wanted)
            cut_messages(source, stream);
    }
}

/* The early segments are kept in order. */
static void append_early(struct source *source, struct stream *stream)
{
    while (stream->early_count && !is_ahead(stream, stream->early->sequence)) {
        struct early first = *stream->early;
        memmove(stream->early, stream->early + 1, --stream->early_count * sizeof first);
        append(source, stream, first.sequence, bytes_text(&first.bytes));
        bytes_free(&first.bytes);
    }
}

/* Gives up the message that a gap or the end has cut, and goes on after the gap. */
static void pass_gap(struct source *source, struct stream *stream)
{
    cut_messages(source, stream);
    if (text_trim(bytes_text(&stream->pending)).size || stream->early_count)
        skip_bytes(source, stream);
    bytes_free(&stream->pending);
    stream->wanted = 0;
    if (stream->early_count) {
        stream->passed += stream->early->sequence - stream->next;
        stream->next = stream->early->sequence;
    }
    append_early(source, stream);
}

static void keep_early(struct source *source, struct stream *stream, const struct segment *segment)
{
    if (!stream->early && !(stream->early = calloc(MOST_EARLY, sizeof *stream->early))) {
        source->is_exhausted = source->is_stopped = true;
        return;
    }
    size_t at = stream->early_count++;
    for (; at && (int32_t)(stream->early[at - 1].sequence - segment->sequence) > 0; at--)
        stream->early[at] = stream->early[at - 1];
    stream->early[at] = (struct early){segment->sequence};
    bytes_add(source, &stream->early[at].bytes, segment->payload);
    if (stream->early_count == MOST_EARLY)
        pass_gap(source, stream);
}

static void end_stream(struct packets *packets, struct stream *stream)
{
    while (stream->early_count || stream->pending.data)
        pass_gap(packets->source, stream);
    map_remove(&packets->streams, stream->key);
    free(stream->early);
    free(stream);
}

/* The map is in the order of last use. */
static struct stream *stream_of(struct packets *packets, const struct segment *segment)
{
    char key[sizeof((struct stream *)0)->key];
    snprintf(key, sizeof key, "%s %s", segment->from.name, segment->to.name);
    struct stream *stream = map_get(&packets->streams, key);
    /* What lies before the first segment seen is no retransmission: the capture began amid
     * reordering, or has missed the SYN of a new connection. */
    bool is_before = stream && !is_ahead(stream, segment->sequence) &&
                     stream->next - segment->sequence > stream->passed;
    if (stream && (segment->opens || (is_before && segment->payload.size > 1))) {
        end_stream(packets, stream);
        stream = NULL;
    }
    map_remove(&packets->streams, key);
    if (!stream && (stream = malloc(sizeof *stream))) {
        *stream =
            (struct stream){"", segment->from, segment->to, segment->sequence + segment->opens};
        memcpy(stream->key, key, sizeof key);
    }
    if (stream && map_put(&packets->streams, key, stream))
        return stream;
    packets->source->is_exhausted = packets->source->is_stopped = true;
    if (stream)
        end_stream(packets, stream);
    return NULL;
}

void segment_take(struct packets *packets, const struct segment *segment)
{
    struct source *source = packets->source;
    struct stream *stream = NULL;
    while ((stream = map_first(&packets->streams)) && (stream->seconds + IDLE_S < source->seconds ||
                                                       map_size(&packets->streams) > MOST_STREAMS))
        end_stream(packets, stream);
    if (!(segment->opens || segment->payload.size) || !(stream = stream_of(packets, segment)))
        return;
    stream->seconds = source->seconds;
    uint32_t sequence = segment->sequence + segment->opens;
    if (is_ahead(stream, sequence))
        keep_early(source, stream, segment);
    else
        append(source, stream, sequence, segment->payload);
    append_early(source, stream);
}

void streams_end(struct packets *packets)
{
    for (struct stream *stream = NULL; (stream = map_first(&packets->streams));)
        end_stream(packets, stream);
    map_clear(&packets->streams);
}
