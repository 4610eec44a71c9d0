#include "agent/offer_answer.h"

#include "agent/media.h"

enum reason check_offer(const struct step *step, const struct sdp *offer)
{
    struct codec codec;
    return sdp_choose_codec(offer, step->settings.codecs, &codec) ? R_NONE : R_BAD_MEDIA;
}

/* An answer follows the layout of `offer`; a new offer that of the last description. */
static slice describe(struct step *step, const struct leg *leg, const struct sdp *content,
                      const struct sdp *offer)
{
    const struct sdp *previous = sdp_recall(step->arena, leg->media.local);
    struct sdp_plan plan = {
        .content = content,
        .layout = offer ? offer : previous,
        .previous = previous,
        .is_answer = offer != NULL,
        .address = leg->media.first_port ? step->settings.media_address : NO_TEXT,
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

void add_current_offer(struct outgoing *out)
{
    out->draft.sdp = out->leg->media.local;
    out->leg->media.own_offer = NO_TEXT;
    out->leg->media.offering = true;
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
        add_current_offer(out);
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
    return sdp_answer_with(step->arena, offer, codec, floor);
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
    if (step->message->sdp)
        leg->media.peer_offer = step->message->sdp->text;
}

void media_close_offer(struct leg *leg)
{
    leg->media.peer_offer = NO_TEXT;
}

void media_take_answer(struct step *step, struct leg *leg, bool is_final)
{
    struct leg_media *media = &leg->media;
    const struct sdp *answer = step->message->sdp;
    /* Each branch of a forked INVITE gives an answer of its own. */
    if (answer && (media->offering || !leg->confirmed)) {
        media->local = slice_or(media->own_offer, media->local);
        media->remote = answer->text;
        media->we_offered = true;
    }
    if (is_final)
        media_withdraw_offer(leg);
}

void media_withdraw_offer(struct leg *leg)
{
    leg->media.offering = false;
    leg->media.own_offer = NO_TEXT;
}
