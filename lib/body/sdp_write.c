#include "body/floor.h"
#include "body/sdp.h"

static void put_address(struct buffer *out, slice before, slice address)
{
    put(out, before);
    put_between(out, sdp_is_ipv6(address) ? S("IN IP6 ") : S("IN IP4 "), address, S("\r\n"));
}

/* Attributes that describe the other end's transport address. */
static bool is_about_transport(slice name)
{
    return slice_equal(name, S("rtcp")) || slice_equal(name, S("candidate")) ||
           slice_equal(name, S("remote-candidates")) || slice_starts(name, S("ice-"));
}

/* RFC 3312. Preconditions are not negotiated here, so they cannot pass. */
static bool is_precondition(slice name)
{
    return slice_equal(name, S("curr")) || slice_equal(name, S("des")) ||
           slice_equal(name, S("conf"));
}

static bool is_carried_on(const struct sdp_plan *plan, slice line, bool in_floor)
{
    slice value = slice_skip(line, 2);
    slice name = slice_cut(&value, ':');
    bool lacks_value = !value.size && (line.data[0] == 'b' || name.size + 2 < line.size);
    return slice_is_token(name) && !lacks_value && !is_precondition(name) &&
           !(plan->drops_direction && sdp_is_direction(line, NULL)) &&
           !(plan->address.size && is_about_transport(name)) &&
           !(in_floor && slice_equal(name, S("fmtp")));
}

/* Copies the lines of one type. Done type by type, this puts them into the order of RFC 4566. */
static void put_lines(struct buffer *out, const struct sdp_plan *plan, slice lines, char type,
                      bool in_floor)
{
    if (!slice_find(lines, (slice){(char[]){type, '='}, 2}))
        return;
    while (lines.size) {
        slice line = slice_trim(slice_line(&lines));
        if (line.size && line.data[0] == type && is_carried_on(plan, line, in_floor))
            put_between(out, NO_TEXT, line, S("\r\n"));
    }
}

static void put_media_line(struct buffer *out, const mcptt_stream *media, uint32_t port,
                           slice transport)
{
    put_between(out, S("m="), media->type, S(" "));
    put_number(out, port);
    put_between(out, S(" "), transport, NO_TEXT);
    for (slice formats = slice_or(media->formats, S("0")); formats.size;)
        put_between(out, S(" "), slice_word(&formats), NO_TEXT);
    put(out, S("\r\n"));
}

static slice session_address(const struct sdp_plan *plan)
{
    const struct sdp_stream *speech = plan->content->speech;
    return slice_or(plan->address, speech ? speech->media.address : S("0.0.0.0"));
}

/* At 50 packets a second, with the headers of IP, UDP and RTP. RTCP gets its usual shares (RFC 3556
 * 3). */
static void put_bandwidth(struct buffer *out, const struct sdp_stream *stream, slice address)
{
    uint32_t kilobits =
        ((stream->frame_bytes + (sdp_is_ipv6(address) ? 60 : 40)) * 8 * 50 + 999) / 1000;
    put(out, S("b=AS:"));
    put_number(out, kilobits);
    put(out, S("\r\nb=RS:"));
    put_number(out, kilobits * 25 / 2);
    put(out, S("\r\nb=RR:"));
    put_number(out, kilobits * 75 / 2);
    put(out, S("\r\n"));
}

/* `slot` is the section of the layout that it fills, or NULL. */
static void put_stream(struct buffer *out, const struct sdp_plan *plan,
                       const struct sdp_stream *stream, const struct sdp_stream *slot)
{
    const mcptt_stream *media = &stream->media;
    bool is_floor = stream == plan->content->floor;
    uint32_t own_port = plan->first_port + (is_floor ? FLOOR_PORT_OFFSET : 0);
    slice transport =
        is_floor && slice_same(media->transport, S("udp")) ? S("udp") : media->transport;
    put_media_line(out, media, plan->address.size ? own_port : media->port,
                   slot && plan->is_answer ? slot->media.transport : transport);
    if (!is_floor)
        put(out, S("i=speech\r\n"));
    if (!plan->address.size && !slice_equal(media->address, session_address(plan)))
        put_address(out, S("c="), media->address);
    if (stream->frame_bytes)
        put_bandwidth(out, stream, session_address(plan));
    put_lines(out, plan, stream->lines, 'b', is_floor);
    put_lines(out, plan, stream->lines, 'a', is_floor);
    if (!is_floor)
        return;
    slice parameters = plan->address.size
                           ? floor_parameters_without_ssrc(out->arena, media->parameters)
                           : media->parameters;
    if (parameters.size)
        put_between(out, S("a=fmtp:MCPTT "), parameters, S("\r\n"));
}

/* Whether `slot` is where the speech or the floor control goes: where it is, or was disabled. */
static bool is_slot_for(const struct sdp_plan *plan, const struct sdp_stream *slot,
                        const struct sdp_stream *in_layout, const struct sdp_stream *stream)
{
    if (!stream || in_layout || plan->is_answer)
        return stream && slot == in_layout;
    return slice_same(slot->media.type, stream->media.type);
}

static void put_streams(struct buffer *out, const struct sdp_plan *plan)
{
    const struct sdp *layout = plan->layout;
    const struct sdp_stream *speech = plan->content->speech;
    const struct sdp_stream *floor = plan->content->floor;
    for (size_t i = 0; layout && i < layout->streams.count; i++) {
        const struct sdp_stream *slot = layout->streams.items[i];
        if (is_slot_for(plan, slot, layout->speech, speech)) {
            put_stream(out, plan, speech, slot);
            speech = NULL;
        } else if (is_slot_for(plan, slot, layout->floor, floor)) {
            put_stream(out, plan, floor, slot);
            floor = NULL;
        } else {
            put_media_line(out, &slot->media, 0, slot->media.transport);
        }
    }
    if (speech && !plan->is_answer)
        put_stream(out, plan, speech, NULL);
    if (floor && !plan->is_answer)
        put_stream(out, plan, floor, NULL);
}

static void put_origin(struct buffer *out, const struct sdp_plan *plan)
{
    slice rest = plan->previous->origin;
    if (!rest.size) {
        put(out, S("v=0\r\no=- "));
        put_number(out, plan->session_id);
        put_address(out, S(" 1 "), session_address(plan));
        return;
    }
    put_between(out, S("v=0\r\no="), rest, S("\r\n"));
}

slice sdp_write(struct arena *arena, const struct sdp_plan *plan)
{
    struct buffer out = buffer_new(arena, 480);
    put_origin(&out, plan);
    put_address(&out, S("s=-\r\nc="), session_address(plan));
    put_lines(&out, plan, plan->content->lines, 'b', false);
    put(&out, S("t=0 0\r\n"));
    put_lines(&out, plan, plan->content->lines, 'a', false);
    put_streams(&out, plan);
    slice text = buffer_finish(&out);
    slice previous = plan->previous->text;
    bool keeps_version = !previous.size || (plan->may_keep_version && slice_equal(text, previous));
    return keeps_version ? text : sdp_next_version(arena, text);
}

slice sdp_next_version(struct arena *arena, slice text)
{
    slice rest = text;
    uint32_t version = 0;
    slice_cut(&rest, ' '); /* "v=0", and the origin's user name */
    slice_cut(&rest, ' '); /* its session ID */
    struct buffer out = buffer_new(arena, text.size + 1);
    put(&out, (slice){text.data, text.size - rest.size});
    slice_number(slice_cut(&rest, ' '), &version);
    put_number(&out, version + UINT64_C(1));
    put_between(&out, S(" "), rest, NO_TEXT);
    return buffer_finish(&out);
}
