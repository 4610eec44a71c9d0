#include "body/negotiate.h"

bool sdp_choose_codec(const struct sdp *sdp, slice acceptable, struct codec *chosen)
{
    for (slice formats = sdp && sdp->speech ? sdp->speech->media.formats : NO_TEXT; formats.size;) {
        *chosen = sdp_codec(sdp->speech, slice_word(&formats));
        for (slice rest = acceptable; rest.size;)
            if (codec_has_name(*chosen, slice_trim(slice_cut(&rest, ','))))
                return true;
    }
    return false;
}

struct codec sdp_first_codec(const struct sdp *sdp)
{
    if (!sdp->speech)
        return (struct codec){NO_TEXT, NO_TEXT, NO_TEXT};
    slice formats = sdp->speech->media.formats;
    return (struct codec){slice_word(&formats), sdp->speech->media.codec,
                          sdp->speech->media.parameters};
}

bool sdp_find_codec(const struct sdp *sdp, struct codec wanted, struct codec *found)
{
    for (slice formats = sdp->speech ? sdp->speech->media.formats : NO_TEXT; formats.size;) {
        *found = sdp_codec(sdp->speech, slice_word(&formats));
        if (codec_has_format_of(*found, wanted))
            return true;
    }
    return false;
}

static bool same_transport(const struct sdp_stream *a, const struct sdp_stream *b)
{
    return a && b ? slice_same(a->media.transport, b->media.transport) : a == b;
}

bool sdp_same_media(const struct sdp *offer, const struct sdp *agreed)
{
    struct codec found;
    return same_transport(offer->speech, agreed->speech) &&
           same_transport(offer->floor, agreed->floor) &&
           sdp_find_codec(offer, sdp_first_codec(agreed), &found);
}

/* The peer's own values, where `from` has them. */
static void put_packet_times(struct buffer *lines, const struct sdp *from)
{
    slice usual = from ? sdp_attribute(from, S("a=ptime:")) : NO_TEXT;
    slice longest = from ? sdp_attribute(from, S("a=maxptime:")) : NO_TEXT;
    uint32_t milliseconds = 0;
    if (!longest.size && slice_number(usual, &milliseconds) && milliseconds > 240)
        longest = usual;
    put_between(lines, S("a=ptime:"), slice_or(usual, S("20")), S("\r\n"));
    put_between(lines, S("a=maxptime:"), slice_or(longest, S("240")), S("\r\n"));
}

static const struct sdp_stream *floor_stream(struct arena *arena, struct floor_options options)
{
    struct sdp_stream *floor = ARENA_NEW(arena, struct sdp_stream);
    floor->media = (mcptt_stream){.type = S("application"),
                                  .transport = S("udp"),
                                  .formats = S("MCPTT"),
                                  .parameters = floor_parameters(arena, options)};
    return floor;
}

static const struct sdp *describe(struct arena *arena, mcptt_stream media, slice lines,
                                  uint32_t frame_bytes, const struct floor_options *floor)
{
    struct sdp_stream *speech = ARENA_NEW(arena, struct sdp_stream);
    *speech = (struct sdp_stream){media, lines, .frame_bytes = frame_bytes};
    speech->media.type = S("audio");
    struct sdp *sdp = ARENA_NEW(arena, struct sdp);
    sdp->speech = speech;
    sdp->floor = floor ? floor_stream(arena, *floor) : NULL;
    return sdp;
}

const struct sdp *sdp_offer_of(struct arena *arena, slice codecs, slice parameters,
                               const struct floor_options *floor)
{
    struct buffer formats = buffer_new(arena, 16);
    struct buffer lines = buffer_new(arena, 192);
    uint32_t frame_bytes = 0;
    for (uint32_t number = FIRST_DYNAMIC_PAYLOAD; codecs.size; number++) {
        struct codec codec = {number_text(arena, number),
                              codec_with_clock_rate(arena, slice_trim(slice_cut(&codecs, ',')))};
        codec.parameters = slice_or(parameters, codec_usual_parameters(codec));
        put_between(&formats, formats.size ? S(" ") : NO_TEXT, codec.payload, NO_TEXT);
        put_codec(&lines, codec);
        frame_bytes =
            codec_frame_bytes(codec) > frame_bytes ? codec_frame_bytes(codec) : frame_bytes;
        parameters = NO_TEXT;
    }
    put_packet_times(&lines, NULL);
    mcptt_stream media = {.transport = S("RTP/AVP"), .formats = buffer_finish(&formats)};
    return describe(arena, media, buffer_finish(&lines), frame_bytes, floor);
}

static const struct sdp *narrowed(struct arena *arena, const struct sdp *offer, struct codec codec,
                                  slice direction, struct floor_options floor)
{
    struct buffer lines = buffer_new(arena, 192);
    put_codec(&lines, codec);
    put_packet_times(&lines, offer);
    put(&lines, direction);
    mcptt_stream media = {.transport = offer->speech->media.transport,
                          .formats = codec.payload,
                          .codec = codec.name,
                          .parameters = codec.parameters};
    bool has_floor = offer->floor && slice_same(offer->floor->media.transport, S("udp"));
    return describe(arena, media, buffer_finish(&lines), codec_frame_bytes(codec),
                    has_floor ? &floor : NULL);
}

const struct sdp *sdp_answer_with(struct arena *arena, const struct sdp *offer, struct codec codec,
                                  struct floor_options floor)
{
    static const slice answers[] = {[MCPTT_DIRECTION_SENDRECV] = STATIC_S(""), /* RFC 3264 6.1 */
                                    [MCPTT_DIRECTION_SENDONLY] = STATIC_S("a=recvonly\r\n"),
                                    [MCPTT_DIRECTION_RECVONLY] = STATIC_S("a=sendonly\r\n"),
                                    [MCPTT_DIRECTION_INACTIVE] = STATIC_S("a=inactive\r\n")};
    return narrowed(arena, offer, codec, answers[sdp_direction(offer)], floor);
}

const struct sdp *sdp_offer_with(struct arena *arena, const struct sdp *offer, struct codec codec)
{
    return narrowed(arena, offer, codec, NO_TEXT, floor_options_of(offer->floor));
}

const struct sdp *sdp_with_floor(struct arena *arena, const struct sdp *sdp,
                                 struct floor_options floor)
{
    struct sdp *changed = arena_take(arena, sizeof *changed);
    *changed = *sdp;
    if (sdp->floor) {
        struct sdp_stream *stream = arena_take(arena, sizeof *stream);
        *stream = *sdp->floor;
        stream->media.parameters = floor_parameters(arena, floor);
        changed->floor = stream;
    }
    return changed;
}

static const struct sdp *with_lines(struct arena *arena, const struct sdp *sdp, slice of_session,
                                    slice of_speech)
{
    if (!sdp->speech || (!of_session.size && !of_speech.size))
        return sdp;
    struct sdp *changed = arena_take(arena, sizeof *changed);
    struct sdp_stream *speech = arena_take(arena, sizeof *speech);
    *changed = *sdp;
    *speech = *sdp->speech;
    changed->lines = join(arena, of_session, sdp->lines, NO_TEXT);
    speech->lines = join(arena, of_speech, speech->lines, NO_TEXT);
    changed->speech = speech;
    return changed;
}

static slice lines_starting(struct arena *arena, slice lines, slice start)
{
    if (!slice_find(lines, start))
        return NO_TEXT;
    struct buffer found = buffer_new(arena, lines.size);
    while (lines.size) {
        slice line = slice_trim(slice_line(&lines));
        if (slice_starts(line, start))
            put_between(&found, NO_TEXT, line, S("\r\n"));
    }
    return buffer_finish(&found);
}

const struct sdp *sdp_with_attributes(struct arena *arena, const struct sdp *sdp,
                                      const struct sdp *from, slice start)
{
    if (!sdp || !from || !from->speech)
        return sdp;
    return with_lines(arena, sdp, lines_starting(arena, from->lines, start),
                      lines_starting(arena, from->speech->lines, start));
}

const struct sdp *sdp_with_key(struct arena *arena, const struct sdp *sdp, slice keys)
{
    slice lines = NO_TEXT;
    while (keys.size)
        lines = join(arena, lines, KEY_MANAGEMENT,
                     join(arena, slice_cut(&keys, '\n'), S("\r\n"), NO_TEXT));
    return sdp ? with_lines(arena, sdp, NO_TEXT, lines) : NULL;
}

slice sdp_keys(struct arena *arena, const struct sdp *sdp)
{
    enum {
        MAX_KEYS = 8
    };
    slice keys = NO_TEXT;
    slice lines = sdp && sdp->speech
                      ? slice_or(lines_starting(arena, sdp->speech->lines, KEY_MANAGEMENT),
                                 lines_starting(arena, sdp->lines, KEY_MANAGEMENT))
                      : NO_TEXT;
    for (int count = 0; lines.size && count < MAX_KEYS; count++)
        keys = join(arena, keys, count ? S("\n") : NO_TEXT,
                    slice_trim(slice_skip(slice_line(&lines), KEY_MANAGEMENT.size)));
    return keys;
}

const struct sdp *sdp_one_way(struct arena *arena, const struct sdp *sdp, bool sends)
{
    struct sdp_stream speech = {.lines = sends ? S("a=sendonly\r\n") : S("a=recvonly\r\n")};
    return sdp_with_attributes(arena, sdp, &(struct sdp){.speech = &speech},
                               slice_trim(speech.lines));
}
