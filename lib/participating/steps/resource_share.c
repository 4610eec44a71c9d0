#include "participating/steps/resource_share.h"

/* TS 24.229 7.2.13. A key is made from the owner and the kind of stream, so each
 * message repeats the same key. Record ids only grow, so a new id serves as the timestamp. */
void add_resource_share(struct outgoing *out, uint32_t owner, slice origin)
{
    /* The directions are those that the client sees. */
    static const slice directions[] = {STATIC_S("UL-DL"), STATIC_S("DL"), STATIC_S("UL"),
                                       STATIC_S("UL-DL")};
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
        put_number(&value, owner);
        put_between(&value, S("::"),
                    stream == sdp->speech ? directions[sdp_direction(sdp)] : S("UL-DL"), NO_TEXT);
    }
    put(&value, S("\";timestamp="));
    put_number(&value, ++step->store->last_id);
    add_header(&out->draft, H_RESOURCE_SHARE, buffer_finish(&value));
}
