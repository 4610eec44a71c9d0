#include "participating/steps/resource_share.h"

/* As the client sees it, from our description. */
static slice directionality(const struct sdp_stream *stream)
{
    if (slice_find(stream->lines, S("a=sendonly")))
        return S("DL");
    return slice_find(stream->lines, S("a=recvonly")) ? S("UL") : S("UL-DL");
}

/* TS 24.229 7.2.13. A key is made from the session and the kind of stream, so it is the same each
 * time. Record ids only grow, so that of the leg serves as the timestamp. */
void add_resource_share(struct outgoing *out, const struct pre_established *session, slice origin)
{
    struct step *step = out->step;
    if (!has_option(step, MCPTT_OPTION_RESOURCE_SHARING))
        return;
    const struct sdp *sdp = sdp_recall(step->arena, out->draft.sdp);
    struct buffer value = buffer_new(step->arena, 128);
    put(&value, has_option(step, MCPTT_OPTION_BARE_SHARE_ORIGIN) ? S("media-sharing;")
                                                                 : S("media-sharing;origin="));
    put_between(&value, NO_TEXT, origin, S(";rules=\""));
    for (size_t i = 0; i < sdp->streams.count; i++) {
        const struct sdp_stream *stream = sdp->streams.items[i];
        put(&value, i ? S(",") : NO_TEXT);
        if (stream != sdp->speech && stream != sdp->floor)
            continue;
        put(&value, stream == sdp->speech ? S("speech") : S("floor"));
        put_number(&value, id_of(session));
        put_between(&value, S("::"), directionality(stream), NO_TEXT);
    }
    put(&value, S("\";timestamp="));
    put_number(&value, id_of(out->leg));
    add_header(&out->draft, H_RESOURCE_SHARE, buffer_finish(&value));
}
