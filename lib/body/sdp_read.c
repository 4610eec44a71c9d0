#include "body/sdp.h"

/* Choosing a codec looks through the lines once for each format, so both are bounded. */
enum {
    MAX_STREAMS = 32,
    MAX_LINES = 1024,
    MAX_SIZE = 65536,
    MAX_FORMATS_SIZE = 512
};

bool sdp_is_address(slice text)
{
    for (size_t i = 0; i < text.size; i++) {
        char c = text.data[i];
        if (!is_digit(c) && c != '.' && c != ':' && c != '-' && c != '_' && !is_letter(c))
            return false;
    }
    return text.size > 0;
}

/* If `line` is "a=NAME:FORMAT VALUE" for this name and format, its value. */
static inline bool format_attribute(slice line, slice name, slice format, slice *value)
{
    if (!slice_starts(line, name))
        return false;
    line = slice_skip(line, name.size);
    if (!slice_same(slice_word(&line), format))
        return false;
    *value = line;
    return true;
}

/* RFC 3551 6: the speech codecs that need no rtpmap. */
static slice static_codec(slice payload)
{
    static const slice names[] = {[0] = STATIC_S("PCMU/8000"),
                                  [3] = STATIC_S("GSM/8000"),
                                  [8] = STATIC_S("PCMA/8000"),
                                  [9] = STATIC_S("G722/8000"),
                                  [18] = STATIC_S("G729/8000")};
    uint32_t number = 0;
    return slice_number(payload, &number) && number < COUNT_OF(names) ? names[number] : NO_TEXT;
}

/* Takes from `line` what it says of that codec. */
static void describe_codec(struct codec *codec, slice line)
{
    if (format_attribute(line, S("a=rtpmap:"), codec->payload, &codec->name) ||
        !format_attribute(line, S("a=fmtp:"), codec->payload, &codec->parameters))
        return;
    slice after = slice_skip(codec->parameters, codec->payload.size);
    bool is_repeated =
        codec->parameters.size >= codec->payload.size && (!after.size || is_space(after.data[0])) &&
        slice_same((slice){codec->parameters.data, codec->payload.size}, codec->payload);
    if (is_repeated) /* "a=fmtp:MCPTT MCPTT ..." is seen */
        codec->parameters = slice_trim(after);
}

struct codec sdp_codec(const struct sdp_stream *stream, slice payload)
{
    if (stream->first.payload.size && slice_equal(stream->first.payload, payload))
        return stream->first;
    struct codec codec = {payload, static_codec(payload), NO_TEXT};
    for (slice rest = stream->lines; rest.size;)
        describe_codec(&codec, slice_trim(slice_line(&rest)));
    return codec;
}

static slice attribute_in(slice lines, slice start)
{
    if (!slice_find(lines, slice_skip(start, 2)))
        return NO_TEXT;
    while (lines.size) {
        slice line = slice_trim(slice_line(&lines));
        if (slice_starts(line, start))
            return slice_trim(slice_skip(line, start.size));
    }
    return NO_TEXT;
}

slice sdp_attribute(const struct sdp *sdp, slice start)
{
    return sdp->speech
               ? slice_or(attribute_in(sdp->speech->lines, start), attribute_in(sdp->lines, start))
               : NO_TEXT;
}

bool sdp_stream_is_ipv6(const struct sdp *sdp, const struct sdp_stream *stream)
{
    slice address = stream->media.address;
    if (!address.size || sdp_is_ipv6(address) || is_digit(address.data[address.size - 1]))
        return sdp_is_ipv6(address);
    return slice_find(slice_or(attribute_in(stream->lines, S("c=IN ")),
                               attribute_in(sdp->lines, S("c=IN "))),
                      S("IP6 ")) != NULL;
}

bool sdp_is_direction(slice line, mcptt_direction *direction)
{
    static const slice names[] = {STATIC_S("a=sendrecv"), STATIC_S("a=sendonly"),
                                  STATIC_S("a=recvonly"), STATIC_S("a=inactive")};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!slice_equal(line, names[i]))
            continue;
        if (direction)
            *direction = (mcptt_direction)i;
        return true;
    }
    return false;
}

static bool direction_in(slice lines, mcptt_direction *direction)
{
    while (lines.size)
        if (sdp_is_direction(slice_trim(slice_line(&lines)), direction))
            return true;
    return false;
}

mcptt_direction sdp_direction(const struct sdp *sdp)
{
    mcptt_direction direction = MCPTT_DIRECTION_SENDRECV;
    if (sdp->speech && !direction_in(sdp->speech->lines, &direction))
        direction_in(sdp->lines, &direction);
    return direction;
}

static bool are_tokens(slice text, char separator)
{
    while (text.size) {
        slice word = separator == ' ' ? slice_word(&text) : slice_cut(&text, separator);
        if (!slice_is_token(word))
            return false;
    }
    return true;
}

static bool read_media_line(slice value, struct sdp_stream *stream)
{
    mcptt_stream *media = &stream->media;
    uint32_t number = 0;
    media->type = slice_word(&value);
    slice port = slice_word(&value);
    media->transport = slice_word(&value);
    media->formats = value;
    bool valid = slice_is_token(media->type) && slice_number(slice_cut(&port, '/'), &number) &&
                 number <= UINT16_MAX && media->transport.size &&
                 are_tokens(media->transport, '/') && are_tokens(value, ' ') &&
                 value.size <= MAX_FORMATS_SIZE && (value.size || !number);
    media->port = (uint16_t)number;
    slice payload = slice_word(&value);
    stream->first = (struct codec){payload, static_codec(payload), NO_TEXT};
    return valid;
}

static bool read_connection(slice value, slice *address)
{
    slice_word(&value);
    slice_word(&value);
    *address = slice_cut(&value, '/');
    return sdp_is_address(*address);
}

/* An SDP being read, line by line. */
struct progress {
    struct sdp *sdp;
    struct sdp_stream *stream; /* the latest */
    slice *lines;              /* of the current section */
    slice address;             /* of the session */
    bool has_version;
    const struct sdp_stream *called_speech;
};

static bool read_line(struct arena *arena, struct progress *at, slice line, slice rest)
{
    if (line.size < 2 || line.data[1] != '=' || slice_has_control(line))
        return false;
    slice value = slice_skip(line, 2);
    switch (line.data[0]) {
    case 'v':
        at->has_version = true;
        return slice_equal(value, S("0"));
    case 'o':
        at->sdp->origin = value;
        return true;
    case 'c':
        return read_connection(value, at->stream ? &at->stream->media.address : &at->address);
    case 'i':
        if (at->stream && at->stream->media.port && !at->called_speech &&
            slice_same(value, S("speech")))
            at->called_speech = at->stream;
        return true;
    case 'm':
        at->lines->size = (size_t)(line.data - at->lines->data);
        at->stream = ARENA_NEW(arena, struct sdp_stream);
        at->stream->lines = rest;
        at->lines = &at->stream->lines;
        list_add(arena, &at->sdp->streams, at->stream);
        return read_media_line(value, at->stream);
    case 'a':
        if (at->stream)
            describe_codec(&at->stream->first, line);
        return true;
    default:
        return true;
    }
}

static bool complete_streams(const struct reading *in, const struct progress *at)
{
    struct sdp *sdp = at->sdp;
    for (size_t i = 0; i < sdp->streams.count; i++) {
        struct sdp_stream *stream = sdp->streams.items[i];
        mcptt_stream *media = &stream->media;
        struct codec first = stream->first;
        media->codec = first.name;
        media->parameters = first.parameters;
        media->address = slice_or(media->address, at->address);
        if (!media->port)
            continue;
        if (!media->address.size) {
            defect_note(in->defect, 400, "SDP body: media section %zu has no c= line", i + 1);
            return false;
        }
        if (slice_same(media->type, S("audio")) && (!sdp->speech || stream == at->called_speech))
            sdp->speech = stream;
        else if (!sdp->floor && slice_same(media->type, S("application")) &&
                 slice_same(first.payload, S("MCPTT")))
            sdp->floor = stream;
    }
    return true;
}

/* What the library wrote itself is recalled without limits: it may be longer than its source. */
static bool is_within_limits(const struct reading *in, const struct sdp *sdp, size_t lines)
{
    if (!in->limits)
        return true;
    if (sdp->text.size > MAX_SIZE)
        defect_note(in->defect, 413, "SDP body: more than %d bytes", MAX_SIZE);
    else if (lines > MAX_LINES)
        defect_note(in->defect, 413, "SDP body: more than %d lines", MAX_LINES);
    else if (sdp->streams.count > MAX_STREAMS)
        defect_note(in->defect, 413, "SDP body: more than %d media sections", MAX_STREAMS);
    else
        return true;
    return false;
}

const struct sdp *sdp_read(const struct reading *in, slice text)
{
    struct sdp *sdp = ARENA_NEW(in->arena, struct sdp);
    sdp->text = sdp->lines = text;
    struct progress at = {.sdp = sdp, .lines = &sdp->lines};
    for (size_t number = 1; text.size; number++) {
        slice line = slice_trim(slice_line(&text));
        if (line.size && !read_line(in->arena, &at, line, text)) {
            defect_note(in->defect, 400, "SDP body, line %zu: cannot read \"%.*s\"", number,
                        SHOW(line));
            return NULL;
        }
        if (!is_within_limits(in, sdp, number))
            return NULL;
    }
    if (!at.has_version) {
        defect_note(in->defect, 400, "SDP body: the v= line is missing");
        return NULL;
    }
    return complete_streams(in, &at) ? sdp : NULL;
}

const struct sdp *sdp_recall(struct arena *arena, slice text)
{
    static const struct sdp nothing;
    if (!text.size)
        return &nothing;
    struct defect defect;
    defect.status = 0;
    const struct sdp *sdp = sdp_read(&(struct reading){arena, NULL, &defect}, text);
    if (!sdp)
        arena_fail(arena, MCPTT_ERROR_DAMAGED, "the session holds a bad %s", defect.error.message);
    return sdp;
}
