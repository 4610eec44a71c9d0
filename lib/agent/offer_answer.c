#include "agent/offer_answer.h"

#include "agent/media.h"
#include "body/negotiate.h"
#include "body/payload.h"

static bool is_of_other_family(const struct step *step, const struct sdp *sdp)
{
    return sdp_stream_is_ipv6(sdp, sdp->speech) != sdp_is_ipv6(step->settings.media_address);
}

enum reason check_offer(const struct step *step, const struct sdp *offer)
{
    struct codec codec;
    if (!sdp_choose_codec(offer, step->settings.codecs, &codec))
        return R_BAD_MEDIA;
    if (!step->settings.media_address.size || !offer->text.size)
        return R_NONE;
    bool is_mixed = offer->floor && sdp_stream_is_ipv6(offer, offer->floor) !=
                                        sdp_stream_is_ipv6(offer, offer->speech);
    bool lacks_address =
        !step->settings.other_media_address.size && is_of_other_family(step, offer);
    return is_mixed || lacks_address ? R_BAD_ADDRESS_FAMILY : R_NONE;
}

/* SRTP needs a key. That of a=crypto would need one of ours in the answer, which only the host has.
 */
enum reason check_own_offer(struct step *step, const struct leg *leg, const struct sdp *offer)
{
    enum reason reason = check_offer(step, offer);
    if (reason)
        return reason;
    slice transport = offer->speech->media.transport;
    if (slice_same(transport, S("RTP/AVP")) || slice_same(transport, S("RTP/AVPF")))
        return R_NONE;
    bool is_secure = slice_same(transport, S("RTP/SAVP")) || slice_same(transport, S("RTP/SAVPF"));
    const struct sdp_stream *present =
        leg ? sdp_recall(step->arena, leg->media.local)->speech : NULL;
    bool has_key = sdp_attribute(offer, KEY_MANAGEMENT).size ||
                   (present && slice_same(present->media.transport, transport));
    return is_secure && has_key ? R_NONE : R_BAD_TRANSPORT;
}

/* An answer follows the layout of `offer`; a new offer that of the last description. */
static slice describe(struct step *step, struct leg *leg, const struct sdp *content,
                      const struct sdp *offer)
{
    bool passes_refresh_on = !step->sip->status && step->sip->to_tag.size && !step->info->root;
    if (offer && offer->speech)
        leg->media.on_other_address = is_of_other_family(step, offer);
    const struct sdp *previous = sdp_recall(step->arena, leg->media.local);
    struct sdp_plan plan = {
        .content = content,
        .layout = offer ? offer : previous,
        .previous = previous,
        .is_answer = offer != NULL,
        /* Until the first 2xx, each response repeats the one answer. */
        .may_keep_version = offer ? leg->media.is_bare_offer || !leg->confirmed : passes_refresh_on,
        .address = leg->media.first_port ? media_address_of(step, leg) : NO_TEXT,
        .first_port = leg->media.first_port,
        .session_id =
            previous->text.size ? 0 : (uint32_t)(identifier_number(&step->identifiers) >> 33),
    };
    if (leg->media.first_port)
        require_media_address(step);
    return sdp_write(step->arena, &plan);
}

void add_offer(struct outgoing *out, const struct sdp *content)
{
    struct leg_media *media = &out->leg->media;
    out->draft.sdp = describe(out->step, out->leg, content, NULL);
    media->own_offer = slice_equal(out->draft.sdp, media->local) ? NO_TEXT : out->draft.sdp;
    media->offering = true;
}

static bool has_hold(slice text)
{
    return slice_find(text, S("only\r")) || slice_find(text, S("ve\r"));
}

/* Most need a new version at the most, and a fan-out makes thousands: so those are not read. */
static void offer_again(struct outgoing *out, bool is_refresh, bool may_keep_version)
{
    struct arena *arena = out->step->arena;
    struct leg_media *media = &out->leg->media;
    media->offering = true;
    media->own_offer = NO_TEXT;
    if (!slice_find(media->local, S("_implicit_request")) &&
        !slice_find(media->local, S("_granted")) && (is_refresh || !has_hold(media->local))) {
        if (!may_keep_version && media->local.size)
            media->local = sdp_next_version(arena, media->local);
        out->draft.sdp = media->local;
        return;
    }
    const struct sdp *present = sdp_recall(arena, media->local);
    struct floor_options floor = floor_options_of(present->floor);
    floor.implicit_request = false;
    struct sdp_plan plan = {sdp_with_floor(arena, present, floor), present, present,
                            .drops_direction = !is_refresh};
    out->draft.sdp = media->own_offer = sdp_write(arena, &plan);
}

void add_current_offer(struct outgoing *out)
{
    offer_again(out, false, false);
}

void add_refreshing_offer(struct outgoing *out)
{
    offer_again(out, true, true);
}

const struct sdp *media_in_use(struct step *step, const struct leg *leg)
{
    const struct sdp *agreed = agreed_media(step, leg);
    return agreed->speech ? sdp_offer_with(step->arena, agreed, sdp_first_codec(agreed)) : agreed;
}

const struct sdp *offer_in_keeping(struct step *step, const struct leg *leg,
                                   const struct sdp *received)
{
    struct arena *arena = step->arena;
    const struct sdp *in_use = media_in_use(step, leg);
    struct floor_options floor = floor_options_of(in_use->floor);
    struct codec codec;
    if (in_use->speech && !sdp_find_codec(received, sdp_first_codec(in_use), &codec) &&
        sdp_choose_codec(received, step->settings.codecs, &codec)) {
        codec.payload = sdp_fresh_payload(arena, sdp_recall(arena, leg->media.local),
                                          sdp_recall(arena, leg->media.remote));
        in_use = sdp_offer_with(arena, in_use, codec);
    }
    floor.implicit_request = floor_options_of(received->floor).implicit_request;
    return sdp_with_attributes(arena, sdp_with_floor(arena, in_use, floor), received,
                               KEY_MANAGEMENT);
}

const struct sdp *pending_offer(struct step *step, const struct leg *leg)
{
    slice offer = leg->media.peer_offer;
    const struct sdp *received = step->message->sdp;
    if (!offer.size)
        return NULL;
    return received && received->text.data == offer.data ? received
                                                         : sdp_recall(step->arena, offer);
}

void add_answer(struct outgoing *out, const struct sdp *content)
{
    struct leg_media *media = &out->leg->media;
    const struct sdp *offer = pending_offer(out->step, out->leg);
    if (offer && content && out->request.has_offer) {
        media->local = out->draft.sdp = describe(out->step, out->leg, content, offer);
        media->remote = media->peer_offer;
        media->we_offered = false;
    } else if (!out->request.has_offer && out->request.method == M_INVITE && out->status >= 200) {
        offer_again(out, false, media->is_bare_offer);
    }
}

const struct sdp *own_answer(struct step *step, const struct leg *leg, struct codec preferred,
                             struct floor_options floor)
{
    const struct sdp *offer = pending_offer(step, leg);
    struct codec codec;
    if (!offer || !(sdp_find_codec(offer, preferred, &codec) ||
                    sdp_choose_codec(offer, step->settings.codecs, &codec)))
        return NULL;
    const struct sdp *answer =
        sdp_answer_with(step->arena, offer, codec_for_answer(step->arena, codec, preferred), floor);
    /* A private call's focus has passed the other party's key on, and that still holds. */
    return slice_find(offer->text, S("a=crypto:")) && slice_find(leg->media.local, S("a=crypto:"))
               ? sdp_with_attributes(step->arena, answer, sdp_recall(step->arena, leg->media.local),
                                     S("a=crypto:"))
               : answer;
}

const struct sdp *usual_answer(struct step *step, const struct leg *leg)
{
    const struct sdp *offer = pending_offer(step, leg);
    struct floor_options floor = floor_options_of(offer ? offer->floor : NULL);
    floor.implicit_request = false;
    return own_answer(step, leg, sdp_first_codec(agreed_media(step, leg)), floor);
}

const struct sdp *agreed_media(struct step *step, const struct leg *leg)
{
    const struct leg_media *media = &leg->media;
    return sdp_recall(step->arena,
                      media->we_offered ? slice_or(media->remote, media->local) : media->local);
}

void media_take_offer(struct step *step, struct leg *leg)
{
    step->request.has_offer = step->message->sdp != NULL;
    leg->media.is_bare_offer = !step->info->root;
    if (!step->message->sdp)
        return;
    leg->media.peer_offer = step->message->sdp->text;
    if (!leg->media.stage && step->message->sdp->speech)
        leg->media.on_other_address = is_of_other_family(step, step->message->sdp);
}

static const struct sdp *settle_answer(struct step *step, slice offer)
{
    const struct sdp *settled =
        sdp_settle_answer(step->arena, sdp_recall(step->arena, offer), step->message->sdp);
    if (settled != step->message->sdp) {
        mcptt_message *amended = arena_take(step->arena, sizeof *amended);
        *amended = *step->message;
        amended->sdp = settled;
        step_set_message(step, amended);
    }
    return settled;
}

void media_take_answer(struct step *step, struct leg *leg, bool is_final)
{
    struct leg_media *media = &leg->media;
    slice offer = slice_or(media->own_offer, media->local);
    /* Each branch of a forked INVITE gives an answer of its own. */
    if (step->message->sdp && (media->offering || !leg->confirmed) &&
        settle_answer(step, offer)->speech) {
        media->local = offer;
        media->own_offer = NO_TEXT;
        media->remote = step->message->sdp->text;
        media->we_offered = true;
        media->is_changed = false;
    }
    if (is_final)
        media_withdraw_offer(step, leg);
}

void media_withdraw_offer(struct step *step, struct leg *leg)
{
    struct leg_media *media = &leg->media;
    if (media->own_offer.size && media->local.size) /* its version is used up */
        media->local = sdp_next_version(step->arena, media->local);
    media->offering = false;
    media->own_offer = NO_TEXT;
}
