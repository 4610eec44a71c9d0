#include "controlling/steps/answer.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "body/negotiate.h"
#include "controlling/records/participant.h"
#include "controlling/steps/admission.h"
#include "procedure/ambient.h"
#include "procedure/bodies.h"
#include "procedure/indicators.h"

/* An invitation offers the member's floor priority, and an answer never exceeds it. */
struct floor_options floor_for(struct step *step, const struct leg *leg,
                               struct floor_options offered)
{
    const struct member *member =
        group_id(step).size ? group_member(step->group, user_on(leg)) : NULL;
    bool is_our_offer = leg->we_began && !leg->confirmed;
    if (member && member->floor_priority &&
        (offered.priority > member->floor_priority || is_our_offer))
        offered.priority = member->floor_priority;
    if (is_receive_only(step, leg))
        offered = (struct floor_options){.queueing = offered.queueing};
    return offered;
}

struct codec codec_of_call(struct step *step, const struct focus *call)
{
    struct codec codec;
    bool found =
        sdp_choose_codec(sdp_recall(step->arena, call->offer), step->settings.codecs, &codec);
    return found ? codec : sdp_first_codec(sdp_recall(step->arena, call->offer));
}

static struct codec codec_for(struct step *step, const struct focus *call, const struct leg *leg)
{
    if (!leg->confirmed)
        return codec_of_call(step, call);
    /* The leg of a private call's callee keeps only our offer, which may have several. */
    return sdp_first_codec(call_is_private(call->type) ? sdp_recall(step->arena, call->offer)
                                                       : agreed_media(step, leg));
}

slice offered_ssrc(const struct sdp *offer)
{
    slice attribute = sdp_attribute(offer, S("a=ssrc:"));
    slice ssrc = slice_word(&attribute);
    uint32_t number = 0;
    return slice_number(ssrc, &number) ? ssrc : NO_TEXT;
}

void add_focus_answer(struct outgoing *out, const struct focus *call, bool may_request_floor)
{
    struct step *step = out->step;
    const struct sdp *offer = pending_offer(step, out->leg);
    struct floor_options floor =
        floor_for(step, out->leg, floor_options_of(offer ? offer->floor : NULL));
    struct codec codec = codec_for(step, call, out->leg);
    floor.implicit_request &= may_request_floor;
    if (floor.implicit_request)
        floor.ssrc = offered_ssrc(offer); /* TS 24.380 14.3.6 */
    add_answer(out, own_answer(step, out->leg, codec, floor));
}

/* The step numbers are those of 6.3.3.2.3.2. Steps 2, 3, 5 and 6, the session timer and the
 * Contact, are done when the response is sent. */
void begin_focus_answer(struct outgoing *out, struct step *step, struct leg *leg, uint32_t status)
{
    begin_answer(out, step, leg, status);
    add_address(&out->draft, H_P_ASSERTED_IDENTITY, focus_address(step), NO_TEXT); /* step 4 */
    if (status == 200) /* steps 8 to 10 */
        add_header(&out->draft, H_SUPPORTED, S("norefersub, tdialog, explicitsub, nosub"));
    if (status == 200 && has_pending_info(leg))
        add_warning(out, INFO_PENDING, R_NONE);
}

/* 17.4.2.2 names an ad hoc call's groups in its 200. A user who joins a broadcast call is told that
 * it is one, since they may only listen. */
static void describe_call_to_newcomer(struct outgoing *ok, const struct focus *call)
{
    struct info info = {0};
    bool joins_broadcast = call->broadcast && !slice_equal(user_on(ok->leg), call->initiator);
    if (joins_broadcast)
        info_set_flag(&info, I_BROADCAST, true);
    if (call->adhoc_group.size) {
        info_set_call_type(&info, MCPTT_CALL_ADHOC);
        info_set(&info, I_CALLING_GROUP, call->adhoc_group);
        info_set(&info, I_PRECONFIGURED_GROUP, call->preconfigured_group);
    }
    if (joins_broadcast || call->adhoc_group.size)
        add_info(ok, &info);
}

/* The media plane is updated first, so that it is ready when the client speaks. */
void send_focus_answer(struct outgoing *ok, struct focus *call)
{
    struct leg *leg = ok->leg;
    if (!participant_on(leg)->joined)
        describe_call_to_newcomer(ok, call);
    if (call->type == MCPTT_CALL_AMBIENT_LISTENING)
        add_lines(&ok->draft, S(MAY_RELEASE_LINE));
    media_negotiated(ok->step, leg);
    send_message(ok);
    if (!participant_on(leg)->joined)
        mark_joined(ok->step, call, leg);
}

void copy_callee_warnings(struct outgoing *ok)
{
    EACH_HEADER (field, ok->step->sip, H_WARNING)
        if (warning_number(field->header.value) != INFO_PENDING)
            add_header(&ok->draft, H_WARNING, field->header.value);
}
