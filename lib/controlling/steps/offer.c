#include "controlling/steps/offer.h"

#include "base/words.h"
#include "body/negotiate.h"
#include "controlling/steps/answer.h"

/* Step 2 of the second list. The attributes of codecs, packet times and a=key-mgmt are written
 * separately. A direction and an a=crypto key apply to the caller's leg alone. */
static void put_other_attributes(struct buffer *out, slice lines)
{
    static const slice left_out[] = {STATIC_S("a=rtpmap:"),   STATIC_S("a=fmtp:"),
                                     STATIC_S("a=ptime:"),    STATIC_S("a=maxptime:"),
                                     STATIC_S("a=key-mgmt:"), STATIC_S("a=crypto:")};
    while (lines.size) {
        slice line = slice_trim(slice_line(&lines));
        bool is_copied = slice_starts(line, S("a=")) && !sdp_is_direction(line, NULL);
        for (size_t i = 0; i < COUNT_OF(left_out); i++)
            is_copied = is_copied && !slice_starts(line, left_out[i]);
        if (is_copied)
            put_between(out, NO_TEXT, line, S("\r\n"));
    }
}

static bool is_acceptable(const struct step *step, struct codec codec)
{
    for (slice names = step->settings.codecs; names.size;)
        if (codec_has_name(codec, slice_trim(slice_cut(&names, ','))))
            return true;
    return false;
}

/* An offerer must be able to receive what it offers (RFC 3264 5.1), so codecs that the host has not
 * configured are left out. */
static void add_other_codecs(struct step *step, struct sdp_stream *speech, struct buffer *lines,
                             const struct sdp_stream *offered)
{
    for (slice formats = offered->media.formats; formats.size;) {
        struct codec codec = sdp_codec(offered, slice_word(&formats));
        if (!is_acceptable(step, codec) || words_have(speech->media.formats, codec.payload))
            continue;
        speech->media.formats = join(step->arena, speech->media.formats, S(" "), codec.payload);
        put_codec(lines, codec);
        if (codec_frame_bytes(codec) > speech->frame_bytes)
            speech->frame_bytes = codec_frame_bytes(codec);
    }
}

const struct sdp *offer_based_on(struct step *step, const struct sdp *received, struct codec codec,
                                 bool all_codecs)
{
    if (!received->speech)
        return received;
    struct sdp *media = ARENA_NEW(step->arena, struct sdp);
    struct sdp_stream *speech = ARENA_NEW(step->arena, struct sdp_stream);
    *media = *sdp_offer_with(step->arena, received, codec);
    *speech = *media->speech;
    media->speech = speech;

    struct buffer lines = buffer_new(step->arena, 256);
    put(&lines, speech->lines);
    if (all_codecs)
        add_other_codecs(step, speech, &lines, received->speech);
    put_other_attributes(&lines, received->speech->lines);
    speech->lines = buffer_finish(&lines);
    return media;
}

const struct sdp *media_for_members(struct step *step, const struct focus *call,
                                    bool is_new_session)
{
    const struct sdp *offer = sdp_recall(step->arena, call->offer);
    const struct sdp *media =
        offer_based_on(step, offer, codec_of_call(step, call), is_new_session);
    return sdp_with_attributes(step->arena, media, offer, KEY_MANAGEMENT);
}
