#include "procedure/media_change.h"

#include "agent/media.h"
#include "agent/offer_answer.h"
#include "agent/refusal.h"
#include "body/negotiate.h"

void accept_media_change(struct step *step, struct leg *leg)
{
    if (step->message->sdp && refuse(step, check_own_offer(step, leg, step->message->sdp)))
        return;
    struct outgoing ok;
    begin_reply(&ok, step, 200);
    add_answer(&ok, usual_answer(step, leg));
    media_follow(step, leg);
    send_message(&ok);
    conclude(step, MCPTT_VERDICT_ACCEPT, R_ANSWERED);
}

enum reason check_keeps_codec(struct step *step, const struct sdp *in_use)
{
    struct codec found;
    return !step->message->sdp || !in_use->speech ||
                   sdp_find_codec(step->message->sdp, sdp_first_codec(in_use), &found)
               ? R_NONE
               : R_CODEC_IN_USE;
}

/* They stand at the session's level. */
static slice with_other_keys(struct arena *arena, slice description, slice keys)
{
    struct buffer out = buffer_new(arena, description.size + keys.size + 64);
    while (description.size) {
        slice line = slice_line(&description);
        while (keys.size && slice_starts(line, S("m=")))
            put_between(&out, KEY_MANAGEMENT, slice_cut(&keys, '\n'), S("\r\n"));
        if (!slice_starts(line, KEY_MANAGEMENT))
            put_between(&out, NO_TEXT, line, S("\r\n"));
    }
    return buffer_finish(&out);
}

void pass_change_on(struct step *step, struct leg *other, slice known)
{
    const struct sdp *offer = step->message->sdp;
    if (!offer || !other->confirmed || other->closing)
        return;
    const struct sdp *offered = sdp_recall(step->arena, other->media.local);
    slice keys = sdp_keys(step->arena, offer);
    bool has_new_key =
        keys.size && !slice_equal(keys, slice_or(sdp_keys(step->arena, offered), known));
    bool ends_hold = other->media.we_offered && sdp_direction(offered) && !sdp_direction(offer);
    if (has_new_key)
        other->media.local = with_other_keys(step->arena, other->media.local, keys);
    if (has_new_key || ends_hold)
        other->media.is_changed = other->session.refresh_due = true;
}
