#include "participating/steps/media.h"

#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "body/negotiate.h"
#include "participating/records/leg.h"
#include "procedure/media_change.h"

bool can_take_offer(const struct leg *leg)
{
    return leg->confirmed && !leg->sent.stage && !leg_awaits_answer(leg) && !leg->media.offering &&
           !leg->media.peer_offer.size;
}

/* 6.3.2.1.2.1, where the two legs have payload numbers of their own: the codec lines of `own`, and
 * the other attributes of the received answer. A pre-established session outlasts the call, so a
 * hold in the received answer must not reach it. */
static const struct sdp *with_received_attributes(struct step *step, const struct sdp *own,
                                                  const struct leg *to)
{
    static const slice directions[] = {[MCPTT_DIRECTION_SENDRECV] = STATIC_S(""),
                                       [MCPTT_DIRECTION_SENDONLY] = STATIC_S("a=sendonly\r\n"),
                                       [MCPTT_DIRECTION_RECVONLY] = STATIC_S("a=recvonly\r\n"),
                                       [MCPTT_DIRECTION_INACTIVE] = STATIC_S("a=inactive\r\n")};
    const struct sdp *received = step->message->sdp;
    struct buffer lines = buffer_new(step->arena, 256);
    put_codec(&lines, sdp_first_codec(own));
    for (slice rest = received->speech->lines; rest.size;) {
        slice line = slice_trim(slice_line(&rest));
        if (slice_starts(line, S("a=")) && !sdp_is_direction(line, NULL) &&
            !slice_starts(line, S("a=rtpmap:")) && !slice_starts(line, S("a=fmtp:")) &&
            !slice_starts(line, S("a=rtcp-fb:")))
            put_between(&lines, NO_TEXT, line, S("\r\n"));
    }
    unsigned direction = sdp_direction(own) | (to->outlives_calls ? 0 : sdp_direction(received));
    put(&lines, directions[direction]);

    struct sdp_stream *speech = ARENA_NEW(step->arena, struct sdp_stream);
    struct sdp *answer = ARENA_NEW(step->arena, struct sdp);
    *speech = *own->speech;
    speech->lines = buffer_finish(&lines);
    *answer = *own;
    answer->speech = speech;
    /* A key may stand at the session's level. */
    struct sdp session_level = {.lines = received->lines,
                                .speech = &(struct sdp_stream){.lines = NO_TEXT}};
    return sdp_with_attributes(step->arena, answer, &session_level, KEY_MANAGEMENT);
}

const struct sdp *answer_from(struct step *step, const struct leg *to, const struct leg *from)
{
    const struct sdp *offer = pending_offer(step, to);
    const struct sdp *agreed = agreed_media(step, from);
    struct floor_options floor = floor_options_of(offer ? offer->floor : NULL);
    struct floor_options other = floor_options_of(agreed->floor);
    floor.queueing &= other.queueing;
    floor.implicit_request &= other.implicit_request && purpose_of(from) == TO_FOCUS;
    if (other.priority < floor.priority) /* step 4a: no more than the other leg has negotiated */
        floor.priority = other.priority;
    const struct sdp *answer = own_answer(step, to, sdp_first_codec(agreed), floor);
    bool is_relayed = step->sip->status && step->message->sdp && step->message->sdp->speech;
    return answer && is_relayed ? with_received_attributes(step, answer, to) : answer;
}

void answer_offer_here(struct step *step, struct call *call, struct leg *from)
{
    struct leg *to = call ? other_leg(step, call, from) : NULL;
    if (to && refuse(step, check_keeps_codec(step, agreed_media(step, to))))
        return;
    accept_media_change(step, from);
    if (to && call->established && step->decision->verdict != MCPTT_VERDICT_REJECT)
        pass_change_on(step, to, leads_to_client(to) ? call->key : NO_TEXT);
}
