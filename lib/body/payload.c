#include "body/payload.h"

#include "base/buffer.h"
#include "body/negotiate.h"

static bool has_payload(const struct sdp *sdp, slice payload)
{
    for (slice formats = sdp->speech ? sdp->speech->media.formats : NO_TEXT; formats.size;)
        if (slice_equal(slice_word(&formats), payload))
            return true;
    return false;
}

slice sdp_fresh_payload(struct arena *arena, const struct sdp *one, const struct sdp *other)
{
    /* Upwards from the one in use, so that those of earlier descriptions come last. */
    uint32_t number = 0;
    slice payload = sdp_first_codec(one).payload;
    slice_number(payload, &number);
    for (int left = LAST_DYNAMIC_PAYLOAD - FIRST_DYNAMIC_PAYLOAD + 1; left; left--) {
        number = number < FIRST_DYNAMIC_PAYLOAD || number >= LAST_DYNAMIC_PAYLOAD
                     ? FIRST_DYNAMIC_PAYLOAD
                     : number + 1;
        payload = number_text(arena, number);
        if (!has_payload(one, payload) && !has_payload(other, payload))
            break;
    }
    return payload;
}

/* With that codec first, and with the lines that it lacks. */
static const struct sdp *rewritten(struct arena *arena, const struct sdp *answer,
                                   struct codec codec, bool is_named)
{
    struct buffer lines = buffer_new(arena, 128);
    struct buffer formats = buffer_new(arena, 32);
    struct codec lacking = codec;
    if (sdp_codec(answer->speech, codec.payload).parameters.size)
        lacking.parameters = NO_TEXT;
    if (!is_named)
        put_codec(&lines, lacking);
    put(&formats, codec.payload);
    for (slice rest = answer->speech->media.formats; rest.size;) {
        struct codec other = sdp_codec(answer->speech, slice_word(&rest));
        if (other.name.size && !codec_is_speech(other))
            put_between(&formats, S(" "), other.payload, NO_TEXT);
    }
    struct sdp content = *answer;
    struct sdp_stream speech = *answer->speech;
    speech.media.formats = buffer_finish(&formats);
    speech.lines = join(arena, buffer_finish(&lines), speech.lines, NO_TEXT);
    content.speech = &speech;
    struct sdp_plan plan = {&content, answer, sdp_recall(arena, NO_TEXT), .is_answer = true};
    return sdp_recall(arena, sdp_write(arena, &plan));
}

/* An answer may decline RTCP feedback, as those of many peers do. */
static slice without_feedback(slice transport)
{
    transport.size -= transport.size && to_lower(transport.data[transport.size - 1]) == 'f';
    return transport;
}

const struct sdp *sdp_settle_answer(struct arena *arena, const struct sdp *offer,
                                    const struct sdp *answer)
{
    enum {
        MOST_TRIED = 8
    };
    if (!answer->speech || !offer->speech)
        return answer;
    bool has_transport = slice_same(without_feedback(offer->speech->media.transport),
                                    without_feedback(answer->speech->media.transport));
    bool is_ipv6 = sdp_stream_is_ipv6(offer, offer->speech); /* RFC 6157 4.1 */
    bool has_family =
        sdp_stream_is_ipv6(answer, answer->speech) == is_ipv6 &&
        (!answer->floor || !offer->floor ||
         sdp_stream_is_ipv6(answer, answer->floor) == sdp_stream_is_ipv6(offer, offer->floor));
    slice formats = has_transport && has_family ? answer->speech->media.formats : NO_TEXT;
    for (int tried = 0; formats.size && tried < MOST_TRIED; tried++) {
        struct codec codec = sdp_codec(answer->speech, slice_word(&formats));
        struct codec offered;
        bool is_named = codec.name.size > 0;
        if (!is_named && has_payload(offer, codec.payload)) {
            offered = sdp_codec(offer->speech, codec.payload);
            codec = (struct codec){codec.payload, offered.name,
                                   slice_or(codec.parameters, offered.parameters)};
        }
        if (codec_is_speech(codec) && sdp_find_codec(offer, codec, &offered))
            return is_named && !tried ? answer : rewritten(arena, answer, codec, is_named);
    }
    struct sdp *unusable = arena_take(arena, sizeof *unusable);
    *unusable = *answer;
    unusable->speech = NULL;
    return unusable;
}
