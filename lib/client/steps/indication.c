#include "client/steps/indication.h"

#include "agent/refusal.h"
#include "client/records/group_state.h"
#include "client/records/machines.h"
#include "client/steps/target.h"
#include "procedure/indicators.h"
#include "procedure/release_reason.h"

mcptt_priority client_priority(struct step *step, const struct leg *leg)
{
    const struct client_call *call = find_call(step, leg);
    return call ? priority_of_call(call) : MCPTT_PRIORITY_NORMAL;
}

/* A user whose emergency or imminent peril is granted may speak, even in another user's broadcast.
 * So may a user who is allowed to cancel that state. */
static bool is_receive_only(struct step *step, const struct client_call *call)
{
    if (is_ambient(call))
        return !call->is_listened_to;
    if (!call->broadcast || call->originated ||
        (call->priority && user_may(step, permission_to_end((mcptt_priority)call->priority))))
        return false;
    const struct group_state *state = find_group_state(step->store, call->target);
    return !state || (state->machines[MCPTT_MEGC] != CALL_GRANTED &&
                      state->machines[MCPTT_MIGC] != CALL_GRANTED);
}

void client_describe(struct step *step, const struct leg *leg, mcptt_media *media)
{
    const struct client_call *call = find_call(step, leg);
    if (!call)
        return;
    media->priority = priority_of_call(call);
    media->call_type = (mcptt_call_type)call->type;
    media->session_identity = keep(step, call->identity);
    media->group = keep(step, group_of(call));
    media->user = keep(step, call->inviter);
    media->receive_only = is_receive_only(step, call);
    if (is_ambient(call)) /* whatever the other side has offered */
        media->direction =
            (mcptt_direction)(media->direction | (call->is_listened_to ? MCPTT_DIRECTION_SENDONLY
                                                                       : MCPTT_DIRECTION_RECVONLY));
}

mcptt_indication *indicate_call(struct step *step, mcptt_indication_type type,
                                const struct client_call *call)
{
    bool was_silent = step->is_silent;
    step->is_silent = call->is_listened_to || is_unannounced(call);
    slice other_user = call->callee_is_unknown ? NO_TEXT : shown_target(call->target);
    mcptt_indication *indication = indicate(
        step, type, group_of(call), call_is_private(call->type) ? other_user : call->inviter);
    step->is_silent = was_silent;

    indication->call_type = (mcptt_call_type)call->type;
    indication->broadcast = call->broadcast;
    indication->alias = keep(step, call->other_alias);
    indication->preconfigured_group = keep(step, call->preconfigured_group);
    show_outcome(step, indication);
    if (received_release_reason(step).size)
        indication->text = keep(step, received_release_reason(step));
    return indication;
}

void show_outcome(struct step *step, mcptt_indication *indication)
{
    slice from_media = slice_of(step->event.warning_text);
    slice text = slice_or(warning_text(view_warning(step->sip)), from_media);
    indication->status = step->sip->status;
    indication->retry_after_s = step->sip->status ? header_number(step->sip, H_RETRY_AFTER, 0) : 0;
    indication->text = keep(step, text);
    slice_number(slice_word(&text), &indication->warning);
}

void show_not_authorised(struct step *step, enum reason reason, slice target)
{
    mcptt_call_type type = type_of_target(step, target);
    slice shown = shown_target(target);
    mcptt_indication *indication =
        call_is_private(type) ? indicate(step, MCPTT_INDICATE_NOT_AUTHORISED, NO_TEXT, shown)
                              : indicate(step, MCPTT_INDICATE_NOT_AUTHORISED, shown, step->user_id);
    indication->call_type = call_is_private(type) ? type : MCPTT_CALL_NONE;
    indication->text = reasons[reason].sentence;
}

bool refuse_command(struct step *step, enum reason reason, slice target)
{
    if (reason)
        show_not_authorised(step, reason, target);
    return refuse(step, reason);
}
