/* Rules on SDP. */
#include <stdlib.h>
#include <string.h>

#include "check/rules.h"

enum {
    FIRST_DYNAMIC_TYPE = 96
};

/* Takes what stands before `separator` off the front. */
static mcptt_text cut(mcptt_text *text, char separator)
{
    const char *end = text->size ? memchr(text->data, separator, text->size) : NULL;
    mcptt_text front = {text->data, end ? (size_t)(end - text->data) : text->size};
    *text = end ? (mcptt_text){end + 1, text->size - front.size - 1} : (mcptt_text){0};
    return front;
}

static bool are_same(mcptt_text one, mcptt_text other)
{
    return one.size == other.size && (!one.size || !strncasecmp(one.data, other.data, one.size));
}

static mcptt_text sdp_of(const mcptt_message *message)
{
    const mcptt_part *part = NULL;
    for (size_t i = 0; (part = mcptt_message_part_at(message, i)); i++) {
        mcptt_text type = part->content_type;
        if (text_is(cut(&type, ';'), "application/sdp"))
            return part->content;
    }
    return (mcptt_text){0};
}

/* The encoding that a=rtpmap gives a format of the stream at `index`, or nothing. */
static mcptt_text encoding_of(const mcptt_message *message, size_t index, mcptt_text format)
{
    size_t streams = 0;
    for (mcptt_text rest = sdp_of(message); rest.size;) {
        mcptt_text line = cut(&rest, '\n');
        streams += line.size > 1 && !memcmp(line.data, "m=", 2);
        if (streams != index + 1 || !text_is(cut(&line, ':'), "a=rtpmap"))
            continue;
        if (are_same(cut(&line, ' '), format))
            return cut(&line, '/');
    }
    return (mcptt_text){0};
}

static bool is_dynamic(mcptt_text format)
{
    char number[8];
    snprintf(number, sizeof number, "%.*s", TEXT_ARGS(format));
    return strtol(number, NULL, 10) >= FIRST_DYNAMIC_TYPE;
}

bool has_floor_control(const mcptt_message *message)
{
    const mcptt_stream *stream = NULL;
    for (size_t i = 0; (stream = mcptt_message_stream_at(message, i)); i++)
        if (text_is(stream->formats, "MCPTT"))
            return true;
    return false;
}

/* A stream of a thousand formats would otherwise cost a million searches. */
static mcptt_text first_formats(const mcptt_stream *stream)
{
    mcptt_text rest = stream->formats;
    for (int count = 0; count < 32; count++)
        cut(&rest, ' ');
    return (mcptt_text){stream->formats.data, stream->formats.size - rest.size};
}

bool lacks_rtpmap(const struct subject *subject, struct finding *finding)
{
    const mcptt_stream *stream = NULL;
    for (size_t i = 0; (stream = mcptt_message_stream_at(subject->message, i)); i++) {
        for (mcptt_text rest = first_formats(stream); rest.size && stream->port;) {
            mcptt_text format = cut(&rest, ' ');
            if (text_is(stream->type, "audio") && is_dynamic(format) &&
                !encoding_of(subject->message, i, format).size)
                return found(finding,
                             "Payload type %.*s has no a=rtpmap, so the receiver cannot tell which "
                             "codec it is.",
                             TEXT_ARGS(format));
        }
    }
    return false;
}

/* The answer may give a codec another number (RFC 3264 6.1). */
static bool share_format(const mcptt_message *offer, const mcptt_message *answer, size_t index)
{
    for (mcptt_text answered = first_formats(mcptt_message_stream_at(answer, index));
         answered.size;) {
        mcptt_text format = cut(&answered, ' ');
        mcptt_text encoding = encoding_of(answer, index, format);
        for (mcptt_text offered = first_formats(mcptt_message_stream_at(offer, index));
             offered.size;) {
            mcptt_text other = cut(&offered, ' ');
            mcptt_text meant = encoding_of(offer, index, other);
            if (encoding.size && meant.size ? are_same(encoding, meant) : are_same(format, other))
                return true;
        }
    }
    return false;
}

bool answers_outside_offer(const struct subject *subject, struct finding *finding)
{
    const mcptt_message *answer = subject->message;
    const mcptt_message *offer = subject->exchange ? subject->exchange->request : NULL;
    if (!offer || !mcptt_message_status(answer) || mcptt_message_status(answer) >= 300 ||
        !mcptt_message_stream_at(offer, 0) || !mcptt_message_stream_at(answer, 0))
        return false;
    for (size_t i = 0;; i++) {
        const mcptt_stream *offered = mcptt_message_stream_at(offer, i);
        const mcptt_stream *answered = mcptt_message_stream_at(answer, i);
        const char *fault = NULL;
        if (!offered && !answered)
            return false;
        if (!offered || !answered)
            fault = offered ? "is missing from the answer" : "was never offered";
        else if (!are_same(offered->type, answered->type))
            fault = "is answered with another kind of media";
        else if (answered->port && !offered->port)
            fault = "is accepted, though it was offered with port 0";
        else if (answered->port && !share_format(offer, answer, i))
            fault = "is answered with no format that was offered";
        if (fault)
            return found(finding, "Media line %zu %s; the offer is message %zu.", i + 1, fault,
                         subject->exchange->number);
    }
}
