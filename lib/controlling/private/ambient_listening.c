#include "controlling/private/ambient_listening.h"

#include "agent/media.h"
#include "agent/refusal.h"
#include "controlling/private/authorisation.h"
#include "controlling/private/invitation.h"
#include "controlling/private/set_up.h"
#include "procedure/ambient.h"
#include "procedure/callees.h"

/* Step 2. The caller's participating function has checked the permission, so the focus checks it
 * only for a user whom the host knows. */
static enum reason check_listening(struct step *step)
{
    slice type = info_text(step->info, I_AMBIENT_TYPE);
    bool is_known = slice_equal(step->message->calling_user_id, step->user_id);
    if (is_known ? check_may_listen(step, type)
                 : !slice_equal(type, REMOTE_INIT) && !slice_equal(type, LOCAL_INIT))
        return R_NO_AMBIENT;
    /* An offer that turns the speech round would have the callee heard without the permission. */
    unsigned forbidden =
        caller_listens(step->info) ? MCPTT_DIRECTION_SENDONLY : MCPTT_DIRECTION_RECVONLY;
    return step->message->sdp && sdp_direction(step->message->sdp) == forbidden ? R_BAD_MEDIA
                                                                                : R_NONE;
}

void on_ambient_invite(struct step *step)
{
    const mcptt_message *invite = step->message;
    bool names_one_user =
        invite->list_entries.count == 1 && !info_is(step->info, I_CALL_TO_ALIAS, true);
    slice callees =
        names_one_user ? listed_callees(step, invite, invite->calling_user_id) : NO_TEXT;
    require_own_session(step);
    enter(step, "11.1.6.4.2");
    if (refuse(step, check_private_invite(step, callees, check_listening(step)))) /* steps 1 to 4 */
        return;
    if (info_is(step->info, I_EMERGENCY, true)) {
        refuse_private_emergency(step);
        return;
    }
    if (refuse_priority_above(step, MCPTT_PRIORITY_NORMAL))
        return;
    require_media_address(step);
    if (refuse(step, check_room_for_calls(step, 2)))
        return;

    struct focus *call = focus_new(step, MCPTT_CALL_AMBIENT_LISTENING, invite->calling_user_id);
    call->callee = slice_trim(callees);
    call->caller_listens = caller_listens(step->info);
    admit_private_caller(step, call); /* steps 5 and 6 */
    invite_callees(step, call, callees, (struct grant){0});
    note(step, "7", "The callee is invited, to answer at once.");
    conclude(step, MCPTT_VERDICT_FORWARD, R_CALL_STARTED);
}
