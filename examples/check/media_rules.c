/* Rules on SDP. */
#include <stdlib.h>
#include <string.h>

#include "check/rules.h"

enum {
    FIRST_DYNAMIC_TYPE = 96
};

static mcptt_text sdp_of(const mcptt_message *message)
{
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++) {
        mcptt_text type = part->content_type;
        if (text_is(text_cut(&type, ";"), "application/sdp"))
            return part->content;
    }
    return (mcptt_text){0};
}

/* The lines of the stream at `index`; with SIZE_MAX, those before the first. */
static mcptt_text section_of(const mcptt_message *message, size_t index)
{
    mcptt_text rest = sdp_of(message);
    for (size_t passed = 0; passed != index + 1 && rest.size; passed++)
        text_cut(&rest, "\nm=");
    return text_cut(&rest, "\nm=");
}

/* The value that a=rtpmap or a=fmtp gives a format of the stream at `index`, or nothing. */
static mcptt_text attribute_of(const mcptt_message *message, size_t index, const char *name,
                               mcptt_text format)
{
    for (mcptt_text rest = section_of(message, index); rest.size;) {
        mcptt_text line = text_next_line(&rest);
        if (text_is(text_cut(&line, ":"), name) && text_same(text_cut(&line, " "), format))
            return text_trim(line);
    }
    return (mcptt_text){0};
}

struct codec {
    mcptt_text format, name, rate;
    bool is_octet_aligned; /* for AMR that is another payload format (RFC 4867 8.3.1) */
};

static struct codec codec_of(const mcptt_message *message, size_t index, mcptt_text format)
{
    mcptt_text map = attribute_of(message, index, "a=rtpmap", format);
    struct codec codec = {format, text_cut(&map, "/")};
    codec.rate = text_cut(&map, "/");
    codec.is_octet_aligned =
        text_is(text_head(codec.name, strlen("AMR")), "AMR") &&
        text_has(attribute_of(message, index, "a=fmtp", format), "octet-align=1");
    return codec;
}

static bool is_dynamic(mcptt_text format)
{
    char number[8];
    snprintf(number, sizeof number, "%.*s", TEXT_ARGS(format));
    return strtol(number, NULL, 10) >= FIRST_DYNAMIC_TYPE;
}

bool has_sdp(const mcptt_message *message)
{
    return mcptt_message_stream_at(message, 0) != NULL;
}

const mcptt_stream *floor_control_of(const mcptt_message *message)
{
    const mcptt_stream *stream = NULL;
    for (size_t i = 0; (stream = mcptt_message_stream_at(message, i)); i++)
        if (text_is(stream->formats, "MCPTT"))
            break;
    return stream;
}

bool lacks_floor_control(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *message = subject->message;
    const mcptt_message *request = is_success(message, "INVITE") ? request_of(subject) : NULL;
    const mcptt_stream *stream = floor_control_of(message);
    if (starts_group_call(message))
        return !(stream && stream->port) &&
               found(finding, "It offers a group call no \"m=application PORT udp MCPTT\" "
                              "line, or its port is 0, so nobody can be given the floor.");
    const mcptt_stream *offered =
        request && starts_group_call(request) ? floor_control_of(request) : NULL;
    finding->clause = names_focus(message) ? "6.3.3.2.1" : "6.2.2";
    return offered && offered->port && stream && !stream->port &&
           found(finding, "It accepts a group call, but declines floor control with port 0.");
}

/* A stream of a thousand formats would otherwise cost a million searches. */
static mcptt_text first_formats(const mcptt_stream *stream)
{
    mcptt_text rest = stream->formats;
    for (int count = 0; count < 32; count++)
        text_cut(&rest, " ");
    return text_head(stream->formats, stream->formats.size - rest.size);
}

bool lacks_rtpmap(const struct subject *subject, struct finding *finding)
{
    const mcptt_stream *stream = NULL;
    for (size_t i = 0; (stream = mcptt_message_stream_at(subject->message, i)); i++) {
        for (mcptt_text rest = first_formats(stream); rest.size && stream->port;) {
            mcptt_text format = text_cut(&rest, " ");
            if (text_is(stream->type, "audio") && is_dynamic(format) &&
                !codec_of(subject->message, i, format).name.size)
                return found(finding,
                             "Payload type %.*s has no a=rtpmap, so the receiver cannot tell which "
                             "codec it is.",
                             TEXT_ARGS(format));
        }
    }
    return false;
}

/* Tones and comfort noise carry no speech. */
static bool is_auxiliary(mcptt_text encoding)
{
    return text_is(encoding, "telephone-event") || text_is(encoding, "CN");
}

/* The answer may give a codec another number (RFC 3264 6.1). */
static bool are_same_codec(struct codec one, struct codec other)
{
    if (!one.name.size || !other.name.size)
        return text_same(one.format, other.format);
    return text_same(one.name, other.name) && text_same(one.rate, other.rate) &&
           one.is_octet_aligned == other.is_octet_aligned;
}

static bool share_format(const mcptt_message *offer, const mcptt_message *answer, size_t index)
{
    for (mcptt_text answered = first_formats(mcptt_message_stream_at(answer, index));
         answered.size;) {
        struct codec codec = codec_of(answer, index, text_cut(&answered, " "));
        for (mcptt_text offered = first_formats(mcptt_message_stream_at(offer, index));
             offered.size && !is_auxiliary(codec.name);)
            if (are_same_codec(codec, codec_of(offer, index, text_cut(&offered, " "))))
                return true;
    }
    return false;
}

enum direction {
    SENDS = 1,
    RECEIVES = 2
};

static unsigned direction_of(const mcptt_message *message, size_t index)
{
    static const char *const lines[] = {"\na=inactive", "\na=sendonly", "\na=recvonly",
                                        "\na=sendrecv"};
    const mcptt_text sections[] = {section_of(message, index), section_of(message, SIZE_MAX)};
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        for (unsigned direction = 0; direction < COUNT_OF(lines); direction++)
            if (text_has(sections[i], lines[direction]))
                return direction;
    return SENDS | RECEIVES;
}

static bool fits_direction(unsigned offered, unsigned answered)
{
    return (!(answered & SENDS) || offered & RECEIVES) &&
           (!(answered & RECEIVES) || offered & SENDS);
}

/* The offer that the message may answer, and its number: in a request, or in the 2xx to an INVITE
 * that had none. */
static const mcptt_message *offer_of(const struct subject *subject, size_t *number)
{
    const mcptt_message *request = request_of(subject);
    if (subject->acceptance && is_request(subject->message, "ACK")) {
        *number = subject->acceptance->number;
        return subject->acceptance->offer;
    }
    *number = request ? subject->transaction->number : 0;
    bool may_answer = mcptt_message_status(subject->message) < 300 && !was_answered_early(subject);
    return request && has_sdp(request) && may_answer ? request : NULL;
}

bool lacks_answer(const struct subject *subject, struct finding *finding)
{
    size_t number = 0;
    return offer_of(subject, &number) && !has_sdp(subject->message) &&
           mcptt_message_status(subject->message) / 100 != 1 &&
           found(finding, "It has no SDP, so the offer in message %zu is never answered.", number);
}

bool answers_outside_offer(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *answer = subject->message;
    size_t number = 0;
    const mcptt_message *offer = offer_of(subject, &number);
    if (!offer || !has_sdp(answer))
        return false;
    for (size_t i = 0;; i++) {
        const mcptt_stream *offered = mcptt_message_stream_at(offer, i);
        const mcptt_stream *answered = mcptt_message_stream_at(answer, i);
        const char *fault = NULL;
        if (!offered && !answered)
            return false;
        if (!offered || !answered)
            fault = offered ? "is missing from the answer" : "was never offered";
        else if (!text_same(offered->type, answered->type))
            fault = "is answered with another kind of media";
        else if (answered->port && !offered->port)
            fault = "is accepted, though it was offered with port 0";
        else if (answered->port && !text_same(offered->transport, answered->transport) &&
                 !text_has(sdp_of(offer), "a=tcap:")) /* RFC 5939 offers others */
            fault = "is answered with another transport";
        else if (answered->port && !share_format(offer, answer, i))
            fault = "is answered with no codec that was offered, in that rate and format";
        else if (answered->port && text_is(answered->type, "audio") &&
                 !fits_direction(direction_of(offer, i), direction_of(answer, i)))
            fault = "is answered with a direction that the offer does not allow";
        if (fault)
            return found(finding, "Media line %zu %s; the offer is message %zu.", i + 1, fault,
                         number);
    }
}
