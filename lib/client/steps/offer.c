#include "client/steps/offer.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "base/words.h"
#include "body/negotiate.h"
#include "body/payload.h"
#include "procedure/identity.h"

/* For a user who has no floor priority, the client offers the highest that every peer can parse.
 * The controlling function lowers it to the member's own. */
enum {
    HIGHEST_FLOOR_PRIORITY = 99
};

/* Step 2b: the payload number of the group's first preferred encoding that the offer has. */
static slice preferred_payload(struct step *step, const struct sdp *offer, slice target)
{
    const mcptt_group *group = known_group(step, target);
    for (slice names = group ? group->preferred_codecs : NO_TEXT; names.size;) {
        slice name = slice_trim(slice_cut(&names, ','));
        EACH_WORD (payload, offer->speech->media.formats)
            if (codec_has_name(sdp_codec(offer->speech, payload), name))
                return payload;
    }
    return NO_TEXT;
}

static const struct sdp *with_payload_first(struct arena *arena, const struct sdp *offer,
                                            slice first)
{
    struct buffer formats = buffer_new(arena, offer->speech->media.formats.size + 1);
    put(&formats, first);
    EACH_WORD (payload, offer->speech->media.formats)
        if (!slice_equal(payload, first))
            put_between(&formats, S(" "), payload, NO_TEXT);
    struct sdp_stream *speech = ARENA_NEW(arena, struct sdp_stream);
    struct sdp *reordered = ARENA_NEW(arena, struct sdp);
    *speech = *offer->speech;
    speech->media.formats = buffer_finish(&formats);
    *reordered = *offer;
    reordered->speech = speech;
    return reordered;
}

const struct sdp *client_offer(struct step *step, const struct client_call *call)
{
    uint32_t flags = call ? call->flags : 0;
    struct floor_options floor = {.queueing = true,
                                  .implicit_request = flags & MCPTT_WITH_FLOOR_REQUEST,
                                  .takes_grant = true,
                                  .priority = step->user.floor_priority ? step->user.floor_priority
                                                                        : HIGHEST_FLOOR_PRIORITY};
    /* Steps 2 and 3. A call without floor control has no m=application section (11.1.2.2). */
    const struct sdp *offer =
        sdp_offer_of(step->arena, step->settings.codecs, step->settings.codec_parameters,
                     flags & MCPTT_WITH_FULL_DUPLEX ? NULL : &floor);
    if (!call)
        return offer;
    slice preferred = preferred_payload(step, offer, group_of(call)); /* step 2b */
    if (preferred.size)
        offer = with_payload_first(step->arena, offer, preferred);
    offer = sdp_with_key(step->arena, offer, call->key);                            /* step 4 */
    return is_ambient(call) ? sdp_one_way(step->arena, offer, call->is_listened_to) /* step 2c */
                            : offer;
}

bool session_has_preferred_codec(struct step *step, const struct client_session *session,
                                 const struct client_call *call)
{
    const struct sdp *in_use = media_in_use(step, session_leg(step, session));
    return !in_use->speech || preferred_payload(step, in_use, group_of(call)).size ||
           !preferred_payload(step, client_offer(step, NULL), group_of(call)).size;
}

/* 10.1.2.2.2.1 step 3c i; 11.1.1.2.2.1 steps 8c i and 9a, also as 11.1.2.2 changes them. */
slice offer_for_refer(struct step *step, const struct client_call *call, const struct leg *session)
{
    if (!(call->flags & (MCPTT_WITH_FLOOR_REQUEST | MCPTT_WITH_FULL_DUPLEX)) && !call->key.size)
        return NO_TEXT;
    const struct sdp *negotiated = sdp_recall(step->arena, session->media.local);
    struct floor_options floor = floor_options_of(negotiated->floor);
    floor.implicit_request = call->flags & MCPTT_WITH_FLOOR_REQUEST;
    if (call->flags & MCPTT_WITH_FULL_DUPLEX) /* TS 24.380 14.2.6 */
        floor = (struct floor_options){.no_floor_control = true};
    const struct sdp *content = sdp_with_floor(step->arena, media_in_use(step, session), floor);
    struct sdp_plan plan = {.content = sdp_with_key(step->arena, content, call->key),
                            .previous = negotiated,
                            .address = media_address_of(step, session),
                            .first_port = session->media.first_port};
    return sdp_write(step->arena, &plan);
}

void add_reinvite_offer(struct outgoing *out, const struct client_call *call)
{
    struct arena *arena = out->step->arena;
    const struct sdp *present = media_in_use(out->step, out->leg);
    struct floor_options floor = floor_options_of(sdp_recall(arena, out->leg->media.local)->floor);
    floor.implicit_request = call->sent.with_floor;
    if (!call->leg && call->flags & MCPTT_WITH_FULL_DUPLEX) /* as in its REFER */
        floor = (struct floor_options){.no_floor_control = true};
    add_offer(out, sdp_with_key(arena, sdp_with_floor(arena, present, floor), call->key));
}

static bool redefines_payload(const struct sdp *offer, const struct sdp *earlier)
{
    if (!earlier->speech)
        return false;
    EACH_WORD (payload, offer->speech->media.formats)
        if (words_have(earlier->speech->media.formats, payload) &&
            !codec_has_name(sdp_codec(earlier->speech, payload),
                            sdp_codec(offer->speech, payload).name))
            return true;
    return false;
}

/* A payload number keeps its codec for the whole dialog (RFC 3264 8.3.2). If the configured codecs
 * have changed so that one would not, the first codec is offered alone, under a new number. */
const struct sdp *modifying_offer(struct step *step, const struct leg *session)
{
    const struct sdp *offer = client_offer(step, NULL);
    const struct sdp *local = sdp_recall(step->arena, session->media.local);
    const struct sdp *remote = sdp_recall(step->arena, session->media.remote);
    if (!redefines_payload(offer, local) && !redefines_payload(offer, remote))
        return offer;
    struct codec codec = sdp_codec(offer->speech, number_text(step->arena, FIRST_DYNAMIC_PAYLOAD));
    codec.payload = sdp_fresh_payload(step->arena, local, remote);
    return sdp_offer_with(step->arena, offer, codec);
}
